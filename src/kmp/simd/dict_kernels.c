#include "kmp/simd/dict_kernels.h"

#include "base/bitmap.h"
#include "base/simd/nibble_filter.h"
#include "kmp/simd/byte_test.h"
#include "kmp/simd/look_up.h"

/* Bit i of the result says whether mask i has a candidate. */
static inline uint64_t summarise(const uint64_t *masks, size_t count)
{
    uint64_t summary = 0;
#pragma GCC unroll 8
    for (size_t w = count; w > 0; w--) {
        summary = 2 * summary + (masks[w - 1] != 0);
    }
    return summary;
}

#ifdef VEC_HAS_LOOKUP
static uint64_t filter_teddy(const struct teddy *teddy, const uint8_t *text, size_t count,
                             uint64_t *masks)
{
    const struct nibble_probes probes = {TEDDY_PROBES, teddy->offset, teddy->low, teddy->high};
    return nibble_filter_run(probes, text, count, masks);
}

/* The mean of each two lanes, rounded up. */
static inline vec mean_of(vec a, vec b)
{
#if defined(VEC_avx512)
    return (vec)_mm512_avg_epu8((__m512i)a, (__m512i)b);
#elif defined(VEC_avx2)
    return (vec)_mm256_avg_epu8((__m256i)a, (__m256i)b);
#else
    return (vec)vrhaddq_u8((uint8x16_t)a, (uint8x16_t)b);
#endif
}

/* Looks up the low nibble of each lane, which is below 128. The shuffles of x86 ignore the rest. */
static inline vec look_up_low_nibbles(vec table, vec lanes)
{
#if defined(VEC_neon)
    lanes &= 15;
#endif
    return vec_lookup(table, lanes);
}

/* The buckets that allow each of a vector of starts. */
static ALWAYS_INLINE vec test_pairs(const vec tables[PAIR_TESTS],
                                    const uint8_t *const from[PAIR_PROBES], size_t at)
{
    vec buckets = vec_splat(UINT8_MAX);
#pragma GCC unroll 16
    for (size_t i = 0; i < PAIR_TESTS; i++) {
        const uint8_t *probes = PAIRED_PROBES[i];
        const vec a = vec_load(from[probes[0]] + at) & PAIR_BITS;
        const vec b = vec_load(from[probes[1]] + at) & PAIR_BITS;
        buckets &= look_up_low_nibbles(tables[i], probes[0] == probes[1] ? a : mean_of(a, b));
    }
    return buckets;
}

static uint64_t filter_pairs(const struct pairs *pairs, const uint8_t *text, size_t count,
                             uint64_t *masks)
{
    const uint8_t *from[PAIR_PROBES];
    vec tables[PAIR_TESTS];
    for (size_t i = 0; i < PAIR_PROBES; i++) {
        from[i] = text + pairs->offset[i];
    }
    for (size_t i = 0; i < PAIR_TESTS; i++) {
        tables[i] = vec_table(pairs->buckets[i]);
    }
    for (size_t at = 0; at < count * MASK_BITS; at += MASK_BITS) {
        vec_prefetch(from[0] + at);
        uint64_t failed = 0;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
            failed |= vec_zeros(test_pairs(tables, from, at + lane)) << lane;
        }
        *masks++ = ~failed;
    }
    return summarise(masks - count, count);
}

/* Sets a bit for each byte that is outside the alphabet. */
static ALWAYS_INLINE void mark_outsiders(const struct runs *runs, const uint8_t *text, size_t count,
                                         uint64_t *masks)
{
    const vec low = vec_table(runs->low);
    const vec high = vec_table(runs->high);
    for (size_t w = 0; w < count; w++, text += MASK_BITS) {
        vec_prefetch(text);
        uint64_t mask = 0;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
            mask |= vec_zeros(look_up_nibbles(low, high, vec_load(text + lane))) << lane;
        }
        masks[w] = mask;
    }
}

/* Returns the number of candidates. */
static size_t mark_runs(const struct runs *runs, const uint8_t *text, size_t count, uint64_t *masks)
{
    /* A bit says that an outsider lies within `reach` bytes. Each round doubles the reach. */
    uint64_t near[KMP_BATCH_MASKS + 1];
    mark_outsiders(runs, text, count + 1, near);
    for (size_t reach = 1; reach < runs->length; reach *= 2) {
        const size_t step = min_size(reach, runs->length - reach);
        for (size_t w = 0; w < count; w++) {
            near[w] |= near[w] >> step | near[w + 1] << (MASK_BITS - step);
        }
        near[count] |= near[count] >> step;
    }
    size_t total = 0;
#pragma GCC unroll 4
    for (size_t w = 0; w < count; w++) {
        masks[w] = ~near[w];
        total += count_bits(masks[w]);
    }
    return total;
}

static bool filter_runs(const struct runs *runs, const uint8_t *text, size_t count, size_t most,
                        uint64_t *masks, uint64_t *summary)
{
    /* A sample spares the whole pass in a text that has far too many runs. */
    enum { SAMPLE = 4 };
    if ((count > SAMPLE && mark_runs(runs, text, SAMPLE, masks) > 2 * most * SAMPLE) ||
        mark_runs(runs, text, count, masks) > most * count) {
        return false;
    }
    *summary = summarise(masks, count);
    return true;
}
#endif

static ALWAYS_INLINE uint8_t gram_entry(const struct grams *grams, const uint8_t *text)
{
    return grams->table[hash_gram(grams, load_u64(text) | ignored_bits(CASELESS))];
}

static ALWAYS_INLINE uint64_t gram_masks(const struct grams *grams, size_t stride,
                                         const uint8_t *text, size_t count, uint64_t *masks)
{
    const struct grams g = *grams;
    const uint8_t *from = text + g.offset + stride - 1;
    for (size_t w = 0; w < count; w++, from += MASK_BITS) {
        vec_prefetch(from);
        uint64_t mask = 0;
        /* From the last gram to the first, so that one instruction can shift and add. */
#pragma GCC unroll 64
        for (size_t i = (MASK_BITS + stride - 1) / stride; i > 0; i--) {
            mask = (mask << stride) + gram_entry(&g, from + (i - 1) * stride);
        }
        masks[w] = mask;
    }
    return summarise(masks, count);
}

/* Stores the hashes of the short grams at every second offset, for a vector's length of text. */
static ALWAYS_INLINE void hash_short_grams(const struct gram_pairs *grams, const uint8_t *text,
                                           uint16_t *hashes)
{
    typedef uint16_t halves __attribute__((vector_size(VEC_BYTES)));
    const uint8_t ignored = CASELESS ? CASE_BIT : 0;
    halves first = (halves)(vec_load(text) | ignored);
    halves second = (halves)(vec_load(text + 2) | ignored);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    first = first << 8 | first >> 8;
    second = second << 8 | second >> 8;
#endif
    const halves hash = (first * grams->factors[0] + second * grams->factors[1]) >> grams->shift;
    memcpy(hashes, &hash, sizeof hash);
}

/* The buckets that have both the gram at a start and the one at their distance from it. */
static ALWAYS_INLINE vec match_gram_pairs(const uint8_t *entries, size_t distance)
{
    vec second = {0};
#pragma GCC unroll 4
    for (size_t bucket = 0; bucket < GRAM_BUCKETS; bucket++) {
        second |= vec_load(entries + distance + bucket) & (uint8_t)(1U << (GRAM_BUCKETS + bucket));
    }
    return vec_load(entries) & second >> GRAM_BUCKETS;
}

/* Takes the hashes at the even offsets of a vector and then those at the odd ones, and stores their
 * entries in order. It stores eight at once, since loads and stores set the pace here. */
static ALWAYS_INLINE void store_entries(const uint8_t *table, const uint16_t *hashes,
                                        uint8_t *entries)
{
#pragma GCC unroll 8
    for (size_t first = 0; first < VEC_BYTES; first += sizeof(uint64_t)) {
        uint64_t word = 0;
#pragma GCC unroll 8
        for (size_t back = 1; back <= sizeof word; back++) {
            const size_t at = first + sizeof word - back;
            word = word << 8 | table[hashes[at / 2 + at % 2 * (VEC_BYTES / 2)]];
        }
        store_u64(entries + first, word);
    }
}

/* Stores the entry of the short gram at each offset below `length`, a multiple of a vector's. */
static ALWAYS_INLINE void look_up_short_grams(const struct gram_pairs *shared, const uint8_t *text,
                                              size_t length, uint8_t *entries)
{
    enum { HALF = VEC_BYTES / 2, BLOCK = 256 };
    const struct gram_pairs grams = *shared; /* a store of an entry could alias the original */
    for (size_t base = 0; base < length; base += BLOCK) {
        const size_t size = min_size(length - base, BLOCK);
        uint16_t hashes[BLOCK];
        for (size_t at = 0; at < size; at += VEC_BYTES) {
            vec_prefetch(text + base + at);
            hash_short_grams(&grams, text + base + at, hashes + at);
            hash_short_grams(&grams, text + base + at + 1, hashes + at + HALF);
        }
        for (size_t at = 0; at < size; at += VEC_BYTES) {
            store_entries(grams.table, hashes + at, entries + base + at);
        }
    }
}

static uint64_t filter_gram_pairs(const struct gram_pairs *grams, const uint8_t *text, size_t count,
                                  uint64_t *masks)
{
    uint8_t entries[KMP_BATCH_MASKS * MASK_BITS + VEC_BYTES];
    look_up_short_grams(grams, text, count * MASK_BITS + VEC_BYTES, entries);
    for (size_t w = 0; w < count; w++) {
        uint64_t failed = 0;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
            failed |= vec_zeros(match_gram_pairs(entries + w * MASK_BITS + lane, grams->distance))
                      << lane;
        }
        masks[w] = ~failed;
    }
    return summarise(masks, count);
}

static uint64_t filter_grams(const struct grams *grams, const uint8_t *text, size_t count,
                             uint64_t *masks)
{
    switch (grams->stride) {
    case 2:
        return gram_masks(grams, 2, text, count, masks);
    case 3:
        return gram_masks(grams, 3, text, count, masks);
    case 4:
        return gram_masks(grams, 4, text, count, masks);
    default:
        return gram_masks(grams, 8, text, count, masks);
    }
}

/* Bit i of the result says whether start i passes, of at most 64. Three short loops keep more
 * starts in flight than one with a long chain of dependent steps. */
static ALWAYS_INLINE uint64_t test_fingerprints(const struct key_table *table,
                                                const struct heads *heads, const uint8_t *text,
                                                const uint16_t *starts, size_t count)
{
    uint64_t hashes[MASK_BITS];
    unsigned classes[MASK_BITS];
    for (size_t i = 0; i < count; i++) {
        hashes[i] = hash_head(heads, text + starts[i]);
        classes[i] = classes_of(heads, hashes[i]);
    }
    for (size_t i = 0; i < count; i++) {
        /* A head that no key has gets the empty class past the last, which saves a branch. */
        const size_t shortest = lowest_bit(classes[i] | 1U << LENGTH_CLASSES);
        hashes[i] = fingerprint(hashes[i], &heads->classes[shortest], text + starts[i]);
    }
    uint64_t passed = 0;
    for (size_t i = count; i > 0; i--) {
        passed = 2 * passed + bloom_has(table, hashes[i - 1]);
    }
    return passed;
}

/* The same for keys of one class, such as hashes or k-mers, for which it is a tenth quicker. */
static ALWAYS_INLINE uint64_t test_one_class(const struct key_table *table,
                                             const struct heads *heads, const uint8_t *text,
                                             const uint16_t *starts, size_t count)
{
    uint64_t passed = 0;
    for (size_t i = count; i > 0; i--) {
        const uint8_t *bytes = text + starts[i - 1];
        const uint64_t print = fingerprint(hash_head(heads, bytes), &heads->classes[0], bytes);
        passed = 2 * passed + bloom_has(table, print);
    }
    return passed;
}

static uint64_t filter_fingerprints(const struct key_table *table, const struct heads *heads,
                                    const uint8_t *text, uint64_t summary, uint64_t *masks)
{
    uint16_t starts[KMP_BATCH_MASKS * MASK_BITS + LISTED_AT_ONCE];
    const size_t total = bitmap_list(masks, summary, starts);
    for (; summary != 0; summary &= summary - 1) {
        masks[lowest_bit(summary)] = 0;
    }
    uint64_t kept = 0;
    for (size_t first = 0; first < total; first += MASK_BITS) {
        const size_t count = min_size(total - first, MASK_BITS);
        uint64_t passed = heads->has_one_class
                              ? test_one_class(table, heads, text, starts + first, count)
                              : test_fingerprints(table, heads, text, starts + first, count);
        for (; passed != 0; passed &= passed - 1) {
            const size_t start = starts[first + lowest_bit(passed)];
            bitmap_set(masks, start);
            kept |= UINT64_C(1) << start / MASK_BITS;
        }
    }
    return kept;
}

const struct dict_kernels VEC_NAME(CASED_NAME(kmp_dict_kernels)) = {
#ifdef VEC_HAS_LOOKUP
    .teddy = filter_teddy,
    .pairs = filter_pairs,
    .runs = filter_runs,
#endif
    .gram_pairs = filter_gram_pairs,
    .grams = filter_grams,
    .fingerprints = filter_fingerprints,
    .look_up = look_up,
};
