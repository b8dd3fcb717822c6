/* The two modes that show how KMP works. --explain prints the tables of a pattern under its
 * symbols. --trace shows the pattern sliding under a text, one row for each alignment. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

#include <kmpgrep/core.h>

#include "explain/grid.h"

/* Prints the tables of a pattern, which is not empty. Prints nothing if memory runs out. The caller
 * checks `out` for write errors. */
kmp_status explain_print(FILE *out, const struct symbols *pattern, struct explain_style style);

/* The limits of a trace, in symbols. A longer one is unreadable, and the naive search that it is
 * compared with is quadratic. */
#define TRACE_MAX_TEXT    1024
#define TRACE_MAX_PATTERN 256

/* What to trace. */
struct trace_request {
    const struct symbols *pattern;
    const struct symbols *text;
    uint64_t max_matches; /* UINT64_MAX: all */
    bool by_plain_next;   /* shift by the table f, and not by next_knuth */
};

/* Traces until enough matches are found or the pattern no longer fits the text. The pattern is not
 * empty, and both it and the text are within the limits. Prints nothing if memory runs out. The
 * caller checks `out` for write errors. */
kmp_status trace_print(FILE *out, const struct trace_request *request, struct explain_style style,
                       bool *found);

#endif
