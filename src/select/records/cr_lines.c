#include "select/records/cr_lines.h"

bool has_cr_lines(kmp_bytes text)
{
    enum { TELLING_LINES = 20 };
    const uint8_t *bytes = text.data;
    size_t count = 0; /* of CRs outside quotes that the text of another line follows */
    bool is_quoted = false;
    for (size_t at = 0; at < text.length; at++) {
        if (bytes[at] == '\n' && (count == 0 || !is_quoted)) {
            /* "a\rb\rc\n" has CR lines, but "a\rb\n" is one line with a stray CR. */
            return count >= (at + 1 == text.length ? 2 : TELLING_LINES);
        }
        if (bytes[at] == '"') {
            is_quoted = !is_quoted;
        } else if (bytes[at] == '\r' && !is_quoted && at + 1 < text.length &&
                   bytes[at + 1] != '\r' && bytes[at + 1] != '\n') {
            count++;
        }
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
