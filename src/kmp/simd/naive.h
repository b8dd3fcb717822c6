/* The naive search, vectorised. It needs no setup: it tests up to three bytes of the needle at
 * every start, and compares each candidate in full. That alone would not be linear, so it calls a
 * fallback once false candidates exceed a budget that grows with the text read. */
#ifndef KMP_SIMD_NAIVE_H
#define KMP_SIMD_NAIVE_H

#include "base/isa.h"
#include "kmp/needle.h"

/* Takes over a search in which no match starts before `from`. */
typedef bool fallback_fn(const struct needle *needle, const uint8_t *text, size_t length,
                         kmp_match *match, size_t from);

/* Stores the first match, or returns false; or gives up, and returns what `fallback` does. */
typedef bool naive_search_fn(const struct needle *needle, const uint8_t *text, size_t length,
                             kmp_match *match, fallback_fn *fallback);

naive_search_fn VEC_TABLES(kmp_naive_search), VEC_TABLES(kmp_naive_search_caseless);

/* As kmp_memmem, for a needle that is not empty and no longer than the text. It keeps its probes in
 * registers, and so handles only the commonest cases: the first candidate is a match, or a short
 * text has none. In any other it calls kmp_memmem_resume for the rest of the text. */
typedef void *naive_memmem_fn(const uint8_t *text, size_t length, const uint8_t *needle,
                              size_t needle_length);

naive_memmem_fn VEC_TABLES(kmp_naive_memmem), VEC_TABLES(kmp_naive_memmem_caseless);

void *kmp_memmem_resume(const uint8_t *text, size_t length, const uint8_t *needle,
                        size_t needle_length, bool ignores_case);

/* Returns the start of the last match in a text that is no shorter than the needle, or NOT_FOUND.
 * Its fallback is the Two-Way search. */
typedef size_t naive_search_last_fn(const struct needle *needle, const uint8_t *text,
                                    size_t length);

naive_search_last_fn VEC_TABLES(kmp_naive_search_last);

#endif
