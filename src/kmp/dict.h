/* Searching for many patterns: Aho-Corasick behind a filter. */
#ifndef KMP_DICT_H
#define KMP_DICT_H

#include "kmp/automaton.h"
#include "kmp/dict_filter.h"
#include "kmp/search.h"

struct kmp_dict {
    struct automaton forward;
    struct automaton backward; /* of the reversed patterns; only with KMP_DICT_LONGEST */
    struct dict_filter filter;
    unsigned flags;
    size_t shortest;
    size_t longest;
    _Atomic uint32_t *suffix_counts; /* how many keys end where each one does; 0 until known */
};

static inline kmp_match key_match(const struct key *key, uint64_t start)
{
    return (kmp_match){.start = start, .end = start + key->length, .pattern = key->pattern};
}

/* A dictionary's side of the stream functions, as pattern.h has them for one pattern. */
void kmp_dict_feed(struct kmp_search *s, const void *text, size_t length, bool last);

/* Unless `all`, it gives only the longest of the matches that share an end. */
bool kmp_dict_next(struct kmp_search *s, kmp_match *match, bool all);
void kmp_dict_shorten(struct kmp_search *s, uint64_t most);

#endif
