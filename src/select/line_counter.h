/* Turning the byte offsets of matches into line numbers and offsets in characters. */
#ifndef SELECT_LINE_COUNTER_H
#define SELECT_LINE_COUNTER_H

#include "select/plan.h"
#include "select/sink.h"

/* How many line ends and characters start before some place. */
struct text_counts {
    uint64_t lines;
    uint64_t characters;
};

/* The counts up to a place in one chunk, which only moves forward. */
struct line_counter {
    const struct text_counts *of_terms; /* NULL if nothing is counted */
    struct chunk chunk;
    size_t cursor;
    struct text_counts at_cursor;
};

/* The counts of each term, for the caller to free. NULL if memory runs out. */
struct text_counts *count_terms(const struct plan *plan);

/* The counts of the bytes [from, to) of a chunk, in the units that the plan asks for. */
struct text_counts count_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                              size_t to);

/* Fills in the line of an occurrence in the chunk, and changes its offsets to characters if the
 * plan counts those. Ends must not go back; the cost then does not depend on the lengths of
 * matches. */
void line_counter_locate(struct line_counter *counter, const struct plan *plan, size_t term,
                         struct occurrence *occurrence);

#endif
