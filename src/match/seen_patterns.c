/* The `seen_patterns` of matcher.h, by which --all tells whether a text holds every pattern. */
#include <stdlib.h>

#include "base/memory.h"
#include "match/compiled.h"

/* What is known of a term. Its `round` is the latest in which it was seen. */
struct seen_term {
    uint64_t round;
    uint32_t next; /* an equal term that spells another pattern, or 0 */
};

/* What is known of a pattern. Of equal patterns, only the first is counted. */
struct seen_pattern {
    uint64_t round;
    uint32_t first_equal;
};

/* How many of the patterns the current text has shown, and which. */
struct seen_patterns {
    const struct matcher *matcher;
    struct finder *finder;
    size_t needed;
    size_t found;
    bool found_empty;
    uint64_t round; /* numbers the texts from 1, so the arrays never need clearing */
    struct seen_term *terms;
    struct seen_pattern *patterns;
};

/* Counts the distinct patterns that are not empty. A finder gives only the first of equal terms, so
 * a reverse complement that equals an earlier term is linked to that term. A matcher with forms
 * needs none of this, since its finder reports each pattern. */
static void count_needed(struct seen_patterns *seen)
{
    const struct matcher *matcher = seen->matcher;
    for (size_t i = 0; i < matcher->info.pattern_count; i++) {
        seen->patterns[i].first_equal = (uint32_t)i;
        seen->needed += matcher->spellings.patterns[i].length > 0;
    }
    for (size_t term = 0; !matcher->info.has_forms && term < matcher->info.term_count; term++) {
        const size_t first = matcher_first_equal(matcher, term);
        struct seen_pattern *pattern = &seen->patterns[matcher_pattern(matcher, term)];
        if (first == term) {
            continue;
        }
        if (matcher_form(matcher, term) == FORM_PLAIN) {
            pattern->first_equal = (uint32_t)matcher_pattern(matcher, first);
            seen->needed--;
        } else if (pattern->first_equal == matcher_pattern(matcher, term)) {
            seen->terms[term].next = seen->terms[first].next;
            seen->terms[first].next = (uint32_t)term;
        }
    }
}

struct seen_patterns *seen_patterns_new(const struct matcher *matcher, size_t size)
{
    struct seen_patterns *seen = malloc(sizeof *seen);
    if (seen == NULL) {
        return NULL;
    }
    *seen = (struct seen_patterns){
        .matcher = matcher,
        .finder = finder_new(matcher, BY_END, size),
        .round = 1,
        .terms = calloc_array(matcher->info.term_count, sizeof *seen->terms),
        .patterns = calloc_array(matcher->info.pattern_count, sizeof *seen->patterns)};
    if (seen->finder == NULL || seen->terms == NULL || seen->patterns == NULL) {
        seen_patterns_free(seen);
        return NULL;
    }
    count_needed(seen);
    return seen;
}

void seen_patterns_free(struct seen_patterns *seen)
{
    if (seen != NULL) {
        finder_free(seen->finder);
        free(seen->terms);
        free(seen->patterns);
        free(seen);
    }
}

void seen_patterns_clear(struct seen_patterns *seen)
{
    seen->round++;
    seen->found = 0;
    seen->found_empty = false;
}

/* Notes the patterns that a term and its equals spell. */
static void add_term(struct seen_patterns *seen, size_t term)
{
    do {
        struct seen_pattern *pattern = &seen->patterns[matcher_pattern(seen->matcher, term)];
        seen->found += pattern->round != seen->round;
        pattern->round = seen->round;
        term = seen->terms[term].next;
    } while (term != 0);
}

static void add_match(struct seen_patterns *seen, struct span span)
{
    /* The suffixes of a term that has been seen came with it the first time. */
    while (seen->terms[span.term].round != seen->round) {
        seen->terms[span.term].round = seen->round;
        add_term(seen, span.term);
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
