/* The figures that --stats prints. */
#ifndef OUTPUT_STATS_H
#define OUTPUT_STATS_H

#include <stdio.h>

#include "select/plan.h"
#include "select/sink.h"

void stats_print(FILE *out, const struct plan *plan, const struct summary *summary, size_t threads);

#endif
