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

/* The length of the multibyte word character that `text` starts with, or 0. */
static size_t wide_word_length(const uint8_t *text, size_t length)
{
    uint32_t code = 0;
    const size_t size = utf8_decode(text, length, &code);
    return size > 0 && iswalnum(code) ? size : 0;
}

static bool word_ends_at(const struct boundary *boundary, const uint8_t *text, size_t at)
{
    if (text[at - 1] < 0x80 || !boundary->utf8) {
        return boundary->is_word_byte[text[at - 1]];
    }
    const size_t start = utf8_start(text, at, at - 1);
    return wide_word_length(text + start, at - start) > 0;
}

bool boundary_allows_start(const struct boundary *boundary, const struct piece *piece, size_t at)
{
    if (boundary->extent == EXTENT_ANY || at == 0) {
        return true;
    }
    if (boundary->extent == EXTENT_WORD) {
        return !word_ends_at(boundary, piece->text, at);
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
        return text[at] < 0x80 || !boundary->utf8
                   ? !boundary->is_word_byte[text[at]]
                   : wide_word_length(text + at, piece->length - at) == 0;
    }
    return is_line_end(boundary->ends, text[at]) ||
           (boundary->lenient && text[at] == '\r' &&
            (at + 1 == piece->length || is_line_end(boundary->ends, text[at + 1])));
}
