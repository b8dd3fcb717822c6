/* Finding the lines of one chunk that have a match. */
#ifndef SELECT_LINE_SCAN_H
#define SELECT_LINE_SCAN_H

#include "select/selector.h"

void line_scan(const struct plan *plan, struct workspace *workspace, const struct chunk *chunk,
               struct findings *findings);

/* Whether the lines of a body are only counted, and not listed as hits. */
static inline bool plan_only_counts_lines(const struct plan *plan)
{
    return plan->settings->detail == DETAIL_COUNT && plan->limit == UNLIMITED;
}

#endif
