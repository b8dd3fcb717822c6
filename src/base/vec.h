/* A vector of bytes in the instruction set that the build selects. C's operators work on it lane by
 * lane; the functions here are the operations that have no operator. */
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include "base/bits.h"

#if defined(VEC_avx512)
#include <immintrin.h>
#define VEC_BYTES    64
#define VEC_NARROWER avx2
#elif defined(VEC_avx2)
#include <immintrin.h>
#define VEC_BYTES    32
#define VEC_NARROWER sse2
#elif defined(VEC_sse2)
#include <emmintrin.h>
#define VEC_BYTES    16
#define VEC_NARROWER scalar
#elif defined(VEC_neon)
#include <arm_neon.h>
#define VEC_BYTES    16
#define VEC_NARROWER scalar
#else
#define VEC_BYTES 8
#endif

typedef uint8_t vec __attribute__((vector_size(VEC_BYTES)));

/* How far ahead a pass over fresh text asks for memory: a page, because the processor's own
 * prefetcher stops at the end of each. */
enum { VEC_PREFETCH = 4096 };

static inline void vec_prefetch(const uint8_t *from)
{
    /* In integers, because the address may lie outside the buffer, which a prefetch allows. */
    __builtin_prefetch((const void *)((uintptr_t)from + VEC_PREFETCH)); /* NOLINT(*-int-to-ptr) */
}

/* How many bytes from `from` on lie before the next cache line. A load that spans two
 * costs double. */
static inline size_t bytes_to_cache_line(const uint8_t *from)
{
    return -(uintptr_t)from % MASK_BITS;
}

static inline vec vec_splat(uint8_t byte)
{
    return (vec){0} + byte;
}

static inline vec vec_load(const uint8_t *from)
{
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

/* Reads no more than `count` bytes; the other lanes are zero. */
static inline vec vec_load_partial(const uint8_t *from, size_t count)
{
    if (count >= VEC_BYTES) {
        return vec_load(from);
    }
#if defined(VEC_avx512)
    return (vec)_mm512_maskz_loadu_epi8(low_bits(count), from);
#else
    vec v = {0};
    memcpy(&v, from, count);
    return v;
#endif
}

/* Loads twice as many bytes as a vector holds, and separates those at even and odd offsets. */
static inline void vec_load_deinterleaved(const uint8_t *from, vec *even, vec *odd)
{
    typedef uint16_t pairs __attribute__((vector_size(2 * VEC_BYTES)));
    pairs both;
    memcpy(&both, from, sizeof both);
    const vec low = __builtin_convertvector(both, vec);
    const vec high = __builtin_convertvector(both >> 8, vec);
    const bool is_little = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    *even = is_little ? low : high;
    *odd = is_little ? high : low;
}

static inline void vec_store(uint8_t *to, vec v)
{
    memcpy(to, &v, sizeof v);
}

static inline vec vec_min(vec a, vec b)
{
#if defined(VEC_avx512)
    return (vec)_mm512_min_epu8((__m512i)a, (__m512i)b);
#elif defined(VEC_avx2)
    return (vec)_mm256_min_epu8((__m256i)a, (__m256i)b);
#elif defined(VEC_sse2)
    return (vec)_mm_min_epu8((__m128i)a, (__m128i)b);
#elif defined(VEC_neon)
    return (vec)vminq_u8((uint8x16_t)a, (uint8x16_t)b);
#else
    const vec less = (vec)(a < b);
    return (a & less) | (b & ~less);
#endif
}

/* Bit i of the result says whether lane i is zero. */
static inline uint64_t vec_zeros(vec v)
{
#if defined(VEC_avx512)
    return _mm512_testn_epi8_mask((__m512i)v, (__m512i)v);
#elif defined(VEC_avx2)
    return (uint32_t)_mm256_movemask_epi8((__m256i)(v == 0));
#elif defined(VEC_sse2)
    return (uint32_t)_mm_movemask_epi8((__m128i)(v == 0));
#elif defined(VEC_neon)
    const vec weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t bits = (uint8x16_t)((vec)(v == 0) & weights);
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
#else
    const uint64_t low7 = UINT64_C(0x7f7f7f7f7f7f7f7f);
    const uint64_t mask = load_u64((const uint8_t *)&v);
    const uint64_t tops = ~(((mask & low7) + low7) | mask | low7);
    return tops * UINT64_C(0x0002040810204081) >> 56; /* gathers the eight top bits */
#endif
}

/* Bit i of the result is the top bit of lane i. */
static inline uint64_t vec_movemask(vec v)
{
#if defined(VEC_avx512)
    return _mm512_movepi8_mask((__m512i)v);
#elif defined(VEC_avx2)
    return (uint32_t)_mm256_movemask_epi8((__m256i)v);
#elif defined(VEC_sse2)
    return (uint32_t)_mm_movemask_epi8((__m128i)v);
#elif defined(VEC_neon)
    return vec_zeros(~v >> 7);
#else
    return (load_u64((const uint8_t *)&v) & UINT64_C(0x8080808080808080)) *
               UINT64_C(0x0002040810204081) >>
           56;
#endif
}

/* Bit i of the result says whether lane i is not zero. */
static inline uint64_t vec_nonzeros(vec v)
{
    return vec_zeros(v) ^ low_bits(VEC_BYTES);
}

/* Reads a vector of 32-bit words. Bit i of the result says whether word i is odd. */
static inline uint64_t vec_odd_words(const uint32_t *from)
{
    typedef uint32_t words __attribute__((vector_size(VEC_BYTES)));
    const words v = (words)vec_load((const uint8_t *)from);
#if defined(VEC_avx512)
    return _mm512_test_epi32_mask((__m512i)v, _mm512_set1_epi32(1));
#elif defined(VEC_avx2)
    return (uint32_t)_mm256_movemask_ps((__m256)(v << 31));
#elif defined(VEC_sse2)
    return (uint32_t)_mm_movemask_ps((__m128)(v << 31));
#elif defined(VEC_neon)
    return vaddvq_u32((uint32x4_t)((v & 1) << (words){0, 1, 2, 3}));
#else
    return (v[0] & 1) | (v[1] & 1) << 1;
#endif
}

#if defined(VEC_avx512) || defined(VEC_avx2) || defined(VEC_neon)
#define VEC_HAS_LOOKUP 1

/* Loads a table of 16 bytes for vec_lookup. */
static inline vec vec_table(const uint8_t *table)
{
#if defined(VEC_avx512)
    return (vec)_mm512_broadcast_i32x4(_mm_loadu_si128((const void *)table));
#elif defined(VEC_avx2)
    return (vec)_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
#else
    return vec_load(table);
#endif
}

/* Replaces each lane of `index`, which is below 16, with that entry of the table. */
static inline vec vec_lookup(vec table, vec index)
{
#if defined(VEC_avx512)
    return (vec)_mm512_shuffle_epi8((__m512i)table, (__m512i)index);
#elif defined(VEC_avx2)
    return (vec)_mm256_shuffle_epi8((__m256i)table, (__m256i)index);
#else
    return (vec)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)index);
#endif
}
#endif

#endif
