/* The style of --explain and --trace. */
#ifndef EXPLAIN_LESSON_H
#define EXPLAIN_LESSON_H

#include <stdio.h>

#include "explain/spelling.h"

struct lesson_style {
    bool json;
    bool utf8;    /* may print UTF-8; characters are shown if LC_CTYPE knows their width */
    size_t width; /* terminal columns, 0 = unknown */
};

#endif
