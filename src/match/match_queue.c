#include "match/match_queue.h"

#include <stdlib.h>

bool match_queue_init(struct match_queue *queue, enum order order, size_t capacity)
{
    *queue = (struct match_queue){.order = order,
                                  .items = malloc((capacity + 1) * sizeof *queue->items),
                                  .capacity = capacity};
    return queue->items != NULL;
}

void match_queue_free(struct match_queue *queue)
{
    free(queue->items);
}

static size_t place_of(const struct match_queue *queue, const struct span *span)
{
    return queue->order == BY_START ? span->start : span->end;
}

static bool comes_before(const struct match_queue *queue, const struct span *a,
                         const struct span *b)
{
    if (place_of(queue, a) != place_of(queue, b)) {
        return place_of(queue, a) < place_of(queue, b);
    }
    if (a->end - a->start != b->end - b->start) {
        return a->end - a->start > b->end - b->start;
    }
    return a->form != b->form ? a->form < b->form : a->term < b->term;
}

void match_queue_push(struct match_queue *queue, struct span span)
{
    assert(queue->count < queue->capacity);
    size_t at = queue->count++;
    for (; at > 0 && comes_before(queue, &span, &queue->items[(at - 1) / 2]); at = (at - 1) / 2) {
        queue->items[at] = queue->items[(at - 1) / 2];
    }
    queue->items[at] = span;
}

bool match_queue_pop_before(struct match_queue *queue, size_t limit, struct span *span)
{
    struct span *items = queue->items;
    if (queue->count == 0 || place_of(queue, &items[0]) >= limit) {
        return false;
    }
    *span = items[0];
    const struct span moved = items[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; child = 2 * at + 1) {
        child += child + 1 < queue->count && comes_before(queue, &items[child + 1], &items[child]);
        if (!comes_before(queue, &items[child], &moved)) {
            break;
        }
        items[at] = items[child];
        at = child;
    }
    items[at] = moved;
    return true;
}
