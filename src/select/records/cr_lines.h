/* Records whose lines end in CR alone, as Excel for the Mac saves them. The formats know only LF,
 * so they are given a copy of such text with LF for each CR. What is printed is the text itself. */
#ifndef SELECT_RECORDS_CR_LINES_H
#define SELECT_RECORDS_CR_LINES_H

#include "base/buffer.h"

/* Whether the beginning of an input has such line ends, and no others among its first 20. A line
 * feed may stand in a quoted cell, or at the very end. A CR at the very end shows nothing, since an
 * LF may follow. */
bool has_cr_lines(kmp_bytes text);

/* Appends a copy of `text` with LF for each CR. Returns false if memory runs out. */
bool append_with_lf(struct buffer *copy, kmp_bytes text);

#endif
