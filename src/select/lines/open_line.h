/* The line that the chunks so far have begun and not ended. */
#ifndef SELECT_LINES_OPEN_LINE_H
#define SELECT_LINES_OPEN_LINE_H

#include "input/source.h"
#include "select/run.h"

struct open_line {
    uint64_t offset;
    uint64_t length;
    bool matches;
    struct buffer text; /* as much of its start as has been kept */
};

void open_line_start(struct open_line *line, uint64_t offset);

/* In these two, `source` is NULL for an input of one chunk. They return NULL or what went wrong. */

/* Adds a part. `keep` says that the line may be joined; even so, a file that can be read again
 * keeps a long line itself. */
const char *open_line_extend(struct open_line *line, const struct source *source,
                             struct text_slice part, bool keep);

/* Turns `text`, the last part of the line, into the whole of it. */
const char *open_line_join(struct open_line *line, const struct source *source,
                           struct text_slice *text);

#endif
