/* A selector turns chunks into events, in two steps. `scan` looks at one chunk by itself, in any
 * thread. `join` relates what the scan found to the chunks before, in order, and lists the events.
 *
 *     selector_begin(selector, name, source, head, 0);
 *     while (!selector->state.done && there is another chunk) {
 *         selector->kind->scan(selector, scratch, &chunk, scanned);
 *         selector_join(selector, &chunk, scanned, events);
 *         events_render(events);
 *     }
 *     selector_end(selector, events);
 *     events_render(events);
 *
 * Events point into the chunk, so its text must last until they are rendered. The outcome is in
 * `selector->state`, until the next selector_begin. */
#ifndef SELECT_SELECTOR_H
#define SELECT_SELECTOR_H

#include <errno.h>

#include "input/source.h"
#include "select/binary.h"
#include "select/events.h"

/* A line that has a match, with its line end, or a match by itself. Offsets count from the start of
 * the chunk's text. */
struct hit {
    size_t start;
    size_t end;
    union {
        size_t lines_before; /* for a line: how many come before it in the chunk */
        struct {
            uint32_t term;
            enum form form;
        };
    };
};

/* What a scan found in the bytes [chunk->begin, end). A scan stops short of the chunk's own end
 * once it has all the hits that are needed, or the plan's `most_hits`. A kind of selector may have
 * a larger struct that begins with this one. */
struct scan_result {
    size_t end;
    bool needs_join;  /* the chunk may add to the results */
    bool failed;      /* memory ran out */
    struct hit *hits; /* owned, and reused by the next scan */
    size_t hit_count;
    size_t hit_capacity;
    uint64_t unlisted_count;   /* hits that were only counted */
    size_t first_nul;          /* `end` or more if there is no NUL, or none matters */
    struct text_counts counts; /* of the bytes that were scanned, if positions need them */
};

/* The search of one input, as far as `join` has come. */
struct input_state {
    /* These two belong to the caller of selector_begin, and last until the input has been searched
     * and its events rendered. `source` is NULL if the input is one chunk. */
    const char *name;
    const struct source *source;
    uint64_t start; /* the offset of its first chunk */
    struct binary_state binary;
    uint64_t count;      /* of selected lines, or of occurrences */
    uint64_t result_end; /* the offset just past the last of those */
    bool has_opened;     /* the sink has been told that results follow */
    bool met_binary;     /* a line was selected in binary data */
    bool exposes_secret; /* a header holds a secret, and headers are never redacted */
    bool done;           /* no more chunks are needed */
    /* Why the search failed, or NULL. The string is a constant or strerror's, or lies in the
     * selector or the source. So print or copy it before the next selector_begin, and before the
     * source is closed. Nobody frees it. */
    const char *error;
    bool is_malformed; /* the error is about the text, and not about reading it */
    /* How the input's records are written, or NULL while that is unknown. The selector of records
     * owns it. A later layout may take its place here, but each one stays valid until the next
     * selector_begin or selector_free, so events that wait to be rendered can use theirs. */
    const struct layout *layout;
    struct record_hints record_hints;
};

/* One thread's selector, for one input at a time. Each kind has a larger struct that begins with
 * this one. */
struct selector {
    const struct selector_kind *kind;
    const struct plan *plan; /* it outlives the selector */
    struct input_state state;
    struct events *events;    /* the caller's; valid only during a join, a pause or an end */
    struct term_count *tally; /* the worker's, over all inputs; NULL unless DETAIL_TALLY */
};

/* The methods of a kind of selector, and the sizes of its two structs. */
struct selector_kind {
    size_t size;
    size_t result_size;
    /* Prepares the kind's own fields, which are zeroed. Returns false if memory runs out. `release`
     * is called later in either case. */
    bool (*init)(struct selector *self);
    void (*release)(struct selector *self);
    /* Frees what the kind's larger scan_result owns. It may be NULL. */
    void (*free_result)(struct scan_result *scanned);
    /* Other threads may be in `join` meanwhile, so a scan may read only what the selector publishes
     * for scans. A chunk that is all of its input is scanned before `begin`. */
    void (*scan)(const struct selector *self, struct scratch *scratch, const struct chunk *chunk,
                 struct scan_result *scanned);
    void (*begin)(struct selector *self);
    void (*join)(struct selector *self, const struct chunk *chunk, struct scan_result *scanned);
    /* Accounts for `count` NULs of a sparse file that were skipped before the next chunk. The text
     * on both sides of them is a long run of NULs too. NULL if the kind's plans never skip
     * holes. */
    void (*skip_nuls)(struct selector *self, uint64_t count);
    /* `pause` says that a pipe has no more text for now, and `end` that the input is over. Either
     * may be NULL. */
    void (*pause)(struct selector *self);
    void (*end)(struct selector *self);
};

extern const struct selector_kind line_selector;
extern const struct selector_kind occurrence_selector;
extern const struct selector_kind record_selector;
extern const struct selector_kind redacted_line_selector;

/* The scan of occurrence_selector. The selector of records also runs it on values, and the selector
 * of redacted lines on its text. */
void occurrence_scan(const struct plan *plan, struct scratch *scratch, const struct chunk *chunk,
                     struct scan_result *scanned);

/* These two return NULL if memory runs out. */
struct selector *selector_new(const struct selector_kind *kind, const struct plan *plan,
                              struct term_count *tally);
struct scan_result *scan_result_new(const struct selector_kind *kind);
void selector_free(struct selector *selector);
void scan_result_free(const struct selector_kind *kind, struct scan_result *scanned);

/* Starts on an input, whose first chunk will begin at offset `start`. `name` and `source` are kept,
 * and `head` is read only during the call. `state.done` may be true at once, as under -m 0. */
void selector_begin(struct selector *selector, const char *name, const struct source *source,
                    kmp_bytes head, uint64_t start);

/* Joins a scanned chunk. If the scan stopped short of the chunk's end, this renders the events so
 * far, and scans and joins the rest too. Returns how many of the chunk's bytes were needed. */
size_t selector_join(struct selector *selector, const struct chunk *chunk,
                     struct scan_result *scanned, struct events *events);
void selector_pause(struct selector *selector, struct events *events);
void selector_end(struct selector *selector, struct events *events);

/* When redacting, notes whether a header, with anything above it, holds a secret. */
void selector_check_header(struct selector *selector, struct text_slice header);

/* Tells the sink that results follow, unless that has been done for this input. */
static inline void selector_open(struct selector *selector)
{
    if (!selector->state.has_opened) {
        events_add(selector->events, EVENT_OPEN, (struct text_slice){0}, 0);
        selector->state.has_opened = true;
    }
}

/* Lists a match by itself. The text is not copied, so it must last until the event is rendered. */
static inline void selector_emit_occurrence(struct selector *selector, struct text_slice text,
                                            struct span span)
{
    struct events *events = selector->events;
    selector_open(selector);
    events_add(events, EVENT_OCCURRENCE, text, span.term);
    events->items[events->count - 1].form = (uint8_t)span.form;
}

/* Lists a result. `stays` promises that the text lasts until the event is rendered, as the chunk's
 * own text does. Other text is copied, or rendered at once. */
static inline void selector_emit(struct selector *selector, enum event_kind kind,
                                 struct text_slice text, uint64_t number, bool stays)
{
    selector_open(selector);
    (stays ? events_add : events_add_copy)(selector->events, kind, text, number);
}

/* Lists text that is not selected, if such text passes through, as under --passthru. `line` is the
 * number of its first line, and `stays` is as for selector_emit. */
static inline void selector_pass(struct selector *selector, struct text_slice text, uint64_t line,
                                 bool stays)
{
    if (selector->plan->rewriting.passes_through && text.length > 0) {
        selector_emit(selector, EVENT_UNSELECTED, text, line, stays);
    }
}

/* Empties a result for a scan of `chunk`, and keeps its memory. */
static inline void scan_result_reset(struct scan_result *scanned, const struct chunk *chunk)
{
    *scanned = (struct scan_result){.end = chunk->end,
                                    .first_nul = chunk->end,
                                    .hits = scanned->hits,
                                    .hit_capacity = scanned->hit_capacity};
}

static inline bool scan_result_add(struct scan_result *scanned, struct hit hit)
{
    assert(hit.start <= hit.end);
    if (!ARRAY_APPEND(scanned->hits, scanned->hit_count, scanned->hit_capacity, hit)) {
        scanned->failed = true;
    }
    return !scanned->failed;
}

/* Ends the search of the input with an error, unless `reason` is NULL. The string is not copied, so
 * it must last as long as `state.error` does. */
static inline void selector_fail(struct selector *selector, const char *reason)
{
    if (reason != NULL) {
        selector->state.error = reason;
        selector->state.done = true;
    }
}

/* Ends the search with the error for ENOMEM unless `sufficed` is true. Returns `sufficed`. */
static inline bool selector_check_memory(struct selector *selector, bool sufficed)
{
    selector_fail(selector, sufficed ? NULL : strerror(ENOMEM));
    return sufficed;
}

/* Ends the search with no results if -I is in force and the input has turned out to be binary. */
static inline void selector_skip_if_binary(struct selector *selector)
{
    struct input_state *state = &selector->state;
    if (!state->done && binary_skips_input(&state->binary, &selector->plan->selection)) {
        state->count = 0;
        state->done = true;
    }
}

/* Counts a selected line that ends at `end`. Returns false if the binary rule hides it, which ends
 * the search. */
static inline bool selector_count(struct selector *selector, uint64_t end)
{
    struct input_state *state = &selector->state;
    state->count++;
    state->result_end = end;
    if (end <= state->binary.from) {
        return true;
    }
    state->met_binary = selector->plan->selection.binary != BINARY_SKIP;
    if (!state->met_binary) { /* under -I, the earlier lines do not count either */
        state->count = 0;
    }
    state->done = true;
    return false;
}

#endif
