/* What every part of libkmpgrep shares: results, matches and the choice of instruction set. */
#ifndef KMPGREP_CORE_H
#define KMPGREP_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define KMP_API __attribute__((visibility("default")))
#else
#define KMP_API
#endif

/* The release that these headers belong to: major * 10000 + minor * 100 + patch. */
#define KMP_VERSION 10300

#ifdef __cplusplus
extern "C" {
#endif

typedef enum kmp_status {
    KMP_OK = 0,
    KMP_ERROR_MEMORY = 1,    /* an allocation failed; nothing was changed */
    KMP_ERROR_EMPTY = 2,     /* a pattern has no bytes */
    KMP_ERROR_TOO_LARGE = 3, /* the patterns exceed KMP_MAX_BYTES */
    KMP_ERROR_SIMD = 4,      /* the instruction set is unknown, or this processor lacks it */
    KMP_ERROR_ARGUMENT = 5,  /* an unknown flag, or a dictionary built without a needed one */
} kmp_status;

/* The most bytes in one pattern, and in all the patterns of one dictionary. */
#define KMP_MAX_BYTES 0x7fffff00

/* The bytes [start, end) of the text equal a pattern. Offsets count from 0, so `end` is also the
 * 1-based position of the last byte. */
typedef struct kmp_match {
    uint64_t start;
    uint64_t end;
    size_t pattern; /* its index in a dictionary; 0 for a lone pattern */
} kmp_match;

/* The instruction set of the filter in front of a matcher. It never changes a result. */
typedef enum kmp_simd {
    KMP_SIMD_AUTO = 0, /* the set that KMPGREP_SIMD names if this processor has it, else its best */
    KMP_SIMD_SCALAR = 1,
    KMP_SIMD_SSE2 = 2,
    KMP_SIMD_AVX2 = 3,
    KMP_SIMD_AVX512 = 4,
    KMP_SIMD_NEON = 5,
} kmp_simd;

/* The KMP_VERSION of the library that is running. */
KMP_API uint32_t kmp_version(void);

/* A short English description of `status`. */
KMP_API const char *kmp_status_message(kmp_status status);

/* Stores the instruction set that a request for `wanted` leads to; never KMP_SIMD_AUTO. */
KMP_API kmp_status kmp_simd_choose(kmp_simd wanted, kmp_simd *chosen);

/* The name of `simd`, as KMPGREP_SIMD spells it. */
KMP_API const char *kmp_simd_name(kmp_simd simd);

#ifdef __cplusplus
}
#endif

#endif
