/* The matches in a line or a record, as a sink is given them. */
#ifndef SELECT_MARKED_MATCHES_H
#define SELECT_MARKED_MATCHES_H

#include "select/line_matches.h"
#include "select/sink.h"
#include "select/toolkit.h"

struct marked_matches {
    struct line_matches found;   /* in the line, or in the view of the record */
    const struct layout *layout; /* NULL for a line */
    struct view_cursor cursor;
};

/* Returns false if memory runs out. */
bool marked_matches_start(struct marked_matches *matches, const struct plan *plan,
                          struct toolkit *toolkit, const struct layout *layout,
                          const struct line *line);
bool marked_matches_next(struct marked_matches *matches, struct mark *mark);

#endif
