/* Turning the byte offsets of matches into line numbers and offsets in characters. */
#ifndef SEARCH_RULER_H
#define SEARCH_RULER_H

#include "search/finder.h"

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
    struct measure at_piece;  /* the beginning of the current piece */
    struct measure at_cursor;
    size_t cursor;
};

/* It must be freed even on failure. */
bool ruler_init(struct ruler *ruler, const struct query *query, bool lines, bool characters);
void ruler_free(struct ruler *ruler);

/* The characters that start in the bytes [from, to) of a piece. */
size_t characters_in(const struct piece *piece, size_t from, size_t to);

void ruler_start_piece(struct ruler *ruler, const struct piece *piece);
void ruler_end_piece(struct ruler *ruler, size_t lines, size_t characters);

/* Measures up to both ends of a match in the current piece. The ends of the matches must not go
 * back; the cost then does not depend on their lengths. */
void ruler_measure(struct ruler *ruler, const struct piece *piece, struct span span,
                   struct measure *start, struct measure *end);

#endif
