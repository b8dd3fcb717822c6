/* One entry of the walk: opening it, choosing how to read it, and its errors and hints. */
#ifndef SEARCH_INPUTS_H
#define SEARCH_INPUTS_H

#include "search/worker.h"

/* Opens an entry, searches it, and prints its results, errors and hints. */
void search_entry(struct worker *worker, const struct entry *entry);

#endif
