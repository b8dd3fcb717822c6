/* --trace: a pattern sliding under a text, one row for each alignment. */
#ifndef EXPLAIN_TRACE_H
#define EXPLAIN_TRACE_H

#include <kmpgrep/core.h>

#include "explain/lesson.h"

/* In bytes. Nobody reads a longer picture, and the naive search beside it is quadratic. */
#define TRACE_MAX_TEXT    1024
#define TRACE_MAX_PATTERN 256

/* Traces until `max_matches` are found (UINT64_MAX: all) or the pattern no longer fits the text.
 * Prints nothing if the pattern is empty, a limit is passed or memory runs out. Write errors are
 * left in `out`. */
kmp_status trace_print(FILE *out, const uint8_t *pattern, size_t pattern_length,
                       const uint8_t *text, size_t text_length, uint64_t max_matches,
                       struct lesson_style style, bool *found);

#endif
