/* The inner loops of the filters. Each tests consecutive starts, and writes one bit for each: clear
 * if no match can start there. They know nothing of what happens to a candidate. */
#ifndef KMP_SIMD_FILTERS_H
#define KMP_SIMD_FILTERS_H

#include <kmpgrep/stream.h>

#include "base/bits.h"
#include "base/isa.h"

enum { MAX_PROBES = KMP_MAX_PROBES, TEDDY_PROBES = 4, TEDDY_BUCKETS = 8 };

/* The tables of Teddy, the filter for a few patterns. Each pattern is in one of eight buckets, a
 * bit each. A start is a candidate if some bucket allows both nibbles of text[start + offset[i]]
 * for every i. */
struct teddy {
    size_t offset[TEDDY_PROBES];
    uint8_t low[TEDDY_PROBES][16];
    uint8_t high[TEDDY_PROBES][16];
};

/* The table of the q-gram filter, for many patterns. A few bytes, a gram, are hashed at every
 * `stride`-th offset. Each bit of their entry stands for one of the `stride` starts that would put
 * those bytes inside a pattern. */
struct grams {
    size_t offset;   /* of the first gram in each pattern */
    size_t stride;   /* 1, 2, 3, 4 or 8 */
    uint64_t factor; /* shifted left, so that bytes past the gram drop out of the product */
    unsigned shift;
    uint8_t *table;
};

/* The second test of a start. Its head, the first bytes that all patterns have, tells how long the
 * shortest pattern with that head is. A fingerprint then covers the text up to that length. */
struct fingerprints {
    uint64_t case_mask; /* the bits of any eight bytes that count */
    uint64_t head_mask;
    size_t reach;       /* no fingerprint covers more bytes */
    uint8_t *shortfall; /* for each hash of a head: how many fewer it covers; or NULL */
    uint8_t *bits;      /* one for each fingerprint; NULL if they would tell nothing new */
    unsigned head_shift;
    unsigned shift;
};

static inline uint64_t hash_head(const struct fingerprints *fingerprints, uint64_t word)
{
    return (word & fingerprints->head_mask) * HASH_FACTOR;
}

static inline size_t covered_length(const struct fingerprints *fingerprints, uint64_t head)
{
    const uint8_t *shortfall = fingerprints->shortfall;
    return fingerprints->reach -
           (shortfall != NULL ? shortfall[head >> fingerprints->head_shift] : 0);
}

/* Where the last word of so many bytes starts. */
static inline size_t tail_offset(size_t length)
{
    return length - min_size(length, sizeof(uint64_t));
}

static inline size_t fingerprint(const struct fingerprints *fingerprints, uint64_t head,
                                 uint64_t tail, size_t length)
{
    const size_t excess = MASK_BITS - 8 * min_size(length, sizeof tail);
    return (size_t)(((head >> 29) + ((tail & fingerprints->case_mask) << excess)) * HASH_FACTOR >>
                    fingerprints->shift);
}

/* The filters, compiled for one instruction set. */
struct filter_kernels {
    /* Passes quickly over some of the first `starts` starts that are no candidates, a multiple of
     * 64 of them, and returns how many. */
    size_t (*skip)(const struct kmp_probes *probes, const uint8_t *text, size_t starts);
    /* Each of the others fills at most 64 masks. Bit i of its result says whether mask i has a
     * candidate. This one reads only what the probes of `starts` starts name. */
    uint64_t (*probes)(const struct kmp_probes *probes, const uint8_t *text, size_t starts,
                       uint64_t *masks);
    /* These two fill `count` whole masks. `teddy` is NULL where there is no byte shuffle. */
    uint64_t (*teddy)(const struct teddy *teddy, const uint8_t *text, size_t count,
                      uint64_t *masks);
    uint64_t (*grams)(const struct grams *grams, const uint8_t *text, size_t count,
                      uint64_t *masks);
    /* Clears the candidates in `masks` whose fingerprints no pattern has. */
    uint64_t (*fingerprints)(const struct fingerprints *fingerprints, const uint8_t *text,
                             uint64_t summary, uint64_t *masks);
};

extern const struct filter_kernels VEC_TABLES(kmp_filter_kernels),
    VEC_TABLES(kmp_filter_kernels_caseless);

#endif
