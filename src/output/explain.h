/* --explain: the tables of a pattern, under its bytes. */
#ifndef OUTPUT_EXPLAIN_H
#define OUTPUT_EXPLAIN_H

#include <kmpgrep/core.h>

#include "output/lesson.h"

/* Prints nothing if the pattern is empty or memory runs out. Write errors are left in `out`. */
kmp_status explain_print(FILE *out, const uint8_t *pattern, size_t length,
                         struct lesson_style style);

#endif
