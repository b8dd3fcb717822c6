/* What follows from a selection and a matcher together: the order of matches, and the size and
 * margins of chunks. Threads share a plan, and it does not change. */
#ifndef SELECT_PLAN_H
#define SELECT_PLAN_H

#include "match/matcher.h"
#include "select/selection.h"

/* How many hits a scan lists before it stops short, unless patterns are very long. More would take
 * more memory for each job, and fewer would leave more of a dense chunk to be scanned in the
 * join. */
enum { USUAL_MOST_HITS = 8192 };

/* A selection and a matcher, with what follows from them. The matchers must outlive it. */
struct plan {
    const struct selection selection;
    const struct matcher *const matcher;
    const struct matcher *const exclusions; /* whose match drops a line or a record; or NULL */
    const struct matcher_info info;         /* of `matcher` */

    struct rewriting rewriting; /* the selection's, or none if no result is printed */
    /* Of the input's lines. For records the matcher has other ends, since it searches values. */
    struct line_ends ends;
    size_t max_span;                /* the longer of the two matchers' */
    bool is_costly;                 /* the search is slower than memory or a pipe delivers text */
    enum order order;               /* in which chunks are scanned */
    struct chunking chunking;       /* that a finder needs */
    struct chunking input_chunking; /* the same, but records need no margins */
    bool counts_lines;    /* scans count line ends; records are numbered from their index */
    bool only_counts;     /* hits are counted, and not listed */
    uint64_t limit;       /* an input needs no more results than this */
    size_t most_hits;     /* that a scan lists at once */
    bool filters_records; /* it pays to search the raw text before copying out fields */
    bool term_bytes[256]; /* which bytes a match may hold; set only if `filters_records` */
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

/* Returns false if memory runs out. Call scratch_free in either case. A zeroed scratch may be freed
 * too. */
bool scratch_init(struct scratch *scratch, const struct plan *plan);
void scratch_free(struct scratch *scratch);

/* Makes `filter` if there is none yet. A plan that does not filter records needs one only to search
 * a record that may be misread. Making it may build the automaton, so that is put off until then.
 * Returns false if memory runs out. */
bool scratch_make_filter(struct scratch *scratch, const struct plan *plan);

/* Whether a pattern of --not matches in the bytes that `text` owns. Those are a line, part of one,
 * or some values of a record. */
static inline bool scratch_excludes(const struct scratch *scratch, struct chunk text)
{
    if (scratch->exclusions == NULL || text.begin == text.end) {
        return false;
    }
    finder_start(scratch->exclusions, &text);
    return finder_next_line(scratch->exclusions, text.begin) != SIZE_MAX;
}

/* Some bytes of an input, and their offset in it. A slice does not own its text. */
struct text_slice {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    bool is_utf8; /* false if it is not known to be */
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

/* How far the line number advances over [from, to). A NUL may end a line of a binary file, but only
 * the terminator begins a new number. */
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
