/* A glance looks for the first match with nothing to set up: it tests up to three bytes of the
 * needle at every start, and compares the candidates whole. That alone would not be linear, so it
 * gives up once false candidates have cost more than the text so far can pay for. */
#ifndef KMP_SIMD_NAIVE_H
#define KMP_SIMD_NAIVE_H

#include "base/isa.h"

enum { NAIVE_PROBES = 3 };

struct needle {
    const uint8_t *bytes;
    size_t length;
    size_t
        offset[NAIVE_PROBES]; /* of the bytes to test, best first; in a needle so short, of all */
    uint8_t byte[NAIVE_PROBES];
};

/* Takes over a search in which no match starts before `from`. */
typedef bool fallback_fn(const struct needle *needle, const uint8_t *text, size_t length,
                         kmp_match *match, size_t from);

/* Stores the first match, or returns false; or gives up, and returns what `fallback` does. */
typedef bool naive_search_fn(const struct needle *needle, const uint8_t *text, size_t length,
                             kmp_match *match, fallback_fn *fallback);

naive_search_fn VEC_TABLES(kmp_naive_search);

#endif
