/* One tier of a dictionary's filter: the first test of every start, for the keys of some range of
 * lengths. */
#ifndef KMP_TIER_H
#define KMP_TIER_H

#include "kmp/simd/dict_kernels.h"

/* No more than this much of each key is tested. */
enum { MAX_PREFIX = 64 };

/* With more keys than these, the buckets allow so much that the next method is the quicker. The
 * filter of pairs passed 0.1% of the starts in English for 40 words, and 0.5% for 100. */
enum { MOST_FOR_TEDDY = 32, MOST_FOR_PAIRS = 140 };

/* Whether a set has the byte shuffle that Teddy, pairs and runs need. */
static inline bool has_shuffle(kmp_simd simd)
{
    return simd != KMP_SIMD_SCALAR && simd != KMP_SIMD_SSE2;
}

enum tier_method { BY_TEDDY, BY_PAIRS, BY_GRAM_PAIRS, BY_GRAMS };

struct tier {
    enum tier_method method;
    bool is_exact; /* its candidates are nearly all matches, so fingerprints would add nothing */
    struct teddy teddy;
    struct pairs pairs;
    struct gram_pairs gram_pairs; /* the tier owns the tables of these two */
    struct grams grams;
    struct runs runs; /* stands in for the grams where it leaves few candidates */
    size_t most_runs; /* how few, in a mask of starts; 0 if it never does */
};

/* `tier` is all zero. Returns false if memory runs out. */
bool kmp_tier_build(struct tier *tier, const struct key_range *keys, kmp_simd simd);
void kmp_tier_free(struct tier *tier);

/* Fills in the buckets of `pairs`, which has its offsets, for at most MOST_FOR_PAIRS keys. */
void kmp_fill_pair_buckets(struct pairs *pairs, const struct key_range *keys);

#endif
