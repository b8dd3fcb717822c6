/* Which instruction sets this processor has. */
#ifndef KMP_PROCESSOR_H
#define KMP_PROCESSOR_H

#include <kmpgrep/core.h>

/* The quickest. On x86-64 the processor also has each set with a lower number. */
static inline kmp_simd processor_best_simd(void)
{
#if defined(__x86_64__)
    /* The AVX2 and AVX-512 kernels are compiled for all of these. */
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return KMP_SIMD_SSE2;
    }
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") ? KMP_SIMD_AVX512
                                                                                   : KMP_SIMD_AVX2;
#elif defined(__AARCH64EL__)
    return KMP_SIMD_NEON;
#else
    return KMP_SIMD_SCALAR;
#endif
}

static inline bool processor_has(kmp_simd simd)
{
    const kmp_simd best = processor_best_simd();
    return simd == KMP_SIMD_SCALAR || simd == best ||
           (best != KMP_SIMD_NEON && simd > KMP_SIMD_SCALAR && simd < best);
}

#endif
