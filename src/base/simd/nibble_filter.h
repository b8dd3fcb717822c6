/* The inner loop of Teddy, a filter for a few strings. Each string is in one of eight buckets, a
 * bit each. A place in the text passes if some bucket allows both nibbles of the byte at each of a
 * few offsets from it. Only files of kernels include this. */
#ifndef BASE_SIMD_NIBBLE_FILTER_H
#define BASE_SIMD_NIBBLE_FILTER_H

#include "base/vec.h"

enum { MOST_NIBBLE_PROBES = 4 };

/* For each probe: its offset, and the buckets that allow each value of either nibble. */
struct nibble_probes {
    size_t count;
    const size_t *offset;
    const uint8_t (*low)[16];
    const uint8_t (*high)[16];
};

#ifdef VEC_HAS_LOOKUP
static ALWAYS_INLINE vec look_up_nibbles(vec low, vec high, vec bytes)
{
    return vec_lookup(low, bytes & 15) & vec_lookup(high, bytes >> 4);
}

static ALWAYS_INLINE uint64_t filter_by_nibbles(struct nibble_probes probes, const uint8_t *text,
                                                size_t count, uint64_t *masks)
{
    const uint8_t *from[MOST_NIBBLE_PROBES];
    vec low[MOST_NIBBLE_PROBES];
    vec high[MOST_NIBBLE_PROBES];
    for (size_t i = 0; i < probes.count; i++) {
        from[i] = text + probes.offset[i];
        low[i] = vec_table(probes.low[i]);
        high[i] = vec_table(probes.high[i]);
    }
    uint64_t summary = 0;
    for (size_t w = 0; w < count; w++) {
        vec_prefetch(text + w * MASK_BITS);
        uint64_t mask = 0;
        for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
            vec buckets = vec_splat(0xff);
            for (size_t i = 0; i < probes.count; i++) {
                buckets &=
                    look_up_nibbles(low[i], high[i], vec_load(from[i] + w * MASK_BITS + lane));
            }
            mask |= vec_nonzeros(buckets) << lane;
        }
        masks[w] = mask;
        summary |= (uint64_t)(mask != 0) << w;
    }
    return summary;
}
#else
static ALWAYS_INLINE uint64_t filter_by_nibbles(struct nibble_probes probes, const uint8_t *text,
                                                size_t count, uint64_t *masks)
{
    uint64_t summary = 0;
    for (size_t w = 0; w < count; w++, text += MASK_BITS) {
        masks[w] = 0;
        for (size_t at = 0; at < MASK_BITS; at++) {
            unsigned buckets = 0xff;
            for (size_t i = 0; i < probes.count && buckets != 0; i++) {
                const uint8_t byte = text[at + probes.offset[i]];
                buckets &= probes.low[i][byte & 15] & probes.high[i][byte >> 4];
            }
            masks[w] |= (uint64_t)(buckets != 0) << at;
        }
        summary |= (uint64_t)(masks[w] != 0) << w;
    }
    return summary;
}
#endif

#ifdef VEC_avx512
#define WITH_VBMI __attribute__((target("avx512vbmi")))

/* With VBMI, one instruction looks up the low seven bits of each byte, in the place of five for its
 * nibbles. A byte beyond ASCII then shares its entry with another, so a few more places pass. */
static WITH_VBMI ALWAYS_INLINE uint64_t filter_by_bytes(struct nibble_probes probes,
                                                        const uint8_t *text, size_t count,
                                                        uint64_t *masks)
{
    vec lanes = {0};
    for (size_t lane = 0; lane < VEC_BYTES; lane++) {
        lanes[lane] = (uint8_t)lane;
    }
    const uint8_t *from[MOST_NIBBLE_PROBES];
    vec tables[MOST_NIBBLE_PROBES][2];
    for (size_t i = 0; i < probes.count; i++) {
        const vec low = vec_table(probes.low[i]);
        const vec high = vec_table(probes.high[i]);
        from[i] = text + probes.offset[i];
        tables[i][0] = look_up_nibbles(low, high, lanes) | look_up_nibbles(low, high, lanes + 128);
        tables[i][1] =
            look_up_nibbles(low, high, lanes + 64) | look_up_nibbles(low, high, lanes + 192);
    }
    for (size_t at = 0; at < count * MASK_BITS; at += MASK_BITS) {
        vec_prefetch(text + at);
        vec buckets = vec_splat(0xff);
        for (size_t i = 0; i < probes.count; i++) {
            buckets &= (vec)_mm512_permutex2var_epi8(
                (__m512i)tables[i][0], (__m512i)vec_load(from[i] + at), (__m512i)tables[i][1]);
        }
        masks[at / MASK_BITS] = _mm512_test_epi8_mask((__m512i)buckets, (__m512i)buckets);
    }
    uint64_t summary = 0;
    for (size_t w = 0; w < count; w += 8) {
        const __m512i eight = _mm512_maskz_loadu_epi64((__mmask8)low_bits(count - w), masks + w);
        summary |= (uint64_t)_mm512_test_epi64_mask(eight, eight) << w;
    }
    return summary;
}

/* A copy of the loop for each number of probes keeps their tables in registers. */
static WITH_VBMI inline uint64_t filter_with_vbmi(struct nibble_probes probes, const uint8_t *text,
                                                  size_t count, uint64_t *masks)
{
    if (probes.count == MOST_NIBBLE_PROBES) {
        return filter_by_bytes(probes, text, count, masks);
    }
    probes.count = MOST_NIBBLE_PROBES - 1;
    return filter_by_bytes(probes, text, count, masks);
}
#endif

/* Fills `count` masks, at most 64, with a bit for each place that passes, and perhaps for others.
 * There are three probes or four. Bit i of the result says whether mask i has any bit. */
static ALWAYS_INLINE uint64_t nibble_filter_run(struct nibble_probes probes, const uint8_t *text,
                                                size_t count, uint64_t *masks)
{
#ifdef VEC_avx512
    if (__builtin_cpu_supports("avx512vbmi")) {
        return filter_with_vbmi(probes, text, count, masks);
    }
#endif
    return filter_by_nibbles(probes, text, count, masks);
}

#endif
