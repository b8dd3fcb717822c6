/* What a matcher holds, for this folder only. */
#ifndef MATCH_COMPILED_H
#define MATCH_COMPILED_H

#include "match/fold/escapes.h"
#include "match/term_set.h"

/* Each distinct set of rules needs a term set. Spellings of text have all the rules that the user
 * asks for, those in UTF-16 can ignore only the case of ASCII, and those in base64 and hex have no
 * rules. Indicators always ignore case, which adds one set for text and one for UTF-16. The prefix
 * of a network adds one with no boundary, since -w and -x judge the whole address. */
enum { MOST_TERM_SETS = 6 };

/* The compiled patterns. Threads share them. The matcher owns its arrays. */
struct matcher {
    struct matcher_info info;
    struct spellings spellings;
    kmp_bytes *terms;      /* in the order of their sets; folded, if the set folds */
    uint32_t *spelling_of; /* the number of the spelling that each term is */
    /* For each term, the next that equals it, or 0. NULL without forms or equal terms. */
    uint32_t *next_equal;
    struct term_set sets[MOST_TERM_SETS]; /* there is always a first, which alone may be empty */
    size_t set_count;
    bool waits_for_characters; /* on live input, half a character of UTF-8 must wait */

    /* Apart from `edges.extent`, these matter only if `info.has_forms`. */
    bool decodes; /* the text goes through the fold of escapes */
    struct escape_fold escapes;
    struct edge_settings edges;
    bool has_indicators;
    struct boundary boundary; /* of -w or -x, for the addresses in a network */
    /* A bit for each value that the partial digit before some base64 spelling can have. Index 0 is
     * for the second digit of a group of four, and index 1 for the third. */
    uint64_t first_digits[2];
    bool counts_each_pattern;
    size_t longest_match;   /* in bytes of the text, escapes included; longer ones are dropped */
    size_t most_at_one_end; /* the most terms of one set whose matches can share an end */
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
