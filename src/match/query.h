/* The patterns, compiled together with the rules for matching them. Threads share one query. */
#ifndef MATCH_QUERY_H
#define MATCH_QUERY_H

#include <kmpgrep/kmp.h>

#include "match/boundary.h"
#include "match/fold.h"
#include "match/word_filter.h"

struct query_settings {
    bool ignore_case;
    enum extent extent;
    bool utf8;    /* characters are UTF-8, and not bytes */
    bool lenient; /* see struct boundary */
    struct line_ends ends;
    bool within_lines; /* a pattern that holds a line end matches nothing */
    bool by_start;     /* matches will be asked for in that order */
};

/* Where the boundary leaves few places for a match to start, a dictionary is simply looked up at
 * each, to find its matches by start. */
enum anchor { ANCHOR_NONE, ANCHOR_LINES, ANCHOR_WORDS };

#define NO_TERM SIZE_MAX

/* The patterns that can match some bytes are the query's terms, and have numbers of their own. */
struct query {
    const struct text_kernels *kernels;
    kmp_simd simd;
    struct boundary boundary;
    bool ignore_case;
    struct fold fold;

    size_t pattern_count;
    size_t term_count;
    kmp_bytes *terms; /* folded, if case is ignored */
    uint32_t *origin; /* the index of the pattern that each term is */
    uint8_t *folded;  /* holds the folded terms */
    bool has_empty;
    bool has_impossible; /* some pattern can never match */
    bool crosses_lines;  /* some term holds a line end */
    bool is_ascii;
    bool is_utf8;
    size_t reach; /* no match, with the characters that decide on it, is longer than this */

    kmp_pattern *pattern; /* if all terms are equal */
    kmp_dict *dict;       /* if they are not */
    enum anchor anchor;
    struct word_filter words; /* for ANCHOR_WORDS */
    struct nesting *nesting;
};

static inline bool bytes_equal(kmp_bytes a, kmp_bytes b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

/* The patterns must outlive the query. It must be freed even on failure. */
kmp_status query_init(struct query *query, const kmp_bytes *patterns, size_t count,
                      const struct query_settings *settings);
void query_free(struct query *query);

/* The first term that equals `term`, and under whose number it is found. */
size_t query_canonical_term(const struct query *query, size_t term);

#endif
