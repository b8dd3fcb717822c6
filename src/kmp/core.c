#include <kmpgrep/core.h>

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "base/isa.h"

uint32_t kmp_version(void)
{
    return KMP_VERSION;
}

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

kmp_status kmp_simd_choose(kmp_simd wanted, kmp_simd *chosen)
{
    const char *name = wanted != KMP_SIMD_AUTO ? kmp_simd_name(wanted) : getenv("KMPGREP_SIMD");
    if (name == NULL || *name == '\0' || strcmp(name, "auto") == 0) {
        *chosen = isa_best();
        return KMP_OK;
    }
    for (kmp_simd simd = KMP_SIMD_NEON; simd != KMP_SIMD_AUTO; simd--) {
        if (isa_is_supported(simd) && strcmp(name, kmp_simd_name(simd)) == 0) {
            *chosen = simd;
            return KMP_OK;
        }
    }
    return KMP_ERROR_SIMD;
}
