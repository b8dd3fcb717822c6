/* For -o and --excerpt: the matches so far in the open line, with the text around them. Keeping
 * these spares keeping the line itself. */
#ifndef SELECT_LINES_OPEN_MATCHES_H
#define SELECT_LINES_OPEN_MATCHES_H

#include "select/events.h"

/* All offsets are in the input. */
struct open_matches {
    uint64_t line_offset;
    size_t bom_length;    /* how many bytes of a byte-order mark the input has begun with */
    struct buffer window; /* the latest text, which matches or their excerpts may still need */
    uint64_t window_offset;
    uint64_t next;          /* the matches that start before this have been dealt with */
    uint64_t may_end_by;    /* no match that a scan has seen ends after this */
    struct buffer found;    /* for each match: its distance from the last, its length and pattern */
    uint64_t first_offset;  /* from which the first distance in `found` counts */
    uint64_t last_offset;   /* the start of the latest match, from which the next distance counts */
    struct buffer excerpts; /* their text, in order; what two of them share is there once */
    uint64_t excerpts_end;  /* of the last of them; 0 if there is none */
    bool is_closed;         /* a match will be withheld, so no later one is shown */
};

void open_matches_start(struct open_matches *open, uint64_t offset);
void open_matches_free(struct open_matches *open);

/* Adds the next part of the line. `has_match` says that the scan found a match in it, and `last`
 * that it ends the line; it may then include the line end. This and open_matches_add_nuls return
 * false if memory runs out. */
bool open_matches_add(struct open_matches *open, struct events *events, struct text_slice part,
                      bool has_match, bool last);

/* Lengthens a run of NULs at the end of the line so far, which is too long for a match to cross. */
bool open_matches_add_nuls(struct open_matches *open, struct events *events, uint64_t count);

/* Lists the matches so far, and forgets them. */
void open_matches_list(struct open_matches *open, struct events *events, uint64_t line_number);

#endif
