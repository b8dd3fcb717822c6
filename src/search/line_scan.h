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

#endif
