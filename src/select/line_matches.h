/* The leftmost-longest matches in a line of any length; for redacting, the longest at each start.
 * None is empty. */
#ifndef SELECT_LINE_MATCHES_H
#define SELECT_LINE_MATCHES_H

#include "select/plan.h"

struct line_matches {
    const struct plan *plan;
    struct finder *finder; /* by start */
    struct chunk line;
    size_t window_at;  /* where in the line the text of the current window starts */
    size_t window_end; /* the matches that start before this are the current window's */
    size_t last_end;
};

/* `line` leaves out its line end. Only the matches that start in the bytes that it owns are found.
 */
struct line_matches line_matches_start(const struct plan *plan, struct finder *finder,
                                       struct chunk line);

/* Stores the next match, with offsets in the line and the index of its pattern; or
 * returns false. */
bool line_matches_next(struct line_matches *matches, kmp_match *match);

#endif
