#include "kmp/simd/kernels.h"

#include "kmp/simd/vec.h"

/* The candidates among the last few starts of a text, fewer than a word holds. */
static uint64_t probe_remainder(const struct probes *probes, const uint8_t *text, size_t starts)
{
    uint64_t word = 0;
    for (size_t at = 0; at < starts; at += VEC_BYTES) {
        vec differs = {0};
        for (size_t i = 0; i < probes->count; i++) {
            differs |=
                vec_load_partial(text + at + probes->offset[i], starts - at) ^ probes->byte[i];
        }
        word |= vec_zeros(differs) << at;
    }
    return word & low_bits(starts);
}

static ALWAYS_INLINE uint64_t probe_words(const struct probes *probes, size_t probe_count,
                                          const uint8_t *text, size_t count, uint64_t *words)
{
    const uint8_t *from[MAX_PROBES];
    vec wanted[MAX_PROBES];
    for (size_t i = 0; i < probe_count; i++) {
        from[i] = text + probes->offset[i];
        wanted[i] = vec_splat(probes->byte[i]);
    }
    uint64_t summary = 0;
    for (size_t w = 0; w < count; w++) {
        vec_prefetch(from[0] + w * WORD_BITS);
        uint64_t word = 0;
        for (size_t lane = 0; lane < WORD_BITS; lane += VEC_BYTES) {
            vec differs = {0};
            for (size_t i = 0; i < probe_count; i++) {
                differs |= vec_load(from[i] + w * WORD_BITS + lane) ^ wanted[i];
            }
            word |= vec_zeros(differs) << lane;
        }
        words[w] = word;
        summary |= (uint64_t)(word != 0) << w;
    }
    return summary;
}

/* A copy of the loop for each number of probes keeps them all in registers. */
static uint64_t probe_whole_words(const struct probes *probes, const uint8_t *text, size_t count,
                                  uint64_t *words)
{
    switch (probes->count) {
    case 1:
        return probe_words(probes, 1, text, count, words);
    case 2:
        return probe_words(probes, 2, text, count, words);
    case 3:
        return probe_words(probes, 3, text, count, words);
    case 4:
        return probe_words(probes, 4, text, count, words);
    case 5:
        return probe_words(probes, 5, text, count, words);
    case 6:
        return probe_words(probes, 6, text, count, words);
    case 7:
        return probe_words(probes, 7, text, count, words);
    default:
        return probe_words(probes, MAX_PROBES, text, count, words);
    }
}

static uint64_t judge_probes(const struct probes *probes, const uint8_t *text, size_t starts,
                             uint64_t *words)
{
    const size_t whole = starts / WORD_BITS;
    uint64_t summary = whole > 0 ? probe_whole_words(probes, text, whole, words) : 0;
    if (starts % WORD_BITS != 0) {
        words[whole] = probe_remainder(probes, text + whole * WORD_BITS, starts % WORD_BITS);
        summary |= (uint64_t)(words[whole] != 0) << whole;
    }
    return summary;
}

#ifdef VEC_HAS_LOOKUP
static void judge_nibbles(const struct nibbles *nibbles, const uint8_t *text, size_t count,
                          uint64_t *words)
{
    const uint8_t *from[NIBBLE_PROBES];
    vec low[NIBBLE_PROBES];
    vec high[NIBBLE_PROBES];
    for (size_t i = 0; i < NIBBLE_PROBES; i++) {
        from[i] = text + nibbles->offset[i];
        low[i] = vec_table(nibbles->low[i]);
        high[i] = vec_table(nibbles->high[i]);
    }
    for (size_t w = 0; w < count; w++) {
        vec_prefetch(text + w * WORD_BITS);
        uint64_t word = 0;
        for (size_t lane = 0; lane < WORD_BITS; lane += VEC_BYTES) {
            vec buckets = vec_splat(0xff);
            for (size_t i = 0; i < NIBBLE_PROBES; i++) {
                const vec bytes = vec_load(from[i] + w * WORD_BITS + lane);
                buckets &= vec_lookup(low[i], bytes & 15) & vec_lookup(high[i], bytes >> 4);
            }
            word |= vec_nonzeros(buckets) << lane;
        }
        words[w] = word;
    }
}
#endif

static ALWAYS_INLINE void gram_words(const struct grams *grams, size_t stride, const uint8_t *text,
                                     size_t count, uint64_t *words)
{
    const struct grams g = *grams;
    const uint8_t *from = text + g.offset + stride - 1;
    for (size_t w = 0; w < count; w++, from += WORD_BITS) {
        vec_prefetch(from);
        uint64_t word = 0;
#pragma GCC unroll 64
        for (size_t at = 0; at < WORD_BITS; at += stride) {
            word |= (uint64_t)g.table[load_word(from + at) * g.factor >> g.shift] << at;
        }
        words[w] = word;
    }
}

static void judge_grams(const struct grams *grams, const uint8_t *text, size_t count,
                        uint64_t *words)
{
    switch (grams->stride) {
    case 1:
        gram_words(grams, 1, text, count, words);
        break;
    case 2:
        gram_words(grams, 2, text, count, words);
        break;
    case 3:
        gram_words(grams, 3, text, count, words);
        break;
    case 4:
        gram_words(grams, 4, text, count, words);
        break;
    default:
        gram_words(grams, 8, text, count, words);
    }
}

const struct filter_kernels VEC_NAME(kmp_filter_kernels) = {
    .probes = judge_probes,
#ifdef VEC_HAS_LOOKUP
    .nibbles = judge_nibbles,
#endif
    .grams = judge_grams,
};
