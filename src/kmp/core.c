/* The version, the messages, and the choice of an instruction set. */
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

/* A bad name in the environment is no fault of the host program, so it counts as no name. */
static kmp_simd default_simd(void)
{
    const char *name = getenv("KMPGREP_SIMD");
    for (kmp_simd simd = KMP_SIMD_NEON; name != NULL && simd != KMP_SIMD_AUTO; simd--) {
        if (isa_is_supported(simd) && strcmp(name, kmp_simd_name(simd)) == 0) {
            return simd;
        }
    }
    return isa_best();
}

kmp_status kmp_simd_choose(kmp_simd wanted, kmp_simd *chosen)
{
    if (wanted != KMP_SIMD_AUTO && !isa_is_supported(wanted)) {
        return KMP_ERROR_SIMD;
    }
    *chosen = wanted != KMP_SIMD_AUTO ? wanted : default_simd();
    return KMP_OK;
}
