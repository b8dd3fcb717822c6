/* The two modes that show how KMP works. --explain prints the tables of a pattern under its
 * symbols. --trace shows the pattern sliding under a text, one row for each alignment. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

#include <kmpgrep/core.h>

#include "explain/grid.h"

/* The pattern is not empty. Prints nothing if memory runs out. Write errors are left in `out`. */
kmp_status explain_print(FILE *out, const struct symbols *pattern, struct explain_style style);

/* In symbols. A longer trace is unreadable, and the naive search beside it is quadratic. */
#define TRACE_MAX_TEXT    1024
#define TRACE_MAX_PATTERN 256

/* What to trace. */
struct trace_request {
    const struct symbols *pattern;
    const struct symbols *text;
    uint64_t max_matches; /* UINT64_MAX: all */
    bool by_plain_next;   /* shift by f, and not by Knuth's table */
};

/* Traces until enough matches are found or the pattern no longer fits the text. The pattern is not
 * empty, and both are within the limits. Prints nothing if memory runs out. Write errors are left
 * in `out`. */
kmp_status trace_print(FILE *out, const struct trace_request *request, struct explain_style style,
                       bool *found);

#endif
