#include <kmpgrep/core.h>

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"

const char *kmp_status_message(kmp_status status)
{
    switch (status) {
    case KMP_OK:
        return "success";
    case KMP_ERROR_MEMORY:
        return "memory exhausted";
    case KMP_ERROR_EMPTY:
        return "a pattern is empty";
    case KMP_ERROR_TOO_LARGE:
        return "the patterns exceed the limit of 2 GiB";
    case KMP_ERROR_SIMD:
        return "not an instruction set of this processor";
    case KMP_ERROR_ARGUMENT:
        return "invalid argument";
    }
    return "unknown status";
}

const char *kmp_simd_name(kmp_simd simd)
{
    static const char *const names[] = {"auto", "scalar", "sse2", "avx2", "avx512", "neon"};
    return (size_t)simd < LENGTH_OF(names) ? names[simd] : "unknown";
}

#if defined(__x86_64__)
/* The AVX2 and AVX-512 kernels are compiled for all of these. */
static bool has_avx2_and_bit_operations(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}
#endif

static bool is_available(kmp_simd simd)
{
    switch (simd) {
#if defined(__x86_64__)
    case KMP_SIMD_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               has_avx2_and_bit_operations();
    case KMP_SIMD_AVX2:
        return has_avx2_and_bit_operations();
    case KMP_SIMD_SSE2:
#elif defined(__AARCH64EL__)
    case KMP_SIMD_NEON:
#endif
    case KMP_SIMD_SCALAR:
        return true;
    default:
        return false;
    }
}

kmp_status kmp_simd_choose(kmp_simd wanted, kmp_simd *chosen)
{
    const char *name = wanted != KMP_SIMD_AUTO ? kmp_simd_name(wanted) : getenv("KMPGREP_SIMD");
    const bool any = name == NULL || *name == '\0' || strcmp(name, "auto") == 0;
    /* Of the sets that one processor has, the higher number is the quicker. */
    for (kmp_simd simd = KMP_SIMD_NEON; simd != KMP_SIMD_AUTO; simd--) {
        if (is_available(simd) && (any || strcmp(name, kmp_simd_name(simd)) == 0)) {
            *chosen = simd;
            return KMP_OK;
        }
    }
    return KMP_ERROR_SIMD;
}
