/* Some terms that share their rules for case, accents and boundaries, compiled for one engine. A
 * matcher has one such set, unless it has spellings to which those rules do not apply. */
#ifndef MATCH_TERM_SET_H
#define MATCH_TERM_SET_H

#include <kmpgrep/kmp.h>
#include <pthread.h>

#include "match/boundary.h"
#include "match/fold/accents.h"
#include "match/fold/case.h"
#include "match/nesting.h"
#include "match/term_table.h"
#include "match/word_filter.h"

/* How the terms of a set match. */
struct term_rules {
    bool ignores_case;
    bool ignores_accents;
    bool utf8; /* for case and for words, characters are UTF-8 and not bytes */
    enum extent extent;
};

/* How matches by start are found. Where -w or -x leaves few places for a match to start, the terms
 * are simply looked up at each: in the hash table for lines and tokens, or the trie for words. */
enum anchor {
    ANCHOR_NONE,
    ANCHOR_LINES,
    ANCHOR_WORDS,
    ANCHOR_TOKENS, /* as words, but each term is one token: see word_filter.h */
};

/* The automaton of a set. Under -x the hash table does most searches alone, so this is built only
 * when something needs it. Read `dict` and `nesting` only after term_set_build_automaton. */
struct term_automaton {
    pthread_mutex_t lock;
    unsigned flags; /* for kmp_dict_new */
    kmp_dict *dict;
    struct nesting *nesting;
};

/* Threads share a set. Zeroed, it may be freed. */
struct term_set {
    /* The matcher fills in these. */
    struct term_rules rules;
    const struct text_kernels *kernels;
    kmp_simd simd;
    kmp_bytes *terms; /* part of the matcher's array; compiling folds them */
    size_t count;
    size_t first;       /* the matcher's number for terms[0] */
    bool has_line_ends; /* some term holds one */

    struct boundary boundary;
    struct accent_fold accent_fold;
    struct case_fold case_fold;
    uint8_t *folded; /* owns the bytes of the terms, if they are folded */
    size_t longest;  /* the most bytes of text that match a term, accents aside */

    kmp_pattern *pattern;             /* if all terms are equal */
    struct term_automaton *automaton; /* if they are not */
    enum anchor anchor;
    struct word_filter words; /* for words and tokens */
    struct term_table table;  /* for lines and tokens */
};

/* The set must be freed even on failure. It points into itself, so it cannot be moved. */
kmp_status term_set_compile(struct term_set *set, const struct matcher_settings *settings);
void term_set_free(struct term_set *set);

/* Builds the automaton, if the set needs one and lacks it. Any thread may do so at any time. */
kmp_status term_set_build_automaton(const struct term_set *set);

/* NULL if all the terms are equal. The automaton must have been built. */
static inline struct nesting *term_set_nesting(const struct term_set *set)
{
    return set->automaton != NULL ? set->automaton->nesting : NULL;
}

/* As matcher_first_equal, but with terms numbered within the set. */
size_t term_set_first_equal(const struct term_set *set, size_t term);
bool term_set_has_equal_terms(const struct term_set *set);

#endif
