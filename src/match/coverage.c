#include "match/coverage.h"

#include <stdlib.h>

bool coverage_init(struct coverage *coverage, const struct query *query, size_t size)
{
    *coverage = (struct coverage){.round = 1, .needed = query->has_impossible};
    for (size_t term = 0; term < query->term_count; term++) {
        coverage->needed += query_canonical_term(query, term) == term;
    }
    coverage->seen_in = calloc(query->term_count + 1, sizeof *coverage->seen_in);
    return finder_init(&coverage->finder, query, BY_END, size) && coverage->seen_in != NULL;
}

void coverage_free(struct coverage *coverage)
{
    finder_free(&coverage->finder);
    free(coverage->seen_in);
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
        if (!finder_shorten(&coverage->finder, &span)) {
            return;
        }
    }
}

void coverage_add(struct coverage *coverage, const struct chunk *chunk)
{
    struct finder *finder = &coverage->finder;
    finder_start(finder, chunk);
    if (finder->query->has_empty && !coverage->found_empty) {
        coverage->found_empty = finder_find_empty(finder, chunk->begin) < chunk->end;
    }
    for (struct span span; coverage->found < coverage->needed && finder_next(finder, &span);) {
        add_match(coverage, span);
    }
}

bool coverage_is_complete(const struct coverage *coverage)
{
    return coverage->found == coverage->needed &&
           coverage->found_empty == coverage->finder.query->has_empty;
}
