/* Turning the byte offsets of matches into line numbers and offsets in characters. */
#ifndef SELECT_RULER_H
#define SELECT_RULER_H

#include "match/finder.h"

/* How many line ends and characters start before some place. */
struct measure {
    uint64_t lines;
    uint64_t characters;
};

struct ruler {
    const struct query *query;
    bool counts_lines;
    bool counts_characters;
    struct measure *of_terms; /* NULL if nothing is counted */
    struct measure at_chunk;  /* the beginning of the current chunk */
    struct measure at_cursor;
    size_t cursor;
};

/* It must be freed even on failure. */
bool ruler_init(struct ruler *ruler, const struct query *query, bool lines, bool characters);
void ruler_free(struct ruler *ruler);

/* The characters that start in the bytes [from, to) of a chunk. */
size_t characters_in(const struct chunk *chunk, size_t from, size_t to);

void ruler_start_chunk(struct ruler *ruler, const struct chunk *chunk);
void ruler_end_chunk(struct ruler *ruler, size_t lines, size_t characters);

/* Measures up to both ends of a match in the current chunk. The ends of the matches must not go
 * back; the cost then does not depend on their lengths. */
void ruler_measure(struct ruler *ruler, const struct chunk *chunk, struct span span,
                   struct measure *start, struct measure *end);

#endif
