#include "select/records/sequence/sequence.h"

kmp_bytes fastx_id(const uint8_t *text, size_t length)
{
    size_t start = min_size(1, length);
    while (start < length && (text[start] == ' ' || text[start] == '\t')) {
        start++;
    }
    size_t end = start;
    while (end < length && text[end] > ' ') {
        end++;
    }
    return (kmp_bytes){text + start, end - start};
}

void fastx_project_title(const struct layout *layout, const uint8_t *text, size_t start, size_t end,
                         struct projection *projection)
{
    if ((layout->fastx_fields & (FASTX_ID | FASTX_NAME)) == 0 || start == end) {
        return;
    }
    const kmp_bytes value =
        layout->fastx_fields & FASTX_ID
            ? fastx_id(text + start, end - start)
            : (kmp_bytes){text + start + 1, before_line_end(text, start + 1, end) - start - 1};
    memcpy(projection_next(projection), value.data, value.length);
    projection_commit(projection, start, (size_t)((const uint8_t *)value.data - text), value.length,
                      CODING_PLAIN);
}
