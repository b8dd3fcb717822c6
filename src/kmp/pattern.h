/* What a compiled pattern holds, and its part of the stream functions. */
#ifndef KMP_PATTERN_H
#define KMP_PATTERN_H

#include "kmp/search.h"
#include "kmp/simd/filters.h"
#include "kmp/simd/naive.h"

enum { PATTERN_PADDING = 8 };

struct kmp_pattern {
    struct needle needle; /* its bytes are padded, so that eight can be read from any of them */
    naive_search_fn *naive_search;
    const struct filter_kernels *kernels;
    struct kmp_probes probes;
    uint32_t *border; /* of each prefix, by its length */
};

/* Sets all that a glance and the filter need. `bytes` is borrowed. */
void kmp_pattern_init(kmp_pattern *pattern, const uint8_t *bytes, size_t length, kmp_simd simd);

/* Adds what KMP itself needs. `border` is borrowed, and has length + 1 entries, all zero. */
void kmp_pattern_build_table(kmp_pattern *pattern, uint32_t *border);

/* The sequel of a glance for a `needle` that is part of a kmp_pattern: KMP, with its filter. */
fallback_fn kmp_pattern_resume;

static inline void kmp_pattern_feed(struct kmp_search *s, const void *text, size_t length,
                                    bool last)
{
    kmp_search_feed(s, text, length, last);
    s->one.glances = true;
}

bool kmp_pattern_next_naive(struct kmp_search *s, kmp_match *match);
bool kmp_pattern_next_kmp(struct kmp_search *s, kmp_match *match);

static inline bool kmp_pattern_next(struct kmp_search *s, kmp_match *match)
{
    if (s->at == s->length) {
        return false;
    }
    return s->one.glances && s->one.matched == 0 ? kmp_pattern_next_naive(s, match)
                                                 : kmp_pattern_next_kmp(s, match);
}

/* Gives up on as much of the open match as leaves no more than `most` bytes. */
void kmp_pattern_shorten(struct kmp_search *s, uint64_t most);

/* The start of the first match, or `length` if there is none. */
size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length);

#endif
