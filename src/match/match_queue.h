/* A priority queue of matches: by start or by end, then the longest first, then the one whose form
 * comes first in `enum form`. */
#ifndef MATCH_MATCH_QUEUE_H
#define MATCH_MATCH_QUEUE_H

#include "match/matcher.h"

/* A binary heap. Zeroed, it may be freed. */
struct match_queue {
    enum order order;
    struct span *items;
    size_t count;
    size_t capacity;
};

/* Returns false if memory runs out. */
bool match_queue_init(struct match_queue *queue, enum order order, size_t capacity);
void match_queue_free(struct match_queue *queue);

/* The queue must not be full. */
void match_queue_push(struct match_queue *queue, struct span span);

/* Takes the first match if it starts, or by end ends, before `limit`. Otherwise returns false. */
bool match_queue_pop_before(struct match_queue *queue, size_t limit, struct span *span);

#endif
