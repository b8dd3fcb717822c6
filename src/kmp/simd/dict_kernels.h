/* The inner loops of a dictionary's filter and of its table of keys, and the tables that they read.
 *
 * A kernel tests consecutive starts and writes a bit for each, which is clear if no match can start
 * there. Every table belongs to a dictionary, and lasts as long as that does. */
#ifndef KMP_SIMD_DICT_KERNELS_H
#define KMP_SIMD_DICT_KERNELS_H

#include "base/isa.h"
#include "kmp/key_table.h"

enum { BUCKETS = 8, TEDDY_PROBES = 4, PAIR_PROBES = 6, PAIR_TESTS = 12 };

/* The tables of Teddy, the filter for a few keys. Each key is in one of eight buckets, a bit each.
 * A start is a candidate if some bucket allows both nibbles of text[start + offset[i]] for every i.
 */
struct teddy {
    size_t offset[TEDDY_PROBES];
    uint8_t low[TEDDY_PROBES][16];
    uint8_t high[TEDDY_PROBES][16];
};

/* The tables of the filter of pairs, for up to about a hundred keys. It has Teddy's buckets, but a
 * dozen keys in one would allow nearly every nibble. So each test looks up a hash of two probed
 * bytes, and six bytes give twelve tests that are nearly independent. */
struct pairs {
    size_t offset[PAIR_PROBES];
    uint8_t buckets[PAIR_TESTS][16];
};

/* The two probes of each test. Most tests use the first few, which even a short key has. */
static const uint8_t PAIRED_PROBES[PAIR_TESTS][2] = {
    {0, 0}, {1, 1}, {0, 1}, {2, 2}, {1, 2}, {0, 2}, {3, 3}, {2, 3}, {0, 3}, {3, 4}, {1, 4}, {4, 5}};

/* Only these bits of a byte count in a pair, so the two cases of a letter are alike. */
enum { PAIR_BITS = 0x1f };

/* The low nibble of the mean, rounded up, because one vector instruction computes that. */
static inline size_t hash_pair(uint8_t a, uint8_t b)
{
    return ((size_t)(a & PAIR_BITS) + (b & PAIR_BITS) + 1) / 2 % 16;
}

/* The table of the q-gram filter, for many keys. A few bytes, a gram, are hashed at every
 * `stride`-th offset. Each bit of their entry stands for one of the `stride` starts that would put
 * those bytes inside a key. */
struct grams {
    size_t offset;   /* of the first gram in each key */
    size_t stride;   /* 2, 3, 4 or 8 */
    uint64_t factor; /* shifted left, so that bytes past the gram drop out of the product */
    unsigned shift;
    uint8_t *table;
};

static inline size_t hash_gram(const struct grams *grams, uint64_t word)
{
    return (size_t)(word * grams->factor >> grams->shift);
}

enum { SHORT_GRAM = 4, GRAM_BUCKETS = 4 };

/* The table for many keys that are too short for a stride. A gram of up to four bytes is hashed at
 * every offset, and two grams of each key must agree. The keys are in buckets by length, so that a
 * longer key has its second gram further on: in bucket b, `distance` + b bytes from the start.
 *
 * Bit b of an entry says that a key in bucket b starts with this gram. Bit GRAM_BUCKETS + b says
 * that one has it as its second. */
struct gram_pairs {
    size_t distance;     /* at most 4 */
    uint16_t factors[2]; /* for each two bytes; the bytes past the gram drop out of the product */
    uint16_t shift;
    uint8_t *table;
};

/* The filter of runs: a start is a candidate if the `length` bytes from there on are all in the
 * keys' alphabet. A byte is in it if the entries for its two nibbles share a bit. */
struct runs {
    size_t length; /* at most 64 */
    uint8_t low[16];
    uint8_t high[16];
};

/* Runs and pairs of grams take whole vectors, and may read this far past their last mask. */
enum { MAX_READ_AHEAD = MASK_BITS + SHORT_GRAM };

/* The kernels, compiled for one instruction set. They keep no pointer that they are given. */
struct dict_kernels {
    /* These five fill `count` masks, at most 64. Bit i of the result says whether mask i has a
     * candidate. Without a byte shuffle, `teddy`, `pairs` and `runs` are NULL. */
    uint64_t (*teddy)(const struct teddy *teddy, const uint8_t *text, size_t count,
                      uint64_t *masks);
    uint64_t (*pairs)(const struct pairs *pairs, const uint8_t *text, size_t count,
                      uint64_t *masks);
    uint64_t (*gram_pairs)(const struct gram_pairs *grams, const uint8_t *text, size_t count,
                           uint64_t *masks);
    uint64_t (*grams)(const struct grams *grams, const uint8_t *text, size_t count,
                      uint64_t *masks);
    /* This one gives up and returns false if there are
     * more than `most` candidates in the mean mask. */
    bool (*runs)(const struct runs *runs, const uint8_t *text, size_t count, size_t most,
                 uint64_t *masks, uint64_t *summary);
    /* Clears the candidates in `masks` whose fingerprints no key of one tier has. It takes and
     * returns the summary that the others return. */
    uint64_t (*fingerprints)(const struct key_table *table, const struct heads *heads,
                             const uint8_t *text, uint64_t summary, uint64_t *masks);
    look_up_fn *look_up;
};

extern const struct dict_kernels VEC_TABLES(kmp_dict_kernels),
    VEC_TABLES(kmp_dict_kernels_caseless);

#endif
