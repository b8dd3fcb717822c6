/* One entry of the walk, from opening it to the last thing that is said of it. */
#ifndef SEARCH_INPUTS_H
#define SEARCH_INPUTS_H

#include "search/chunks.h"

void search_entry(const struct batch_search *batch, const struct entry *entry);

#endif
