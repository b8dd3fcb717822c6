#include "select/records/cr_lines.h"

bool has_cr_lines(kmp_bytes text)
{
    enum { TELLING_LINES = 20 };
    const uint8_t *bytes = text.data;
    size_t count = 0;
    bool is_quoted = false;
    for (size_t at = 0; at < text.length; at++) {
        if (bytes[at] == '\n' && (count == 0 || !is_quoted)) {
            return count >= (at + 1 == text.length ? 2 : TELLING_LINES);
        }
        is_quoted ^= bytes[at] == '"';
        count += !is_quoted && bytes[at] == '\r' && at + 1 < text.length && bytes[at + 1] != '\r' &&
                 bytes[at + 1] != '\n';
    }
    return count > 0;
}

bool append_with_lf(struct buffer *copy, kmp_bytes text)
{
    if (!buffer_reserve(copy, text.length + 1)) {
        return false;
    }
    const uint8_t *bytes = text.data;
    uint8_t *out = copy->data + copy->length;
    for (size_t at = 0; at < text.length; at++) {
        out[at] = bytes[at] == '\r' ? '\n' : bytes[at];
    }
    copy->length += text.length;
    return true;
}
