/* The results of one chunk, between the ordered step that decides on them and the sink. Listing
 * them is cheap, so that formatting them can be left to any thread. */
#ifndef SELECT_EVENTS_H
#define SELECT_EVENTS_H

#include "select/line_counter.h"
#include "select/plan.h"
#include "select/records/offset_map.h"
#include "select/sink.h"
#include "select/toolkit.h"

enum event_kind {
    EVENT_OPEN, /* the input's first line follows */
    EVENT_FIRST_GAP,
    EVENT_GAP,
    EVENT_HEADER,
    EVENT_CONTEXT,    /* a line, with its number */
    EVENT_LINE,       /* a selected one */
    EVENT_LINES,      /* several, with the number of the first */
    EVENT_MATCH,      /* one in a line that is not at hand, with the number of that line */
    EVENT_OCCURRENCE, /* a match that the ruler or the bearings can place, with its term */
    EVENT_UNSELECTED, /* text that passes through, with the number of its first line */
};

struct event {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    uint64_t number;
    enum event_kind kind;
    bool is_utf8; /* known to be */
};

struct events {
    struct event *items;
    size_t count;
    size_t capacity;
    struct buffer copies; /* of text that does not lie in the chunk; it never moves */
    struct line_counter counter;
    const struct layout *layout; /* if lines are records */
    struct offset_map map;       /* for the occurrences in those */
    bool failed;                 /* memory ran out while they were rendered */
    bool overflowed;             /* some had to be rendered before the last was added */

    /* Where they go. Whichever thread adds or renders events sets `scratch` to its own. */
    const struct plan *plan;
    const struct sink *sink;
    const struct printer *printer;
    struct scratch *scratch;
    struct output_counts counts;
};

/* Makes room for `capacity` events, and for copies of `text_size` bytes. It must be freed even
 * on failure. */
bool events_init(struct events *events, const struct plan *plan, const struct sink *sink,
                 size_t capacity, size_t text_size);
void events_free(struct events *events);

/* Gives the events to the sink, and empties the list. */
void events_render(struct events *events);

/* Whether rendering would withhold this line, or one of its matches. */
bool events_would_withhold(const struct events *events, struct text_slice line);

/* The text must stay as it is until the event is rendered. */
static inline void events_add(struct events *events, enum event_kind kind, struct text_slice text,
                              uint64_t number)
{
    if (events->count == events->capacity) {
        events->overflowed = true;
        events_render(events);
    }
    events->items[events->count++] =
        (struct event){text.text, text.length, text.offset, number, kind, text.is_utf8};
}

/* For text that is about to change. It is copied if there is room, and otherwise rendered at once.
 */
void events_add_copy(struct events *events, enum event_kind kind, struct text_slice text,
                     uint64_t number);

#endif
