/* The figures that --stats prints. */
#ifndef SEARCH_STATS_H
#define SEARCH_STATS_H

#include <stdio.h>

#include "search/search.h"

void stats_print(FILE *out, const struct search_request *request,
                 const struct search_totals *totals, uint64_t nanoseconds);

#endif
