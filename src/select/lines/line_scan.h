/* Finding the lines of one chunk that have a match. */
#ifndef SELECT_LINES_LINE_SCAN_H
#define SELECT_LINES_LINE_SCAN_H

#include "select/selector.h"

/* A chunk has three parts. The lead finishes a line that may have begun in an earlier chunk, the
 * body is whole lines, and the tail starts another. With no line end in the chunk, all of it is
 * tail. The hits are the lines of the body that have a match. */
struct line_scan_result {
    struct scan_result base;
    size_t lead_end;
    size_t body_begin; /* it leaves out the lines that start outside the range */
    size_t body_end;
    size_t tail_begin;
    bool lead_matches;
    bool tail_matches;
    size_t body_lines;        /* under -v */
    size_t lines_before_body; /* in the chunk; only if lines are numbered */
    size_t line_ends;         /* before the tail; likewise */
    bool is_utf8;             /* the body has been tested, and is valid UTF-8 */
};

/* The scan step of the line selector. `base` is that of a line_scan_result. */
void line_scan(const struct selector *selector, struct scratch *scratch, const struct chunk *chunk,
               struct scan_result *base);

#endif
