/* The line that the chunks so far have begun and not ended. */
#ifndef SELECT_LINES_OPEN_LINE_H
#define SELECT_LINES_OPEN_LINE_H

#include "input/source.h"
#include "select/events.h"
#include "select/plan.h"

/* Where that line starts, and what has been seen of it. */
struct open_line {
    uint64_t offset;
    uint64_t length;
    bool matches;
    bool is_excluded;
    struct buffer text; /* as much of its start as has been kept */
};

void open_line_start(struct open_line *line, uint64_t offset);

/* For a line that has ended. */
static inline bool open_line_is_selected(const struct open_line *line, const struct plan *plan)
{
    return (line->matches && !line->is_excluded) != plan->selection.lines.invert;
}

/* In these two, `source` is NULL for an input of one chunk. They return NULL or what went wrong. */

/* Adds a part. `keep` says that the whole line may be needed. A long line of a seekable file is
 * then read again, and not buffered. */
const char *open_line_extend(struct open_line *line, const struct source *source,
                             struct text_slice part, bool keep);

/* Turns `text`, the last part of the line, into the whole of it. */
const char *open_line_join(struct open_line *line, const struct source *source,
                           struct text_slice *text);

/* For -o: the matches so far in an open line, which spares keeping the line itself. */
struct open_matches {
    struct buffer window; /* the latest text, in which matches may still start or end */
    uint64_t window_offset;
    uint64_t next;         /* the matches that start before this have been dealt with */
    uint64_t may_end_by;   /* no match that a scan has seen ends after this */
    struct buffer found;   /* for each match: its distance from the last, its length and its text */
    uint64_t first_offset; /* from which the first distance in `found` counts */
    uint64_t last_offset;
    bool is_closed; /* a match will be withheld, so no later one is shown */
};

void open_matches_start(struct open_matches *open, uint64_t offset);
void open_matches_free(struct open_matches *open);

/* Adds the next part of the line. The `last` may have its line end. Returns false if memory
 * runs out. */
bool open_matches_add(struct open_matches *open, struct events *events, struct text_slice part,
                      bool has_match, bool last);

/* Lengthens a run of NULs at the end of the window, which is too long for any match to cross. */
void open_matches_skip(struct open_matches *open, uint64_t count);

/* Lists the matches so far, and forgets them. */
void open_matches_list(struct open_matches *open, struct events *events, uint64_t line_number);

#endif
