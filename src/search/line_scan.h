/* Finding the lines of one piece that have a match. */
#ifndef SEARCH_LINE_SCAN_H
#define SEARCH_LINE_SCAN_H

#include "search/selector.h"

void line_scan(const struct plan *plan, struct workspace *workspace, const struct piece *piece,
               struct findings *findings);

/* Whether the lines of a body are only counted, and not listed as hits. */
static inline bool plan_only_counts_lines(const struct plan *plan)
{
    return plan->settings->detail == DETAIL_COUNT && plan->limit == UNLIMITED;
}

/* The offset just past the line of `text` that holds `at`, but no more than `limit`. */
static inline size_t end_of_line(const struct query *query, const uint8_t *text, size_t at,
                                 size_t limit)
{
    const size_t end = at + query->kernels->find_end(text + at, limit - at, query->boundary.ends);
    return end + (end < limit);
}

/* The start of the line of `text` that holds `at`, but no less than `limit`. */
static inline size_t start_of_line(const struct query *query, const uint8_t *text, size_t at,
                                   size_t limit)
{
    return limit + query->kernels->find_start(text + limit, at - limit, query->boundary.ends);
}

static inline size_t count_line_ends(const struct query *query, const uint8_t *text, size_t from,
                                     size_t to)
{
    return query->kernels->count_ends(text + from, to - from, query->boundary.ends);
}

#endif
