/* Relating the scans of an input's segments to each other, in order, and listing the results. */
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
    uint64_t line;
    struct buffer id; /* only if occurrences are listed */
    struct carry carry;
};

/* What the selector of records carries from one segment to the next. */
struct record_join {
    const struct plan *plan;
    struct selector *owner;
    struct input_state *state; /* the owner's, which has the layout */
    uint64_t lines;            /* before the next segment */
    uint64_t projected;        /* bytes so far; the offsets of occurrences count in these */
    struct open_record open;
    struct seen_patterns *seen; /* of the open record, or of the whole input */

    struct selector *occurrences; /* if those are sought; the projections are its input */
    struct scan_result in_carry;  /* its scan of the carry */
};

/* Returns false if memory runs out. It must be freed even then. */
bool record_join_init(struct record_join *join, struct selector *owner);
void record_join_free(struct record_join *join);

void record_join_begin(struct record_join *join);

/* The events refer to the scan and its segment. */
void record_join_take(struct record_join *join, struct record_scan *scan);
void record_join_end(struct record_join *join);

/* Lists a selected record or a header, if records are shown at all. */
void record_join_show(struct record_join *join, enum event_kind kind, struct text_slice text,
                      uint64_t line);

#endif
