/* What follows from a selection and a matcher together: the order of matches, and the size and
 * margins of chunks. Threads share a plan, and it does not change. */
#ifndef SELECT_PLAN_H
#define SELECT_PLAN_H

#include "match/matcher.h"
#include "select/selection.h"

enum { USUAL_MOST_HITS = 8192 };

struct plan {
    struct selection selection;
    const struct matcher *matcher;
    struct matcher_info info;
    enum order order;               /* in which chunks are scanned */
    struct chunking chunking;       /* of the text that a finder is given */
    struct chunking input_chunking; /* the same, unless that text is a view of records */
    bool filters_records;           /* a record whose own text has no candidate has no match */
    uint64_t limit;                 /* an input needs no more results than this */
    size_t most_hits;               /* that a scan lists at once */
};

/* Whether the matcher must be able to find matches by start. */
bool selection_needs_starts(const struct selection *selection);

struct plan plan_make(const struct selection *selection, const struct matcher *matcher,
                      size_t chunk_size);

/* The offset in an input before which nothing can affect the results. */
uint64_t plan_first_offset(const struct plan *plan);

#endif
