/* All that can be learnt of a passage of records without knowing what came before it. */
#ifndef SELECT_RECORDS_RECORD_SCAN_H
#define SELECT_RECORDS_RECORD_SCAN_H

#include "select/records/format.h"
#include "select/selector.h"

/* It starts zeroed. */
struct survey {
    uint64_t offset;        /* of the passage in the input */
    struct outline outline; /* its marks are the ends of the records in the body that match */
    struct view view;       /* it may leave out records that cannot match */
    /* The view as it is searched. Where a sequence goes on beyond the passage, its edge is left to
     * the seam. */
    struct chunk searched;
    kmp_bytes lead; /* in the view: the parts of sequences that the lead and the tail have */
    kmp_bytes tail;
    size_t tail_at; /* where the values of the tail start in the view */

    size_t match_count; /* of records in the body */
    bool lead_matches;
    bool tail_matches;
    bool is_utf8;                 /* the body is known to be */
    struct findings *occurrences; /* in the first window, if those are sought */
};

/* Returns false if memory runs out. */
bool survey_make(struct survey *survey, const struct plan *plan, struct toolkit *toolkit,
                 const struct layout *layout, struct passage passage);
void survey_free(struct survey *survey);

static inline bool survey_closes_lead(const struct survey *survey)
{
    return survey->outline.lead_end < survey->outline.passage.length;
}

#endif
