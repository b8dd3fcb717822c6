/* --explain: the tables of a pattern, under its bytes. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

#include <kmpgrep/core.h>

#include "explain/lesson.h"

/* Prints nothing if the pattern is empty or memory runs out. Write errors are left in `out`. */
kmp_status explain_print(FILE *out, const struct spelling *pattern, struct lesson_style style);

#endif
