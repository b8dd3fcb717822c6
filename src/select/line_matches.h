/* The leftmost-longest matches in a line, for a sink that shows them. None is empty. */
#ifndef SELECT_LINE_MATCHES_H
#define SELECT_LINE_MATCHES_H

#include <kmpgrep/core.h>

#include "select/sink.h"

struct query;

/* `size` bounds how much of a line is worked on at once. NULL if memory runs out. */
struct line_matches *line_matches_new(const struct query *query, size_t size);
void line_matches_free(struct line_matches *matches);

void line_matches_start(const struct line *line);

/* Stores the next match, with offsets in the line and the index of its pattern; or
 * returns false. */
bool line_matches_next(const struct line *line, kmp_match *match);

#endif
