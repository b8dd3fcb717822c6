/* The scan of a segment of records: all that can be learnt of it without knowing what came before.
 * Any thread can make one, and record_join.h then takes the scans in order. */
#ifndef SELECT_RECORDS_RECORD_SCAN_H
#define SELECT_RECORDS_RECORD_SCAN_H

#include "select/records/format.h"
#include "select/selector.h"

/* A segment, indexed, projected and searched. Zeroed, it is ready for use, and it can be reused. It
 * borrows the segment's text. */
struct record_scan {
    uint64_t offset;              /* of the segment in the input; the caller sets it */
    struct record_index index;    /* its marks are the ends of the records in the body that match */
    struct projection projection; /* it may leave out records that cannot match */

    /* The projection as it is searched. Where a value goes on beyond the segment, its edge is left
     * to the carry. */
    struct chunk searched;
    /* The parts of streamed values that the lead and the tail have. They point into the projection,
     * or are NO_BYTES if there is no such part or it is not searched. */
    kmp_bytes lead;
    kmp_bytes tail;
    size_t tail_at; /* where the values of the tail start in the projection */

    size_t match_count; /* of records in the body */
    bool lead_matches;
    bool tail_matches;
    /* The first misfit whose text has a match and whose values have none: its offset in the
     * segment, or SIZE_MAX, and where its values start in the projection. */
    size_t misfit;
    size_t misfit_values;
    struct scan_result occurrences; /* if those are sought */
};

/* Returns false if memory runs out. */
bool record_scan_make(struct record_scan *scan, const struct plan *plan, struct scratch *scratch,
                      const struct layout *layout, struct segment segment);
void record_scan_free(struct record_scan *scan);

/* Returns the part of `values` that owns the bytes [from, to), as far as `values` owns them. The
 * part has margins, but none before the start of a value. */
struct chunk values_part(const struct plan *plan, const struct chunk *values, size_t from,
                         size_t to);

/* Whether the streamed field of the lead ends within the segment. */
static inline bool record_scan_closes_lead(const struct record_scan *scan)
{
    return scan->index.lead_end < scan->index.segment.length;
}

/* The segment as the input has it, with any CR line ends. */
static inline struct text_slice record_scan_text(const struct record_scan *scan)
{
    return (struct text_slice){scan->index.written, scan->index.segment.length,
                               .offset = scan->offset};
}

#endif
