/* The inner loops of the filter for one pattern. They test consecutive starts, and write a bit for
 * each, which is clear if no match can start there. */
#ifndef KMP_SIMD_FILTERS_H
#define KMP_SIMD_FILTERS_H

#include <kmpgrep/stream.h>

#include "base/bits.h"
#include "base/isa.h"

enum { MAX_PROBES = KMP_MAX_PROBES };

/* The filters, compiled for one instruction set. */
struct filter_kernels {
    /* Passes quickly over some of the first `starts` starts that are no candidates, a multiple of
     * 64 of them, and returns how many. */
    size_t (*skip)(const struct kmp_probes *probes, const uint8_t *text, size_t starts);
    /* Fills the masks of `starts` starts, at most 64 masks, and reads only the bytes that their
     * probes name. Bit i of the result says whether mask i has a candidate. */
    uint64_t (*probes)(const struct kmp_probes *probes, const uint8_t *text, size_t starts,
                       uint64_t *masks);
};

extern const struct filter_kernels VEC_TABLES(kmp_filter_kernels),
    VEC_TABLES(kmp_filter_kernels_caseless);

#endif
