/* Searching all the inputs that the operands stand for. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "search/settings.h"

/* Searches all inputs, and stores their `totals`. Results and errors go to the console. Returns how
 * many threads took part, or 0 if there was no memory to begin. */
size_t search_run(const struct search_settings *settings, const struct plan *plan,
                  struct console *console, struct totals *totals);

#endif
