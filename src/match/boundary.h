/* Where -w and -x let a match start and end. */
#ifndef MATCH_BOUNDARY_H
#define MATCH_BOUNDARY_H

#include "base/utf8.h"
#include "match/matcher.h"

/* The rule that -w or -x sets, in this locale. */
struct boundary {
    enum extent extent;
    struct line_ends ends;
    bool utf8;
    bool ignores_bom_and_cr; /* a line may begin with the file's BOM, and end in a CR */
    bool is_word_byte[256];  /* for characters of one byte */
};

void boundary_init(struct boundary *boundary, enum extent extent, struct line_ends ends, bool utf8,
                   bool ignores_bom_and_cr);

/* Whether a match may start, or end, at offset `at`. The two ends of the chunk's text count as the
 * ends of a line, so more text around it could turn true into false, but not false into true. */
bool boundary_allows_start(const struct boundary *boundary, const struct chunk *chunk, size_t at);
bool boundary_allows_end(const struct boundary *boundary, const struct chunk *chunk, size_t at);

/* Whether the byte at `offset` in the input may be part of a byte-order mark that is overlooked. */
static inline bool boundary_may_be_in_bom(const struct boundary *boundary, uint64_t offset)
{
    return offset < UTF8_BOM_LENGTH && boundary->extent == EXTENT_LINE &&
           boundary->ignores_bom_and_cr;
}

#endif
