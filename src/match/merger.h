/* The search of one window in all forms. Each set of terms has a view of each layer. The merger
 * takes the matches of all those views, applies the rules of their forms, maps them back to the
 * window, and hands them out in order, each once. */
#ifndef MATCH_MERGER_H
#define MATCH_MERGER_H

#include "match/compiled.h"

struct merger;

/* For windows of up to `capacity` bytes. The matcher must outlive it. NULL if memory runs out. */
struct merger *merger_new(const struct matcher *matcher, enum order order, size_t capacity);
void merger_free(struct merger *merger);

void merger_start(struct merger *merger, const struct chunk *window);

/* Stores the next match that the window owns, or returns false. By end, `with_chains` asks for
 * every occurrence and not only for the longest. */
bool merger_next(struct merger *merger, struct span *span, bool with_chains);

/* Passes over the matches that start before `offset`. */
void merger_skip(struct merger *merger, size_t offset);

/* For a window that may go on: the offset before which no match that is still undecided can start.
 * The merger must be started again afterwards. */
size_t merger_settled(struct merger *merger, const struct chunk *window);

#endif
