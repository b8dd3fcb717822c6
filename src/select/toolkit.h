/* What one thread needs to work on chunks. */
#ifndef SELECT_TOOLKIT_H
#define SELECT_TOOLKIT_H

#include "match/matcher.h"
#include "select/plan.h"
#include "select/records/format.h"

struct scratch {
    struct finder *finder;      /* in the plan's order */
    struct finder *line_finder; /* by start, if the sink may want the matches in a line */
    struct finder *filter;      /* by end, if the plan filters records */
    struct coverage *coverage;  /* for ALL_IN_LINE */
    struct record_index index;  /* of a record whose matches the sink wants */
    struct projection projection;
    struct buffer rewritten; /* one of its values */
};

/* It must be freed even on failure, and may be freed if it is zeroed. */
bool scratch_init(struct scratch *scratch, const struct plan *plan);
void scratch_free(struct scratch *scratch);

#endif
