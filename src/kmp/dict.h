/* What a kmp_dict holds. */
#ifndef KMP_DICT_H
#define KMP_DICT_H

#include "kmp/automaton.h"
#include "kmp/set_filter.h"

struct kmp_dict {
    struct automaton forward;
    struct automaton backward; /* of the reversed patterns; only with KMP_DICT_LONGEST */
    struct set_filter filter;
    unsigned flags;
    size_t shortest;
    size_t longest;
    _Atomic uint32_t *suffix_counts; /* how many keys end where each one does; 0 until known */
};

static inline kmp_match key_match(const struct key *key, uint64_t start)
{
    return (kmp_match){.start = start, .end = start + key->length, .pattern = key->pattern};
}

#endif
