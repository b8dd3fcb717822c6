/* A selector turns chunks into events, in two steps. `scan` looks at one chunk by itself, in any
 * thread. `join` relates what it found to the chunks before, in order, and lists the events. */
#ifndef SELECT_SELECTOR_H
#define SELECT_SELECTOR_H

#include <errno.h>

#include "input/source.h"
#include "select/binary.h"
#include "select/events.h"

/* A line that has a match, with its line end; or a match. */
struct hit {
    size_t start;
    size_t end;
    union {
        size_t lines_before; /* in the chunk */
        struct {
            uint32_t term;
            enum form form;
        };
    };
};

/* What a scan found in the bytes [chunk->begin, end). It stops short of the chunk's own end when it
 * has as many hits as are needed, or as should be held at once. A kind of selector may have a
 * larger struct that begins with this one. */
struct scan_result {
    size_t end;
    bool needs_join; /* the chunk may add to the results */
    bool failed;     /* memory ran out */
    struct hit *hits;
    size_t hit_count;
    size_t hit_capacity;
    uint64_t unlisted_count;   /* hits that were only counted */
    size_t first_nul;          /* `end` or more if there is none, or it does not matter */
    struct text_counts counts; /* of the bytes that were scanned, if positions need them */
};

/* The search of one input, as far as `join` has come. */
struct input_state {
    const char *name;
    const struct source *source; /* NULL if the input is one chunk */
    uint64_t start;              /* the offset of its first chunk */
    struct binary_state binary;
    uint64_t count;      /* of selected lines, or of occurrences */
    uint64_t result_end; /* the offset just past the last */
    bool has_opened;     /* the sink has been told that results follow */
    bool met_binary;     /* a line was selected in binary data */
    bool exposes_secret; /* in a header, which is never changed */
    bool done;           /* no more chunks are needed */
    const char *error;
    bool is_malformed;           /* the error is about the text, and not about reading it */
    const struct layout *layout; /* of its records, once that is known */
    struct record_hints record_hints;
};

/* One thread's selector, for one input at a time. Each kind has a larger struct that begins with
 * this one. */
struct selector {
    const struct selector_kind *kind;
    const struct plan *plan;
    struct input_state state;
    struct events *events;    /* of the chunk that is being joined */
    struct term_count *tally; /* over all its inputs, for DETAIL_TALLY; its thread's */
};

/* The methods of a kind of selector, and the sizes of its two structs. */
struct selector_kind {
    size_t size;
    size_t result_size;
    /* Prepares a zeroed selector. `release` follows even if that fails for want of memory. */
    bool (*init)(struct selector *self);
    void (*release)(struct selector *self);
    void (*free_result)(struct scan_result *scanned); /* or NULL */
    /* It runs beside `join`, so it may read only what that has published. For a chunk that is all
     * of its input, it comes before `begin`. */
    void (*scan)(const struct selector *self, struct scratch *scratch, const struct chunk *chunk,
                 struct scan_result *scanned);
    void (*begin)(struct selector *self);
    void (*join)(struct selector *self, const struct chunk *chunk, struct scan_result *scanned);
    /* So many NULs were skipped, between two long runs of them. NULL where the plan skips none. */
    void (*skip_nuls)(struct selector *self, uint64_t count);
    /* A pipe has no more text for now, or the input is over. Both may be NULL. */
    void (*pause)(struct selector *self);
    void (*end)(struct selector *self);
};

extern const struct selector_kind line_selector;
extern const struct selector_kind occurrence_selector;
extern const struct selector_kind record_selector;
extern const struct selector_kind redacted_line_selector;

/* The scan of occurrence_selector, which records use on their values and redacted lines on
 * their text. */
void occurrence_scan(const struct plan *plan, struct scratch *scratch, const struct chunk *chunk,
                     struct scan_result *scanned);

/* These two return NULL if memory runs out. */
struct selector *selector_new(const struct selector_kind *kind, const struct plan *plan,
                              struct term_count *tally);
struct scan_result *scan_result_new(const struct selector_kind *kind);
void selector_free(struct selector *selector);
void scan_result_free(const struct selector_kind *kind, struct scan_result *scanned);

/* Starts on an input, whose first chunk will begin at `start`. It may be done at once. */
void selector_begin(struct selector *selector, const char *name, const struct source *source,
                    kmp_bytes head, uint64_t start);

/* Joins a scanned chunk. Where the scan stopped short of its end, this scans and joins the rest
 * too. Returns how many of its bytes were needed. */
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

/* Lists a match by itself. Its text stays until it is rendered. */
static inline void selector_emit_occurrence(struct selector *selector, struct text_slice text,
                                            struct span span)
{
    struct events *events = selector->events;
    selector_open(selector);
    events_add(events, EVENT_OCCURRENCE, text, span.term);
    events->items[events->count - 1].form = (uint8_t)span.form;
}

/* Lists a result. Its text is copied unless it `stays` until it is rendered. */
static inline void selector_emit(struct selector *selector, enum event_kind kind,
                                 struct text_slice text, uint64_t number, bool stays)
{
    selector_open(selector);
    (stays ? events_add : events_add_copy)(selector->events, kind, text, number);
}

/* The one way for text that is not selected to reach the output, if the selection passes it
 * through. `line` is the number of its first line. */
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

/* Ends the search of the input with an error, unless `reason` is NULL. */
static inline void selector_fail(struct selector *selector, const char *reason)
{
    if (reason != NULL) {
        selector->state.error = reason;
        selector->state.done = true;
    }
}

/* The same if memory has not `sufficed`, which it returns. */
static inline bool selector_check_memory(struct selector *selector, bool sufficed)
{
    selector_fail(selector, sufficed ? NULL : strerror(ENOMEM));
    return sufficed;
}

/* Ends the search with no results, if the binary rule says so of what has been seen. */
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
    state->count = state->met_binary ? state->count : 0;
    state->done = true;
    return false;
}

#endif
