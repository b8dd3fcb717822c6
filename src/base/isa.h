/* Instruction sets: which ones this processor has, and how to reach the kernels for each.
 *
 * A file of kernels is compiled once for each set, with VEC_ISA set to its name, and defines one
 * table of functions, VEC_NAME(table). VEC_TABLES declares all the tables and VEC_PICK picks one.
 */
#ifndef BASE_ISA_H
#define BASE_ISA_H

#include <kmpgrep/core.h>

#define VEC_JOIN(table, isa)   table##_##isa
#define VEC_EXPAND(table, isa) VEC_JOIN(table, isa)
#define VEC_NAME(table)        VEC_EXPAND(table, VEC_ISA)

#if defined(__x86_64__)
#define VEC_TABLES(table) table##_scalar, table##_sse2, table##_avx2, table##_avx512
#define VEC_PICK(table, simd)                                                                      \
    ((simd) == KMP_SIMD_AVX512 ? &table##_avx512                                                   \
     : (simd) == KMP_SIMD_AVX2 ? &table##_avx2                                                     \
     : (simd) == KMP_SIMD_SSE2 ? &table##_sse2                                                     \
                               : &table##_scalar)
#elif defined(__AARCH64EL__)
#define VEC_TABLES(table)     table##_scalar, table##_neon
#define VEC_PICK(table, simd) ((simd) == KMP_SIMD_NEON ? &table##_neon : &table##_scalar)
#else
#define VEC_TABLES(table)     table##_scalar
#define VEC_PICK(table, simd) ((void)(simd), &table##_scalar)
#endif

/* The fastest set that this processor has. On x86-64 it also has each set with a lower number. */
static inline kmp_simd isa_best(void)
{
#if defined(__x86_64__)
    /* Both the AVX2 and the AVX-512 kernels may use all four of these extensions. */
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return KMP_SIMD_SSE2;
    }
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw")) {
        return KMP_SIMD_AVX512;
    }
    return KMP_SIMD_AVX2;
#elif defined(__AARCH64EL__)
    return KMP_SIMD_NEON;
#else
    return KMP_SIMD_SCALAR;
#endif
}

static inline bool isa_is_supported(kmp_simd simd)
{
    const kmp_simd best = isa_best();
    return simd == KMP_SIMD_SCALAR || simd == best ||
           (best != KMP_SIMD_NEON && simd > KMP_SIMD_SCALAR && simd < best);
}

#endif
