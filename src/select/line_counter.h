/* Turning the byte offsets of matches into line numbers and offsets in characters. */
#ifndef SELECT_LINE_COUNTER_H
#define SELECT_LINE_COUNTER_H

#include "select/plan.h"

/* How many line ends and characters start before some place. */
struct text_counts {
    uint64_t lines;
    uint64_t characters;
};

/* Moves forward through one chunk. */
struct line_counter {
    const struct text_counts *of_terms; /* NULL if nothing is counted */
    struct chunk chunk;
    size_t cursor;
    struct text_counts at_cursor;
};

/* The measure of each term, for the caller to free. NULL if memory runs out. */
struct text_counts *count_terms(const struct plan *plan);

/* The measure of the bytes [from, to) of a chunk, in the units that the plan counts. */
struct text_counts count_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                              size_t to);

/* Measures up to both ends of a match. The ends of the matches must not go back; the cost then does
 * not depend on their lengths. */
void line_counter_locate(struct line_counter *counter, const struct plan *plan, struct span span,
                         struct text_counts *start, struct text_counts *end);

#endif
