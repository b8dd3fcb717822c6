#include <stdlib.h>

#include "match/compiled.h"

struct coverage {
    const struct matcher *matcher;
    struct finder *finder;
    size_t needed;
    size_t found;
    bool needs_empty;
    bool found_empty;
    uint64_t round;
    uint64_t seen_in[]; /* the last round in which each term was seen; then each mirrored pattern */
};

struct coverage *coverage_new(const struct matcher *matcher, size_t size)
{
    const size_t term_count = matcher->info.term_count;
    const bool is_reverse = matcher->next_equal != NULL;
    const size_t count = term_count + (is_reverse ? matcher->first_reverse : 0);
    struct coverage *coverage = calloc(1, sizeof *coverage + count * sizeof *coverage->seen_in);
    if (coverage == NULL || (coverage->finder = finder_new(matcher, BY_END, size)) == NULL) {
        free(coverage);
        return NULL;
    }
    coverage->matcher = matcher;
    coverage->round = 1;
    coverage->needs_empty = matcher->info.has_empty;
    coverage->needed = matcher->has_impossible;
    for (size_t term = 0; term < term_count; term++) {
        coverage->needed += is_reverse ? !matcher_is_reverse(matcher, term)
                                       : matcher_first_equal(matcher, term) == term;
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

/* Either spelling will do for a mirrored pattern. Returns how many a new term adds. */
static size_t add_spellings(struct coverage *coverage, size_t term)
{
    const struct matcher *matcher = coverage->matcher;
    size_t count = 0;
    do {
        uint64_t *seen_in =
            &coverage->seen_in[matcher->info.term_count + matcher_pattern(matcher, term)];
        count += *seen_in != coverage->round;
        *seen_in = coverage->round;
    } while (matcher_next_equal(matcher, &term));
    return count;
}

static void add_match(struct coverage *coverage, struct span span)
{
    /* The suffixes of a term that has been seen came with it the first time. */
    while (coverage->seen_in[span.term] != coverage->round) {
        coverage->seen_in[span.term] = coverage->round;
        coverage->found +=
            coverage->matcher->next_equal != NULL ? add_spellings(coverage, span.term) : 1;
        if (!finder_shorten(coverage->finder, &span)) {
            return;
        }
    }
}

bool coverage_add(struct coverage *coverage, const struct chunk *chunk)
{
    struct finder *finder = coverage->finder;
    finder_start(finder, chunk);
    if (coverage->needs_empty && !coverage->found_empty) {
        coverage->found_empty = finder_find_empty(finder, chunk->begin) < chunk->end;
    }
    for (struct span span; coverage->found < coverage->needed && finder_next(finder, &span);) {
        add_match(coverage, span);
    }
    return coverage->found == coverage->needed && coverage->found_empty == coverage->needs_empty;
}
