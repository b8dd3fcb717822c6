/* What follows from a selection and a matcher together: the order of matches, and the size and
 * margins of chunks. Threads share a plan, and it does not change. */
#ifndef SELECT_PLAN_H
#define SELECT_PLAN_H

#include "match/matcher.h"
#include "select/selection.h"

enum { USUAL_MOST_HITS = 8192 };

/* A selection and a matcher, with what follows from them. The matchers must outlive it. */
struct plan {
    const struct selection selection;
    const struct matcher *const matcher;
    const struct matcher *const exclusions; /* whose match drops a line or a record; or NULL */
    const struct matcher_info info;         /* of `matcher` */

    struct rewriting rewriting;     /* the selection's, or none if no result is printed */
    struct line_ends ends;          /* of the input's lines; the matcher's may be those of values */
    size_t max_span;                /* the longer of the two matchers' */
    bool is_costly;                 /* the search is slower than memory or a pipe delivers text */
    enum order order;               /* in which chunks are scanned */
    struct chunking chunking;       /* that a finder needs */
    struct chunking input_chunking; /* the same, but records need no margins */
    bool counts_lines;    /* scans count lines for their numbers; those of records need not */
    bool only_counts;     /* hits are counted, and not listed */
    uint64_t limit;       /* an input needs no more results than this */
    size_t most_hits;     /* that a scan lists at once */
    bool filters_records; /* it pays to search their own text first */
    bool term_bytes[256]; /* which bytes a match may hold, if it does */
};

/* Whether the matcher must be able to find matches by start. */
bool selection_needs_starts(const struct selection *selection);

struct plan plan_make(const struct selection *selection, const struct matcher *matcher,
                      const struct matcher *exclusions, size_t chunk_size);

/* The offset in an input before which nothing can affect the results. */
uint64_t plan_first_offset(const struct plan *plan);

/* What one thread needs to search chunks by a plan. */
struct scratch {
    struct finder *finder;      /* in the plan's order */
    struct finder *line_finder; /* by start, if the sink may want the matches in a line */
    struct finder *filter;      /* by end, for the text of records; or NULL */
    struct finder *exclusions;  /* by end, if the plan has those */
    struct seen_patterns *seen; /* for ALL_IN_LINE */
};

/* It must be freed even on failure, and may be freed if it is zeroed. */
bool scratch_init(struct scratch *scratch, const struct plan *plan);
void scratch_free(struct scratch *scratch);

/* Makes `filter`, if there is none. Unless the plan filters records, that is put off until a misfit
 * needs it, since it may have to build the automaton. Returns false if memory runs out. */
bool scratch_make_filter(struct scratch *scratch, const struct plan *plan);

/* Whether one of the plan's exclusions matches in what `text` owns of a line, or of some values. */
static inline bool scratch_excludes(const struct scratch *scratch, struct chunk text)
{
    if (scratch->exclusions == NULL || text.begin == text.end) {
        return false;
    }
    finder_start(scratch->exclusions, &text);
    return finder_next_line(scratch->exclusions, text.begin) != SIZE_MAX;
}

/* Some bytes of an input, and where they are in it. */
struct text_slice {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    bool is_utf8; /* known to be */
};

/* All of a chunk's text, so that offsets in the chunk are offsets in the slice. */
static inline struct text_slice slice_of(const struct chunk *chunk)
{
    return (struct text_slice){chunk->text, chunk->length, chunk->offset, false};
}

static inline struct text_slice subslice(struct text_slice text, size_t from, size_t to)
{
    return (struct text_slice){text.text + from, to - from, text.offset + from, text.is_utf8};
}

/* The offset just past the line of `text` that holds `at`, but no more than `limit`. */
static inline size_t end_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                 size_t limit)
{
    const size_t end = at + plan->info.kernels->find_end(text + at, limit - at, plan->ends);
    return end + (end < limit);
}

/* The start of the line of `text` that holds `at`, but no less than `limit`. */
static inline size_t start_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                   size_t limit)
{
    return limit + plan->info.kernels->find_start(text + limit, at - limit, plan->ends);
}

/* A NUL may end a line, but it does not begin a new number. */
static inline size_t count_line_numbers(const struct plan *plan, const uint8_t *text, size_t from,
                                        size_t to)
{
    const uint8_t terminator = plan->ends.terminator;
    return plan->info.kernels->count_ends(text + from, to - from,
                                          (struct line_ends){terminator, terminator});
}

static inline size_t count_line_ends(const struct plan *plan, const uint8_t *text, size_t from,
                                     size_t to)
{
    return plan->info.kernels->count_ends(text + from, to - from, plan->ends);
}

#endif
