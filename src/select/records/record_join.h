/* Relating the surveys of an input's passages to each other, in order, and listing the results. */
#ifndef SELECT_RECORDS_RECORD_JOIN_H
#define SELECT_RECORDS_RECORD_JOIN_H

#include "select/lines/open_line.h"
#include "select/records/open_record.h"
#include "select/records/record_scan.h"

/* The FASTA record that the passages so far have begun. Only the next title, or the end of the
 * input, shows that it is over. */
struct open_sequence {
    bool is_open;
    struct open_line text;
    uint64_t line;
    struct buffer id;
    struct seam seam;
};

/* It starts zeroed. */
struct record_join {
    const struct plan *plan;
    struct selector *owner;
    struct input_state *state;
    const struct layout *layout;
    struct events *events; /* of the current chunk */
    uint64_t lines;        /* before the next passage */
    uint64_t projected;    /* bytes of views so far, from which the offsets of occurrences count */

    struct open_sequence sequence;
    struct coverage *coverage;    /* of the open sequence, or of the whole input */
    struct selector *occurrences; /* takes the views as its input, if occurrences are sought */
    struct scan_result *scanned;  /* for the windows that no survey has scanned */
    size_t *quotes;               /* for its bearings */
};

/* Returns false if memory runs out. It must be freed even then. */
bool record_join_init(struct record_join *join, struct selector *owner,
                      const struct layout *layout);
void record_join_free(struct record_join *join);

void record_join_begin(struct record_join *join);
/* The events refer to the survey and its passage. */
void record_join_take(struct record_join *join, const struct record_scan *scan);
void record_join_end(struct record_join *join);

/* Lists text that is shown without being a result, if records are shown at all. */
void record_join_show(struct record_join *join, enum event_kind kind, struct text_slice text,
                      uint64_t line);

#endif
