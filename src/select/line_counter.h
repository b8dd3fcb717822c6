/* Turning the byte offsets of matches into line numbers and offsets in characters. */
#ifndef SELECT_LINE_COUNTER_H
#define SELECT_LINE_COUNTER_H

#include "select/plan.h"

/* How many line ends and characters start before some place. */
struct measure {
    uint64_t lines;
    uint64_t characters;
};

/* Moves forward through one chunk. */
struct ruler {
    const struct measure *of_terms; /* NULL if nothing is counted */
    struct chunk chunk;
    size_t cursor;
    struct measure at_cursor;
};

/* The measure of each term, for the caller to free. NULL if memory runs out. */
struct measure *measure_terms(const struct plan *plan);

/* The measure of the bytes [from, to) of a chunk, in the units that the plan counts. */
struct measure measure_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                            size_t to);

/* Measures up to both ends of a match. The ends of the matches must not go back; the cost then does
 * not depend on their lengths. */
void ruler_measure(struct ruler *ruler, const struct plan *plan, struct span span,
                   struct measure *start, struct measure *end);

#endif
