#include "match/coverage.h"

#include <stdlib.h>

#include "match/compiled.h"

struct coverage {
    struct finder *finder;
    size_t needed;
    size_t found;
    bool needs_empty;
    bool found_empty;
    uint64_t round;
    uint64_t seen_in[]; /* the last round in which each term was seen */
};

struct coverage *coverage_new(const struct matcher *matcher, size_t size)
{
    const size_t term_count = matcher->facts.term_count;
    struct coverage *coverage =
        calloc(1, sizeof *coverage + term_count * sizeof *coverage->seen_in);
    if (coverage == NULL || (coverage->finder = finder_new(matcher, BY_END, size)) == NULL) {
        free(coverage);
        return NULL;
    }
    coverage->round = 1;
    coverage->needs_empty = matcher->facts.has_empty;
    coverage->needed = matcher->has_impossible;
    for (size_t term = 0; term < term_count; term++) {
        coverage->needed += matcher_canonical_term(matcher, term) == term;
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

static void add_match(struct coverage *coverage, struct span span)
{
    /* The suffixes of a term that has been seen came with it the first time. */
    while (coverage->seen_in[span.term] != coverage->round) {
        coverage->seen_in[span.term] = coverage->round;
        coverage->found++;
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
