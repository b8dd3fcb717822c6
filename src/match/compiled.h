/* What a matcher holds. */
#ifndef MATCH_COMPILED_H
#define MATCH_COMPILED_H

#include "match/fold/escapes.h"
#include "match/term_set.h"

/* Spellings of text have all the rules that the user asks for. Those in UTF-16 can ignore only the
 * case of ASCII, and those in base64 and hex have no rules. Indicators always ignore case. The
 * prefix of a network has no boundary of its own: -w and -x judge the whole address. */
enum { MOST_TERM_SETS = 6 };

/* The compiled patterns. Threads share them. */
struct matcher {
    struct matcher_info info;
    struct spellings spellings;
    kmp_bytes *terms;      /* set by set; folded, if their set folds */
    uint32_t *spelling_of; /* the number of the spelling that each term is */
    uint32_t *next_equal;  /* for each term, or 0; NULL if nothing asks, or no two are equal */
    struct term_set sets[MOST_TERM_SETS]; /* at least one, and only that may be empty */
    size_t set_count;
    bool waits_for_characters; /* half a character of UTF-8 says too little of live input */

    /* These are only for a matcher that `info.has_forms`. */
    bool decodes; /* escapes, or leaves out colour codes or wraps */
    struct escape_fold escapes;
    struct edge_settings edges;
    bool has_indicators;
    struct boundary boundary; /* of -w or -x, for the addresses in a network */
    /* A bit for each value of a digit that can begin some base64 spelling, as the second or the
     * third of its group. */
    uint64_t first_digits[2];
    bool counts_each_pattern;
    size_t longest_match;   /* a match that is stretched further does not count */
    size_t most_at_one_end; /* no more terms of a set than this can match there */
};

/* Whether the text beside a match can rule it out, and so must be decoded too. */
static inline bool matcher_has_boundary(const struct matcher *matcher)
{
    return matcher->edges.extent != EXTENT_ANY || matcher->has_indicators;
}

static inline struct spelling matcher_spelling(const struct matcher *matcher, size_t term)
{
    return spellings_get(&matcher->spellings, matcher->spelling_of[term]);
}

#endif
