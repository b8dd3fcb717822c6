/* The results of one chunk, between the ordered step that decides on them and the sink. Listing
 * them is cheap, so that formatting them can be left to any thread. */
#ifndef SELECT_EVENTS_H
#define SELECT_EVENTS_H

#include "select/line_counter.h"
#include "select/line_matches.h"

enum event_kind {
    EVENT_OPEN, /* the input's first line follows */
    EVENT_FIRST_GAP,
    EVENT_GAP,
    EVENT_HEADER,
    EVENT_CONTEXT, /* a line, with its number */
    EVENT_LINE,    /* a selected one */
    EVENT_LINES,   /* several, with the number of the first */
    EVENT_MATCH,   /* one in a line that is not at hand; see events_add_match */
    /* A selected line whose matches the selector knows, with its number; each of those; its end. */
    EVENT_LINE_START,
    EVENT_LINE_MATCH,
    EVENT_LINE_END,
    EVENT_OCCURRENCE, /* a match that is listed by itself, with its term */
    EVENT_UNSELECTED, /* text that passes through, with the number of its first line */
};

/* What rendering asks of a selector whose lines are records, and whose matches lie in their values.
 */
struct record_renderer {
    /* As line_matches_start and line_matches_next, with offsets in the record. Where that is
     * printed with replacements, each value that has any is one match. They set `failed` if memory
     * runs out. */
    struct line_matches (*start_matches)(struct record_renderer *self, struct finder *finder,
                                         const struct line *record);
    bool (*next_match)(struct record_renderer *self, struct line_matches *matches,
                       struct line_match *match);
    /* Changes the start and the end into those that the user knows, and fills in the line and any
     * id. It may set `failed` too. */
    void (*locate)(struct record_renderer *self, struct occurrence *occurrence);
    void (*free)(struct record_renderer *self);
    bool failed;
};

/* One thing for the sink. `number` is that of a line or of a term, as the kind says. */
struct event {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    uint64_t number;
    enum event_kind kind;
    bool is_utf8; /* known to be */
    uint8_t form; /* of an occurrence */
};

/* The list of one chunk, and all that rendering it needs. */
struct events {
    struct event *items;
    size_t count;
    size_t capacity;
    struct buffer copies; /* of text that does not lie in the chunk; it never moves */
    struct line_counter counter;
    struct chunk dense;          /* whole lines of the chunk, if many have matches; or else empty */
    struct line_matches matches; /* of the line that is being rendered */
    struct line started; /* by the latest EVENT_LINE_START, and how far it has been printed */
    struct line_cursor started_cursor;
    struct record_renderer *records; /* if lines are records; the selector makes it on first need */
    bool failed;                     /* memory ran out while they were rendered */
    bool overflowed;                 /* some had to be rendered before the last was added */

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
        (struct event){text.text, text.length, text.offset, number, kind, text.is_utf8, FORM_PLAIN};
}

/* For text that is about to change. It is copied if there is room, and otherwise rendered at once.
 */
void events_add_copy(struct events *events, enum event_kind kind, struct text_slice text,
                     uint64_t number);

/* A match in a line that is not at hand. `start` and `end` count in the text around it. */
struct lone_match {
    size_t start;
    size_t end;
    size_t pattern;
    uint64_t column; /* in bytes, from 1 */
};

/* As events_add_copy, for such a match. `around` holds it and its excerpt, and `number` is that of
 * its line. */
void events_add_match(struct events *events, const struct lone_match *match,
                      struct text_slice around, uint64_t number);

#endif
