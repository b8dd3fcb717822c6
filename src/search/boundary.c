#include "search/boundary.h"

#include <ctype.h>
#include <wctype.h>

#include "base/utf8.h"

void boundary_init(struct boundary *boundary, enum extent extent, struct line_ends ends, bool utf8,
                   bool lenient)
{
    *boundary = (struct boundary){.extent = extent, .ends = ends, .utf8 = utf8, .lenient = lenient};
    for (int byte = 0; extent == EXTENT_WORD && byte < (utf8 ? 0x80 : 0x100); byte++) {
        boundary->is_word_byte[byte] = isalnum(byte) || byte == '_';
    }
}

/* Whether the byte at `at` is part of a word character. */
static inline bool is_in_word(const struct boundary *boundary, const struct piece *piece, size_t at)
{
    if (piece->text[at] < 0x80 || !boundary->utf8) {
        return boundary->is_word_byte[piece->text[at]];
    }
    const size_t start = utf8_start(piece->text, piece->length, at);
    uint32_t code = 0;
    return utf8_decode(piece->text + start, piece->length - start, &code) > 0 && iswalnum(code);
}

bool boundary_allows_start(const struct boundary *boundary, const struct piece *piece, size_t at)
{
    if (boundary->extent == EXTENT_ANY || at == 0) {
        return true;
    }
    if (boundary->extent == EXTENT_WORD) {
        return !is_in_word(boundary, piece, at - 1);
    }
    return is_line_end(boundary->ends, piece->text[at - 1]) ||
           (boundary->lenient && piece->offset == 0 && at == utf8_bom_length(piece->text, at));
}

bool boundary_allows_end(const struct boundary *boundary, const struct piece *piece, size_t at)
{
    if (boundary->extent == EXTENT_ANY || at == piece->length) {
        return true;
    }
    const uint8_t *text = piece->text;
    if (boundary->extent == EXTENT_WORD) {
        return !is_in_word(boundary, piece, at);
    }
    return is_line_end(boundary->ends, text[at]) ||
           (boundary->lenient && text[at] == '\r' &&
            (at + 1 == piece->length || is_line_end(boundary->ends, text[at + 1])));
}
