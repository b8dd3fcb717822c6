/* The tables of the KMP family, in each textbook's convention.
 *
 * P is the pattern, m its length, T a text and n its length. A border of a string is a proper
 * prefix that is also a suffix.
 *
 * Every function takes linear time, accepts any bytes and writes to arrays that the caller owns,
 * which must not overlap the input. A length may be 0, and a pointer to no elements may be NULL.
 * A function that returns a status borrows at most m words of memory, and fails only with
 * KMP_ERROR_MEMORY, having written nothing. The others do not allocate. */
#ifndef KMPGREP_TABLES_H
#define KMPGREP_TABLES_H

#include <kmpgrep/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The prefix function, or partial match table. m entries: pmt[i] is the length of the longest
 * border of the first i + 1 bytes. */
KMP_API void kmp_table_pmt(const void *pattern, size_t length, size_t *pmt);

/* m + 1 entries: -1, then the prefix function. After a mismatch at the 0-based index i, a search
 * goes on at index next[i]; after a match, at next[m]. */
KMP_API kmp_status kmp_table_next(const void *pattern, size_t length, ptrdiff_t *next);

/* The 1-based failure function. m entries: f[j - 1] holds f(j), which is 0 for j = 1 and otherwise
 * one more than the longest border of the first j - 1 bytes. */
KMP_API void kmp_table_f(const void *pattern, size_t length, size_t *f);

/* Knuth's 1-based table, laid out like `f`: it passes over every fallback that would compare the
 * byte that has just failed. 0 means that no fallback is left. */
KMP_API void kmp_table_next_knuth(const void *pattern, size_t length, size_t *next_knuth);

/* The lengths of all borders, longest first and ending in 0. Needs room for m entries and writes
 * `*count` of them. The empty pattern has no proper prefix, and so no border. */
KMP_API kmp_status kmp_table_borders(const void *pattern, size_t length, size_t *borders,
                                     size_t *count);

/* All periods, which are m minus each border: shortest first and ending in m. Needs room for m
 * entries and writes `*count` of them. */
KMP_API kmp_status kmp_table_periods(const void *pattern, size_t length, size_t *periods,
                                     size_t *count);

/* One number: the largest k such that P is some string k times over; 0 for the empty pattern. */
KMP_API kmp_status kmp_table_repeats(const void *pattern, size_t length, size_t *repeats);

/* The Z array. m entries: z[i] is the length of the longest common prefix of P and P[i..], so
 * z[0] is m. */
KMP_API void kmp_table_z(const void *pattern, size_t length, size_t *z);

/* m entries: counts[i] is how often the first i + 1 bytes occur in P, overlaps included. */
KMP_API kmp_status kmp_table_prefix_counts(const void *pattern, size_t length, size_t *counts);

/* m entries: counts[i] is how many non-empty borders of the first i + 1 bytes are at most half as
 * long as those bytes. */
KMP_API kmp_status kmp_table_short_borders(const void *pattern, size_t length, size_t *counts);

/* Extended KMP. n entries: extend[i] is the length of the longest common prefix of P and T[i..],
 * so it is m where P occurs. */
KMP_API kmp_status kmp_table_extend(const void *pattern, size_t pattern_length, const void *text,
                                    size_t text_length, size_t *extend);

/* One number: the length of the longest suffix of T that is a prefix of P, be it all of either. */
KMP_API kmp_status kmp_table_overlap(const void *pattern, size_t pattern_length, const void *text,
                                     size_t text_length, size_t *overlap);

#ifdef __cplusplus
}
#endif

#endif
