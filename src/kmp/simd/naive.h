/* The naive search, vectorised. It needs no setup: it tests up to three bytes of the needle at
 * every start, and compares each candidate in full. That alone would not be linear, so it calls a
 * fallback once false candidates exceed a budget that grows with the text read. */
#ifndef KMP_SIMD_NAIVE_H
#define KMP_SIMD_NAIVE_H

#include "base/isa.h"

enum { NAIVE_PROBES = 3 };

/* A pattern and its probes, best first. The probes of a very short one cover all its bytes. */
struct needle {
    const uint8_t *bytes;
    size_t length;
    size_t offset[NAIVE_PROBES];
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
