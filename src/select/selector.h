/* A selector turns chunks into events, in two steps. `scan` looks at one chunk by itself, in any
 * thread. `join` relates what it found to the chunks before, in order, and lists the events. */
#ifndef SELECT_SELECTOR_H
#define SELECT_SELECTOR_H

#include "input/source.h"
#include "match/tally.h"
#include "select/binary.h"
#include "select/events.h"

/* A line that has a match, with its line end; or a match. */
struct hit {
    size_t start;
    size_t end;
    union {
        size_t lines_before; /* in the chunk */
        size_t term;
    };
};

/* What a scan found in the bytes [chunk->begin, end). It stops short of the chunk's own end when it
 * has as many hits as are needed, or as should be held at once. Each kind of selector has a larger
 * struct that begins with this one. */
struct findings {
    size_t end;
    bool is_eventful; /* the chunk may add to the results */
    bool failed;      /* memory ran out */
    struct hit *hits;
    size_t hit_count;
    size_t hit_capacity;
    uint64_t unlisted; /* hits that were only counted */
};

/* The search of one input, as far as `join` has come. */
struct visit {
    const struct source *source; /* NULL if the input is one chunk */
    uint64_t start;              /* the offset of its first chunk */
    struct binary_state binary;
    uint64_t count;      /* of selected lines, or of occurrences */
    uint64_t result_end; /* the offset just past the last */
    bool has_opened;     /* the sink has been told that results follow */
    bool met_binary;     /* a line was selected in binary data */
    bool done;           /* no more chunks are needed */
    const char *error;
    bool is_malformed;         /* the error is about the text, and not about reading it */
    const struct shape *shape; /* of a table that has rows, or NULL */
};

/* One thread's selector, for one input at a time. Each kind has a larger struct that begins with
 * this one. */
struct selector {
    const struct selector_kind *kind;
    const struct plan *plan;
    struct visit visit;
    struct term_count *tally; /* over all its inputs, for DETAIL_TALLY; its thread's */
};

struct selector_kind {
    size_t size;
    size_t findings_size;
    /* Prepares a zeroed selector. `release` follows even if that fails for want of memory. These
     * three may be NULL. */
    bool (*init)(struct selector *self);
    void (*release)(struct selector *self);
    void (*release_findings)(struct findings *findings);
    /* It runs beside `join`, so it may read only what that has published. For a chunk that is all
     * of its input, it comes before `begin`. */
    void (*scan)(const struct selector *self, struct toolkit *toolkit, const struct chunk *chunk,
                 struct findings *findings);
    void (*begin)(struct selector *self);
    void (*join)(struct selector *self, const struct chunk *chunk, const struct findings *findings,
                 struct events *events);
    /* So many NULs were skipped, between two long runs of them. NULL where the plan skips none. */
    void (*skip_nuls)(struct selector *self, uint64_t count);
    /* Live input has fallen silent, or any input has come to its true end. Both may be NULL. */
    void (*pause)(struct selector *self, struct events *events);
    void (*end)(struct selector *self, struct events *events);
};

/* These two return NULL if memory runs out. */
struct selector *selector_new(const struct selector_kind *kind, const struct plan *plan,
                              struct term_count *tally);
struct findings *findings_new(const struct selector_kind *kind);
void selector_free(struct selector *selector);
void findings_free(const struct selector_kind *kind, struct findings *findings);

/* Starts on an input, whose first chunk will begin at `start`. It may be done at once. */
void selector_begin(struct selector *selector, const struct source *source, kmp_bytes head,
                    uint64_t start);

/* Joins a scanned chunk. Where the findings stop short of its end, this scans and joins the rest
 * too. Returns how many of its bytes were needed. */
size_t selector_join(struct selector *selector, const struct chunk *chunk,
                     struct findings *findings, struct events *events);
void selector_pause(struct selector *selector, struct events *events);
void selector_end(struct selector *selector, struct events *events);

/* Tells the sink that results follow, unless that has been done for this input. */
static inline void visit_open(struct visit *visit, struct events *events)
{
    if (!visit->has_opened) {
        events_add(events, EVENT_OPEN, (struct run){0}, 0);
        visit->has_opened = true;
    }
}

/* The one way for text that is not selected to reach the output, if the selection passes it
 * through. `line` is the number of its first line. It is copied unless it `stays` until it is
 * rendered. */
static inline void selector_pass(struct selector *selector, struct events *events, struct run text,
                                 uint64_t line, bool stays)
{
    if (selector->plan->selection.rewriting.passes_through && text.length > 0) {
        visit_open(&selector->visit, events);
        (stays ? events_add : events_add_copy)(events, EVENT_UNSELECTED, text, line);
    }
}

/* Empties the findings for a scan of `chunk`, and keeps their memory. */
static inline void findings_reset(struct findings *findings, const struct chunk *chunk)
{
    *findings = (struct findings){
        .end = chunk->end, .hits = findings->hits, .hit_capacity = findings->hit_capacity};
}

static inline bool findings_add(struct findings *findings, struct hit hit)
{
    assert(hit.start <= hit.end);
    if (findings->hit_count == findings->hit_capacity) {
        struct hit *hits =
            array_reserve(findings->hits, &findings->hit_capacity, findings->hit_count, sizeof hit);
        if (hits == NULL) {
            findings->failed = true;
            return false;
        }
        findings->hits = hits;
    }
    findings->hits[findings->hit_count++] = hit;
    return true;
}

static inline void visit_fail(struct visit *visit, const char *reason)
{
    visit->error = reason;
    visit->done = true;
}

/* Ends the visit with no results, if the binary rule says so of what has been seen. */
static inline void visit_skip_if_binary(struct visit *visit, const struct selection *selection)
{
    if (!visit->done && binary_skips_input(&visit->binary, selection)) {
        visit->count = 0;
        visit->done = true;
    }
}

/* Counts a selected line that ends at `end`. Returns false if the binary rule hides it, which ends
 * the visit. */
static inline bool visit_count(struct visit *visit, const struct selection *selection, uint64_t end)
{
    visit->count++;
    visit->result_end = end;
    if (end <= visit->binary.from) {
        return true;
    }
    visit->met_binary = selection->binary != BINARY_SKIP;
    visit->count = visit->met_binary ? visit->count : 0;
    visit->done = true;
    return false;
}

#endif
