/* Searching a view, or any text of values, that may be longer than a finder takes at once. */
#ifndef SELECT_SWEEP_H
#define SELECT_SWEEP_H

#include "match/matcher.h"
#include "select/plan.h"

/* It starts zeroed, but for its first three members. */
struct sweep {
    const struct plan *plan;
    struct finder *finder; /* in the plan's order */
    struct chunk text;
    size_t window_at; /* where the text of the current window starts */
    size_t window_end;
    size_t solid; /* in the window: a byte of the next match, and of the next empty one */
    size_t empty;
};

/* The window of `text` that owns as much as it may from `from` on. */
static inline struct chunk sweep_window(const struct plan *plan, const struct chunk *text,
                                        size_t from)
{
    return chunk_part(text, from, min_size(from + plan->chunking.size, text->end),
                      plan->chunking.behind, plan->chunking.ahead);
}

/* A byte of the first value from `from` on that has a match, or SIZE_MAX. `from` is where the text
 * begins, or where a value after the last result does. */
size_t sweep_next(struct sweep *sweep, size_t from);

/* Adds the bytes [from, to) of `text`, and says whether all the patterns have now been seen. */
bool sweep_cover(const struct plan *plan, struct coverage *coverage, struct chunk text, size_t from,
                 size_t to);

#endif
