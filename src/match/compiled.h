/* What a matcher holds. */
#ifndef MATCH_COMPILED_H
#define MATCH_COMPILED_H

#include <kmpgrep/kmp.h>

#include "match/boundary.h"
#include "match/fold.h"
#include "match/matcher.h"
#include "match/nesting.h"
#include "match/term_table.h"
#include "match/word_filter.h"

/* Where the boundary leaves few places for a match to start, a dictionary is simply looked up at
 * each, to find its matches by start. */
enum anchor {
    ANCHOR_NONE,
    ANCHOR_LINES,
    ANCHOR_WORDS,
    ANCHOR_TOKENS, /* words, where each term is one token */
};

/* The compiled patterns. Threads share them. */
struct matcher {
    struct matcher_info info;
    struct boundary boundary;
    struct fold fold;

    kmp_bytes *terms;     /* folded, if case is ignored */
    uint32_t *origin;     /* the index of the pattern that each term stands for */
    uint8_t *folded;      /* holds the folded terms */
    size_t first_reverse; /* the first term that is a reverse complement */
    uint32_t *next_equal; /* for each term, or 0; NULL without reverse complements */
    bool has_impossible;  /* some pattern can never match */

    kmp_pattern *pattern; /* if all terms are equal */
    kmp_dict *dict;       /* if they are not */
    enum anchor anchor;
    struct word_filter words; /* for words and tokens */
    struct term_table table;  /* for lines and tokens */
    struct nesting *nesting;
};

#endif
