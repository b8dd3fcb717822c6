#include "kmp/simd/filters.h"

#include "kmp/simd/byte_test.h"

/* The candidates among the last few starts of a text, fewer than a mask holds. */
static uint64_t probe_remainder(const struct kmp_probes *probes, const uint8_t *text, size_t starts)
{
    uint64_t mask = 0;
    for (size_t at = 0; at < starts; at += VEC_BYTES) {
        vec differs = {0};
        for (size_t i = 0; i < probes->count; i++) {
            differs |= byte_test_run(byte_test_for(probes->byte[i]),
                                     vec_load_partial(text + at + probes->offset[i], starts - at));
        }
        mask |= vec_zeros(differs) << at;
    }
    return mask & low_bits(starts);
}

/* The probes as vectors, each with the address that it reads for the first start. */
struct loaded_probes {
    const uint8_t *from[MAX_PROBES];
    struct byte_test tests[MAX_PROBES];
};

static ALWAYS_INLINE void load_probes(struct loaded_probes *loaded, size_t count,
                                      const struct kmp_probes *probes, const uint8_t *text)
{
    for (size_t i = 0; i < count; i++) {
        loaded->from[i] = text + probes->offset[i];
        loaded->tests[i] = byte_test_for(probes->byte[i]);
    }
}

/* A lane is zero if the start at `at` plus its number is a candidate. */
static ALWAYS_INLINE vec probe_vector(const struct loaded_probes *probes, size_t count, size_t at)
{
    if (at % MASK_BITS == 0) {
        vec_prefetch(probes->from[0] + at);
    }
    vec differs = {0};
    for (size_t i = 0; i < count; i++) {
        differs |= byte_test_run(probes->tests[i], vec_load(probes->from[i] + at));
    }
    return differs;
}

static ALWAYS_INLINE size_t skip_with(size_t count, const struct kmp_probes *probes,
                                      const uint8_t *text, size_t starts)
{
    enum { GROUP = 4 * MASK_BITS };
    struct loaded_probes loaded;
    load_probes(&loaded, count, probes, text);
    size_t group = 0;
    for (; group < starts / GROUP; group++) {
        vec least = probe_vector(&loaded, count, group * GROUP);
#pragma GCC unroll 16
        for (size_t lane = VEC_BYTES; lane < GROUP; lane += VEC_BYTES) {
            least = vec_min(least, probe_vector(&loaded, count, group * GROUP + lane));
        }
        if (vec_zeros(least) != 0) {
            break;
        }
    }
    return group * GROUP;
}

static ALWAYS_INLINE uint64_t filter_with(size_t count, const struct kmp_probes *probes,
                                          const uint8_t *text, size_t mask_count, uint64_t *masks)
{
    struct loaded_probes loaded;
    load_probes(&loaded, count, probes, text);
    uint64_t summary = 0;
    for (size_t w = 0; w < mask_count; w++) {
        uint64_t mask = 0;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
            mask |= vec_zeros(probe_vector(&loaded, count, w * MASK_BITS + lane)) << lane;
        }
        masks[w] = mask;
        summary |= (uint64_t)(mask != 0) << w;
    }
    return summary;
}

/* Calls a copy of `function` that is specialised for this number of probes, and so keeps them in
 * registers. */
#define WITH_PROBE_COUNT(count, function, ...)                                                     \
    ((count) == 1   ? function(1, __VA_ARGS__)                                                     \
     : (count) == 2 ? function(2, __VA_ARGS__)                                                     \
     : (count) == 3 ? function(3, __VA_ARGS__)                                                     \
     : (count) == 4 ? function(4, __VA_ARGS__)                                                     \
     : (count) == 5 ? function(5, __VA_ARGS__)                                                     \
     : (count) == 6 ? function(6, __VA_ARGS__)                                                     \
     : (count) == 7 ? function(7, __VA_ARGS__)                                                     \
                    : function(MAX_PROBES, __VA_ARGS__))

static size_t skip_probes(const struct kmp_probes *probes, const uint8_t *text, size_t starts)
{
    return WITH_PROBE_COUNT(probes->count, skip_with, probes, text, starts);
}

static uint64_t filter_probes(const struct kmp_probes *probes, const uint8_t *text, size_t starts,
                              uint64_t *masks)
{
    const size_t whole = starts / MASK_BITS;
    uint64_t summary =
        whole > 0 ? WITH_PROBE_COUNT(probes->count, filter_with, probes, text, whole, masks) : 0;
    if (starts % MASK_BITS != 0) {
        masks[whole] = probe_remainder(probes, text + whole * MASK_BITS, starts % MASK_BITS);
        summary |= (uint64_t)(masks[whole] != 0) << whole;
    }
    return summary;
}

const struct filter_kernels VEC_NAME(CASED_NAME(kmp_filter_kernels)) = {
    .skip = skip_probes,
    .probes = filter_probes,
};
