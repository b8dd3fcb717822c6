/* Searching for one pattern. A search starts with the naive search, which needs no setup, and
 * changes to KMP behind a filter when that is cheaper or is needed to stay linear. */
#ifndef KMP_PATTERN_H
#define KMP_PATTERN_H

#include "kmp/search.h"
#include "kmp/simd/filters.h"
#include "kmp/simd/naive.h"

enum { PATTERN_PADDING = 8 };

/* kmp_pattern_compile puts the bytes and the borders in the same allocation as this. */
struct kmp_pattern {
    struct needle needle; /* its bytes are padded, so that eight can be read from any of them */
    naive_search_fn *naive_search;
    const struct filter_kernels *kernels;
    struct kmp_probes probes;
    uint32_t *border; /* the length of the longest border of each prefix, by its length */
};

/* As kmp_pattern_new, but ASCII letters may match in either case. The shared library offers that
 * through a dictionary, and does not export this. */
kmp_status kmp_pattern_compile(const void *bytes, size_t length, bool ignores_case, kmp_simd simd,
                               kmp_pattern **pattern);

/* Sets up the naive search and the filter. `bytes` must last as long as the pattern, or until
 * kmp_pattern_build_table has copied them. */
void kmp_pattern_init(kmp_pattern *pattern, const uint8_t *bytes, size_t length, bool ignores_case,
                      kmp_simd simd);

/* Copies the bytes to `copy`, folded if case is ignored, and computes KMP's table into `border`.
 * Both are all zero, and must last as long as the pattern. `copy` has room for the length plus
 * PATTERN_PADDING, and `border` for the length plus 1. */
void kmp_pattern_build_table(kmp_pattern *pattern, uint8_t *copy, uint32_t *border);

/* The fallback from the naive search to KMP. `needle` must be the member of a kmp_pattern. */
fallback_fn kmp_pattern_resume;

static inline void kmp_pattern_feed(struct kmp_search *s, const void *text, size_t length,
                                    bool last)
{
    kmp_search_feed(s, text, length, last);
    s->one.found = 0;
    s->one.is_naive = true;
    s->one.paused_until = 0;
}

/* Each of these three stores the next match, or returns false at the end of the piece. */
bool kmp_pattern_next_naive(struct kmp_search *s, kmp_match *match);
bool kmp_pattern_next_kmp(struct kmp_search *s, kmp_match *match);

static inline bool kmp_pattern_next(struct kmp_search *s, kmp_match *match)
{
    if (s->one.found != 0) {
        const size_t start = s->one.found_base + lowest_bit(s->one.found);
        s->one.found &= s->one.found - 1;
        s->at = start + s->pattern->needle.length;
        *match = (kmp_match){.start = s->offset + start, .end = s->offset + s->at};
        return true;
    }
    if (s->at == s->length) {
        return false;
    }
    return s->one.is_naive && s->one.matched == 0 ? kmp_pattern_next_naive(s, match)
                                                  : kmp_pattern_next_kmp(s, match);
}

/* Shortens the open match to its longest border of at most `most` bytes, if it is longer. */
void kmp_pattern_shorten(struct kmp_search *s, uint64_t most);

#endif
