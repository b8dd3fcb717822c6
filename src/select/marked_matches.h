/* The matches in a line or a record, as a sink is given them. */
#ifndef SELECT_MARKED_MATCHES_H
#define SELECT_MARKED_MATCHES_H

#include "select/line_matches.h"
#include "select/sink.h"
#include "select/toolkit.h"

struct marked_matches {
    struct line_matches found; /* in the line, or in the view of the record */
    bool has_next;             /* one has been found ahead */
    kmp_match next;
    bool failed; /* memory ran out */

    const struct layout *layout; /* NULL for a line */
    struct value_cursor cursor;
    struct buffer *rewritten;
};

void marked_matches_start(struct marked_matches *matches, const struct plan *plan,
                          struct scratch *scratch, const struct layout *layout,
                          const struct line *line);

/* Where a record is printed with replacements, each value that has any is one match. */
bool marked_matches_next(struct marked_matches *matches, struct line_match *mark);

#endif
