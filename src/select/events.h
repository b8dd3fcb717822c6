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
    EVENT_MATCH,   /* a match in a line that was not kept; see events_add_match */
    /* A selected line whose matches the selector has already found comes as several events: the
     * line with its number, then each match, then the line's end. */
    EVENT_LINE_START,
    EVENT_LINE_MATCH,
    EVENT_LINE_END,
    EVENT_OCCURRENCE, /* a match that is listed by itself, with its term */
    EVENT_UNSELECTED, /* text that passes through, with the number of its first line */
};

/* What rendering asks of a selector whose lines are records, and whose matches lie in their values.
 */
struct record_renderer {
    /* These two work as line_matches_start and line_matches_next do, with offsets in the record. If
     * the record is printed with replacements, each value that has matches counts as one match.
     * Both set `failed` if memory runs out. */
    struct line_matches (*start_matches)(struct record_renderer *self, struct finder *finder,
                                         const struct line *record);
    bool (*next_match)(struct record_renderer *self, struct line_matches *matches,
                       struct line_match *match);
    /* Changes the occurrence's start and end from offsets in the projection to positions in the
     * input or in a sequence, and fills in its line and any id. It may set `failed` too. */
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
    bool is_utf8; /* false if the text is not known to be */
    uint8_t form; /* of an occurrence */
};

/* The list of one chunk, and all that rendering it needs. */
struct events {
    struct event *items;
    size_t count;
    size_t capacity;
    struct buffer copies; /* of text that would not last; it never grows, as events point into it */
    struct line_counter counter;
    struct chunk dense;          /* whole lines of the chunk, if many have matches; or else empty */
    struct line_matches matches; /* of the line that is being rendered */
    struct line started; /* by the latest EVENT_LINE_START, and how far it has been printed */
    struct line_cursor started_cursor;
    /* Owned. The selector of records makes it on first need, and it is NULL for lines. */
    struct record_renderer *records;
    bool failed;     /* memory ran out while they were rendered */
    bool overflowed; /* some had to be rendered before the last was added */

    /* Where the events go. These pointers are borrowed. Whichever thread adds or renders events
     * first sets `scratch` to its own. */
    const struct plan *plan;
    const struct sink *sink;
    const struct printer *printer;
    struct scratch *scratch;
    struct output_counts counts;
};

/* Makes room for `capacity` events, and for copies of `text_size` bytes. Returns false if memory
 * runs out. Call events_free in either case. */
bool events_init(struct events *events, const struct plan *plan, const struct sink *sink,
                 size_t capacity, size_t text_size);
void events_free(struct events *events);

/* Gives the events to the sink, and empties the list. */
void events_render(struct events *events);

/* Whether rendering would withhold this line, or one of its matches. */
bool events_would_withhold(const struct events *events, struct text_slice line);

/* Lists an event, after rendering the list if it is full. The text must stay as it is until the
 * event is rendered. */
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

/* A match in a line that was not kept, as when -o searches a very long one. `start` and `end` are
 * offsets in the text `around` it. */
struct lone_match {
    size_t start;
    size_t end;
    size_t pattern;
    uint64_t column; /* in bytes, from 1 */
};

/* As events_add_copy, for a lone match. `around` holds the match and its excerpt, and `number` is
 * the number of its line. */
void events_add_match(struct events *events, const struct lone_match *match,
                      struct text_slice around, uint64_t number);

#endif
