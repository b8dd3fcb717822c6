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

/* A place in a chunk, and the counts up to it. */
struct counted_place {
    size_t at;
    struct text_counts counts;
};

/* The counts at the edges of the latest match in one chunk. */
struct line_counter {
    const struct text_counts *of_terms; /* borrowed, from count_terms; NULL if nothing is counted */
    struct chunk chunk;
    struct counted_place start; /* used only where a match may differ from its term */
    struct counted_place end;
};

/* `passed` has the counts up to the first byte that the chunk owns. */
static inline struct line_counter line_counter_start(const struct text_counts *of_terms,
                                                     const struct chunk *chunk,
                                                     struct text_counts passed)
{
    const struct counted_place begin = {chunk->begin, passed};
    return (struct line_counter){of_terms, *chunk, begin, begin};
}

/* The counts of each term, for the caller to free. NULL if memory runs out. */
struct text_counts *count_terms(const struct plan *plan);

/* The counts of the bytes [from, to) of a chunk, in the units that the plan asks for. */
struct text_counts count_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                              size_t to);

/* Fills in the line of an occurrence in the chunk, and changes its offsets to characters if the
 * plan counts those. Occurrences must come in the order of their ends. Without forms, the cost does
 * not depend on the lengths of the matches. */
void line_counter_locate(struct line_counter *counter, const struct plan *plan, size_t term,
                         struct occurrence *occurrence);

#endif
