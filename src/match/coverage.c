#include <stdlib.h>

#include "match/compiled.h"

/* A term of the text that is being covered. With both strands, a pattern is seen once its own term
 * or its reverse complement is, and many patterns may share one complement. */
struct term_state {
    uint64_t round; /* in which the next two were set; in any other they count as 0 */
    bool is_seen;
    uint32_t seen_as_forward; /* of the patterns whose complement it is, those seen as themselves */
    uint32_t complement_of;   /* how many such patterns there are */
    uint32_t complement;      /* its own, if it is a pattern's forward term */
};

/* How many of the patterns the current text has shown, and which terms. */
struct coverage {
    const struct matcher *matcher;
    struct finder *finder;
    size_t needed;
    size_t found;
    bool found_empty;
    uint64_t round; /* counts the texts, so that starting another clears nothing */
    struct term_state terms[];
};

struct coverage *coverage_new(const struct matcher *matcher, size_t size)
{
    const size_t count = matcher->info.term_count;
    struct coverage *coverage = calloc(1, sizeof *coverage + count * sizeof *coverage->terms);
    if (coverage == NULL || (coverage->finder = finder_new(matcher, BY_END, size)) == NULL) {
        free(coverage);
        return NULL;
    }
    coverage->matcher = matcher;
    coverage->needed = matcher->has_impossible;
    for (size_t term = 0; term < count && !matcher_is_reverse(matcher, term); term++) {
        const bool is_first = matcher_first_equal(matcher, term) == term;
        coverage->needed += is_first;
        if (is_first && matcher->next_equal != NULL) {
            const size_t complement = matcher_first_equal(matcher, term + count / 2);
            coverage->terms[term].complement = (uint32_t)complement;
            coverage->terms[complement].complement_of++;
        }
    }
    return coverage;
}

void coverage_free(struct coverage *coverage)
{
    if (coverage != NULL) {
        finder_free(coverage->finder);
        free(coverage);
    }
}

void coverage_clear(struct coverage *coverage)
{
    coverage->round++;
    coverage->found = 0;
    coverage->found_empty = false;
}

static struct term_state *state_of(struct coverage *coverage, size_t term)
{
    struct term_state *state = &coverage->terms[term];
    if (state->round != coverage->round) {
        state->round = coverage->round;
        state->is_seen = false;
        state->seen_as_forward = 0;
    }
    return state;
}

/* How many patterns a term that has just been seen adds, on either strand. */
static size_t count_new_patterns(struct coverage *coverage, size_t term)
{
    const struct term_state *state = &coverage->terms[term];
    const size_t as_complement = state->complement_of - state->seen_as_forward;
    if (matcher_is_reverse(coverage->matcher, term)) {
        return as_complement;
    }
    struct term_state *complement = state_of(coverage, state->complement);
    complement->seen_as_forward++;
    return as_complement + !complement->is_seen;
}

static void add_match(struct coverage *coverage, struct span span)
{
    /* The suffixes of a term that has been seen came with it the first time. */
    while (!state_of(coverage, span.term)->is_seen) {
        coverage->terms[span.term].is_seen = true;
        coverage->found +=
            coverage->matcher->next_equal != NULL ? count_new_patterns(coverage, span.term) : 1;
        if (!finder_shorten(coverage->finder, &span)) {
            return;
        }
    }
}

bool coverage_add(struct coverage *coverage, const struct chunk *part)
{
    struct finder *finder = coverage->finder;
    const bool needs_empty = coverage->matcher->info.has_empty;
    if (needs_empty && !coverage->found_empty) {
        coverage->found_empty = finder_has_empty_match(finder, part);
    }
    finder_start(finder, part);
    for (struct span span; coverage->found < coverage->needed && finder_next(finder, &span);) {
        add_match(coverage, span);
    }
    return coverage->found == coverage->needed && coverage->found_empty == needs_empty;
}
