/* Searching all the inputs that the operands stand for. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "search/request.h"

/* Trouble with an input goes to the console. Returns how many threads took part, or 0 if there was
 * no memory to begin. */
size_t search_run(const struct search_request *request, struct totals *totals);

#endif
