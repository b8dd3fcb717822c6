/* All that can be learnt of a passage of records without knowing what came before it. */
#ifndef SELECT_RECORDS_RECORD_SCAN_H
#define SELECT_RECORDS_RECORD_SCAN_H

#include "select/records/format.h"
#include "select/selector.h"

/* It starts zeroed. */
struct record_scan {
    uint64_t offset;              /* of the passage in the input */
    struct record_index index;    /* its marks are the ends of the records in the body that match */
    struct projection projection; /* it may leave out records that cannot match */
    /* The view as it is searched. Where a sequence goes on beyond the passage, its edge is left to
     * the seam. */
    struct chunk searched;
    kmp_bytes lead; /* in the view: the parts of sequences that the lead and the tail have */
    kmp_bytes tail;
    size_t tail_at; /* where the values of the tail start in the view */

    size_t match_count; /* of records in the body */
    bool lead_matches;
    bool tail_matches;
    bool is_utf8;                    /* the body is known to be */
    struct scan_result *occurrences; /* in the first window, if those are sought */
};

/* Returns false if memory runs out. */
bool record_scan_make(struct record_scan *scan, const struct plan *plan, struct scratch *scratch,
                      const struct layout *layout, struct segment segment);
void record_scan_free(struct record_scan *scan);

static inline bool record_scan_closes_lead(const struct record_scan *scan)
{
    return scan->index.lead_end < scan->index.segment.length;
}

#endif
