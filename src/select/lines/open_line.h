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

/* Turns `text`, the last part of the line, into the whole of it. If there were earlier parts, the
 * result points into `line`, and lasts until that is next changed. */
const char *open_line_join(struct open_line *line, const struct source *source,
                           struct text_slice *text);

#endif
