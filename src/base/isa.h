/* A file of kernels is compiled once for each instruction set, with VEC_ISA set to its name, and
 * defines one table of functions, VEC_NAME(table). These macros declare the tables and pick one. */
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

#endif
