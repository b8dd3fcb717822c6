/* A selector turns chunks into results, in two steps. `scan` looks at one chunk by itself, in any
 * thread. `report` joins what it found to the chunks before, in order, and tells the sink. */
#ifndef SELECT_SELECTOR_H
#define SELECT_SELECTOR_H

#include "input/source.h"
#include "match/coverage.h"
#include "match/finder.h"
#include "search/settings.h"
#include "select/sink.h"

/* What all threads know of a search. It does not change. */
struct plan {
    const struct search_settings *settings;
    const struct query *query;
    struct cut cut;
    uint64_t limit; /* an input needs no more results than this */
};

/* One thread's tools. */
struct workspace {
    struct finder finder;
    struct coverage coverage; /* only for EVERY_IN_LINE */
    uint64_t *marks;          /* a bit for each byte of a chunk */
};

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
 * has as many hits as are needed, or as should be held at once. */
struct findings {
    size_t end;
    bool failed; /* memory ran out */
    struct hit *hits;
    size_t hit_count;
    size_t hit_capacity;
    uint64_t unlisted; /* hits that were only counted */
    size_t line_ends;  /* if they are needed */

    /* For lines. The head finishes a line that may have begun in an earlier chunk, the body is
     * whole lines, and the tail starts another. With no line end in the chunk, all of it
     * is tail. */
    size_t head_end;
    size_t body_begin; /* it leaves out the lines that start outside the range */
    size_t body_end;
    size_t tail_begin;
    bool head_matches;
    bool tail_matches;
    size_t body_lines; /* if the body was only counted */
    size_t lines_before_body;
    bool is_utf8;     /* the body is known to be */
    size_t first_nul; /* `end` if there is none, or it does not matter */

    /* For occurrences. */
    size_t characters; /* if they are needed */
};

/* The search of one input. */
struct visit {
    const struct source *source; /* NULL if the input is one chunk */
    bool binary;                 /* its head has a NUL */
    uint64_t start;              /* the offset of its first chunk */
    struct outcome outcome;
    uint64_t result_end; /* the offset just past its last result */
    bool done;           /* no more chunks are needed */
    const char *error;
};

struct selector {
    void (*scan)(const struct plan *plan, struct workspace *workspace, const struct chunk *chunk,
                 struct findings *findings);
    void (*begin)(struct selector *self, struct visit *visit);
    /* Whether any result of `report` could depend on reading the chunk again. */
    bool (*rereads)(const struct selector *self, const struct findings *findings);
    void (*report)(struct selector *self, struct workspace *workspace, const struct chunk *chunk,
                   const struct findings *findings);
    /* The input has come to its true end. */
    void (*end)(struct selector *self);
    void (*free)(struct selector *self);
    const uint64_t *(*tally)(struct selector *self); /* by pattern; for DETAIL_TALLY */
};

/* NULL if memory runs out. */
struct selector *line_selector_new(const struct plan *plan, struct sink *sink);
struct selector *occurrence_selector_new(const struct plan *plan, struct sink *sink);

/* Empties the findings for a scan of `chunk`, and keeps their memory. */
static inline void findings_reset(struct findings *findings, const struct chunk *chunk)
{
    *findings = (struct findings){
        .end = chunk->end, .hits = findings->hits, .hit_capacity = findings->hit_capacity};
}

static inline bool findings_add(struct findings *findings, struct hit hit)
{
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

static inline bool findings_have_match(const struct findings *findings)
{
    return findings->hit_count > 0 || findings->unlisted > 0 || findings->head_matches ||
           findings->tail_matches;
}

/* Whether a chunk adds anything to the results. */
static inline bool findings_are_eventful(const struct findings *findings, const struct plan *plan)
{
    return findings_have_match(findings) || findings->failed || plan->settings->invert;
}

/* How many hits to hold at once. The rest of a chunk is scanned anew, margin and all, so this grows
 * with the margin. */
static inline size_t plan_most_hits(const struct plan *plan)
{
    return max_size(16384, plan->query->reach / 4);
}

static inline void visit_fail(struct visit *visit, const char *reason)
{
    visit->error = reason;
    visit->done = true;
}

#endif
