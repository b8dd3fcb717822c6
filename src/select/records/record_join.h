/* The join of records. It takes the scans of an input's segments in order, numbers their lines,
 * completes the records that span segments, and lists the results as events of its owner.
 *
 *     record_join_begin(&join);          for each input
 *     record_join_take(&join, &scan);    for each segment
 *     record_join_end(&join);
 */
#ifndef SELECT_RECORDS_RECORD_JOIN_H
#define SELECT_RECORDS_RECORD_JOIN_H

#include "select/lines/open_line.h"
#include "select/records/carry.h"
#include "select/records/record_scan.h"
#include "select/records/renderer.h"

/* A record whose streamed field the segments so far have begun. Only the next record, or the end of
 * the input, shows that it is over. */
struct open_record {
    bool is_open;
    struct open_line text;
    uint64_t line;    /* on which it starts */
    struct buffer id; /* only if occurrences are listed */
    struct carry carry;
};

/* What the selector of records carries from one segment to the next. It borrows `plan`, `owner` and
 * `state`, and owns the rest. */
struct record_join {
    const struct plan *plan;
    struct selector *owner;
    struct input_state *state; /* the owner's, which has the layout */
    uint64_t lines;            /* before the next segment */
    /* The total length of the projections so far. Until an occurrence is rendered, its offset
     * counts in these bytes. */
    uint64_t projected;
    struct open_record open;
    struct seen_patterns *seen; /* for --all: in the open record, or in the whole input */

    /* The selector of occurrences, whose input is the projections; or NULL if records are
     * sought. */
    struct selector *occurrences;
    struct scan_result in_carry; /* its scan of the carry */
};

/* Returns false if memory runs out. The join must be freed even then. */
bool record_join_init(struct record_join *join, struct selector *owner);
void record_join_free(struct record_join *join);

void record_join_begin(struct record_join *join);

/* Joins the next segment. The events that this lists point into the scan and its text, so they must
 * be rendered before either changes. */
void record_join_take(struct record_join *join, struct record_scan *scan);

/* Closes the open record, if there is one, at the end of the input. */
void record_join_end(struct record_join *join);

/* Lists a selected record or a header, if records are shown at all. */
void record_join_show(struct record_join *join, enum event_kind kind, struct text_slice text,
                      uint64_t line);

#endif
