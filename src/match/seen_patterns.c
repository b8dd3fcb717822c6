#include <stdlib.h>

#include "match/compiled.h"

/* A term of the text that is being covered. With both strands, a pattern is seen once its own term
 * or a reverse complement is, and many patterns may share one complement. */
struct seen_term {
    uint64_t round; /* in which the next three were set; in any other they count as 0 */
    bool is_seen;
    bool is_seen_as_complement;
    uint32_t seen_as_forward; /* of the patterns whose complement it is, those seen as themselves */
    uint32_t complement_of;   /* how many such patterns there are */
    uint32_t complement;      /* its own, if it is a pattern's forward term */
    uint32_t stands_for;      /* itself; but a pattern's second complement counts as its first */
};

/* How many of the patterns the current text has shown, and which terms. */
struct seen_patterns {
    const struct matcher *matcher;
    struct finder *finder;
    size_t needed;
    size_t found;
    bool found_empty;
    uint64_t round; /* counts the texts, so that starting another clears nothing */
    struct seen_term terms[];
};

static void link_complements(struct seen_patterns *seen)
{
    const struct matcher *matcher = seen->matcher;
    const size_t count = matcher->info.term_count;
    for (size_t term = 0; term < count; term++) {
        seen->terms[term].stands_for = (uint32_t)term;
    }
    for (size_t forward = 0, term = matcher->first_reverse; term < count; forward++) {
        const uint32_t complement = (uint32_t)matcher_first_equal(matcher, term++);
        if (matcher_first_equal(matcher, forward) == forward) {
            seen->terms[forward].complement = complement;
            seen->terms[complement].complement_of++;
        }
        if (term < count && matcher_pattern(matcher, term) == matcher_pattern(matcher, forward)) {
            seen->terms[matcher_first_equal(matcher, term++)].stands_for = complement;
        }
    }
}

struct seen_patterns *seen_patterns_new(const struct matcher *matcher, size_t size)
{
    const size_t count = matcher->info.term_count;
    struct seen_patterns *seen = calloc(1, sizeof *seen + count * sizeof *seen->terms);
    if (seen == NULL || (seen->finder = finder_new(matcher, BY_END, size)) == NULL) {
        free(seen);
        return NULL;
    }
    seen->matcher = matcher;
    seen->needed = matcher->has_impossible;
    for (size_t term = 0; term < matcher->first_reverse; term++) {
        seen->needed += matcher_first_equal(matcher, term) == term;
    }
    if (matcher->next_equal != NULL) {
        link_complements(seen);
    }
    return seen;
}

void seen_patterns_free(struct seen_patterns *seen)
{
    if (seen != NULL) {
        finder_free(seen->finder);
        free(seen);
    }
}

void seen_patterns_clear(struct seen_patterns *seen)
{
    seen->round++;
    seen->found = 0;
    seen->found_empty = false;
}

static struct seen_term *state_of(struct seen_patterns *seen, size_t term)
{
    struct seen_term *state = &seen->terms[term];
    if (state->round != seen->round) {
        state->round = seen->round;
        state->is_seen = state->is_seen_as_complement = false;
        state->seen_as_forward = 0;
    }
    return state;
}

/* How many patterns a term that has just been seen adds, on either strand. */
static size_t count_new_patterns(struct seen_patterns *seen, size_t term)
{
    struct seen_term *state = state_of(seen, seen->terms[term].stands_for);
    const size_t as_complement =
        state->is_seen_as_complement ? 0 : state->complement_of - state->seen_as_forward;
    state->is_seen_as_complement = true;
    if (matcher_is_reverse(seen->matcher, term)) {
        return as_complement;
    }
    struct seen_term *complement = state_of(seen, seen->terms[term].complement);
    complement->seen_as_forward++;
    return as_complement + !complement->is_seen_as_complement;
}

static void add_match(struct seen_patterns *seen, struct span span)
{
    /* The suffixes of a term that has been seen came with it the first time. */
    while (!state_of(seen, span.term)->is_seen) {
        seen->terms[span.term].is_seen = true;
        seen->found += seen->matcher->next_equal != NULL ? count_new_patterns(seen, span.term) : 1;
        if (!finder_shorten(seen->finder, &span)) {
            return;
        }
    }
}

bool seen_patterns_add(struct seen_patterns *seen, const struct chunk *part)
{
    struct finder *finder = seen->finder;
    const bool needs_empty = seen->matcher->info.has_empty;
    if (needs_empty && !seen->found_empty) {
        seen->found_empty = finder_has_empty_match(finder, part);
    }
    finder_start(finder, part);
    for (struct span span; seen->found < seen->needed && finder_next(finder, &span);) {
        add_match(seen, span);
    }
    return seen->found == seen->needed && seen->found_empty == needs_empty;
}
