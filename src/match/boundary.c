#include "match/boundary.h"

#include <ctype.h>
#include <wctype.h>

#include "base/utf8.h"

void boundary_init(struct boundary *boundary, enum extent extent, struct line_ends ends, bool utf8,
                   bool ignores_bom_and_cr)
{
    *boundary = (struct boundary){
        .extent = extent, .ends = ends, .utf8 = utf8, .ignores_bom_and_cr = ignores_bom_and_cr};
    for (int byte = 0; extent == EXTENT_WORD && byte < (utf8 ? 0x80 : 0x100); byte++) {
        boundary->is_word_byte[byte] = isalnum(byte) || byte == '_';
    }
}

/* Whether the byte at `at` is part of a word character. */
static inline bool is_in_word(const struct boundary *boundary, const struct chunk *chunk, size_t at)
{
    if (chunk->text[at] < 0x80 || !boundary->utf8) {
        return boundary->is_word_byte[chunk->text[at]];
    }
    const size_t start = utf8_start(chunk->text, chunk->length, at);
    uint32_t code = 0;
    return utf8_decode(chunk->text + start, chunk->length - start, &code) > 0 &&
           iswalnum((wint_t)code);
}

bool boundary_allows_start(const struct boundary *boundary, const struct chunk *chunk, size_t at)
{
    if (boundary->extent == EXTENT_ANY || at == 0) {
        return true;
    }
    if (boundary->extent == EXTENT_WORD) {
        return !is_in_word(boundary, chunk, at - 1);
    }
    return is_line_end(boundary->ends, chunk->text[at - 1]) ||
           (boundary->ignores_bom_and_cr && chunk->offset == 0 &&
            at == utf8_bom_length(chunk->text, at));
}

bool boundary_allows_end(const struct boundary *boundary, const struct chunk *chunk, size_t at)
{
    if (boundary->extent == EXTENT_ANY || at == chunk->length) {
        return true;
    }
    const uint8_t *text = chunk->text;
    if (boundary->extent == EXTENT_WORD) {
        return !is_in_word(boundary, chunk, at);
    }
    return is_line_end(boundary->ends, text[at]) ||
           (boundary->ignores_bom_and_cr && text[at] == '\r' &&
            (at + 1 == chunk->length || is_line_end(boundary->ends, text[at + 1])));
}
