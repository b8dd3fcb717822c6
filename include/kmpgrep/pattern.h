/* One pattern of m bytes: Knuth-Morris-Pratt, in O(n + m) time and O(m) memory. */
#ifndef KMPGREP_PATTERN_H
#define KMPGREP_PATTERN_H

#include <kmpgrep/core.h>
#include <kmpgrep/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As memmem: the first place where `needle` occurs in `text`, or NULL. An empty needle occurs at
 * `text`. It takes linear time, allocates nothing, and cannot fail. */
KMP_API void *kmp_memmem(const void *text, size_t text_length, const void *needle,
                         size_t needle_length);

/* As kmp_memmem, but ASCII letters match in either case, whatever the locale. */
KMP_API void *kmp_memcasemem(const void *text, size_t text_length, const void *needle,
                             size_t needle_length);

/* As kmp_memmem, but the last place. An empty needle occurs at the end of the text. */
KMP_API void *kmp_memrmem(const void *text, size_t text_length, const void *needle,
                          size_t needle_length);

/* A compiled pattern. Any number of threads may search with it at once. */
typedef struct kmp_pattern kmp_pattern;

/* Compiles a copy of `bytes`. On failure, *pattern is NULL. */
KMP_API kmp_status kmp_pattern_new(const void *bytes, size_t length, kmp_simd simd,
                                   kmp_pattern **pattern);
KMP_API void kmp_pattern_free(kmp_pattern *pattern);

/* Stores the first match in `text`, or returns false. */
KMP_API bool kmp_pattern_find(const kmp_pattern *pattern, const void *text, size_t length,
                              kmp_match *match);

/* The number of matches in `text`, overlapping ones too. */
KMP_API uint64_t kmp_pattern_count(const kmp_pattern *pattern, const void *text, size_t length);

/* Fills the (length + 63) / 64 words of `starts`: bit i % 64 of word i / 64 says whether a match
 * starts at offset i. This is the quickest way to take in many matches of a short pattern. */
KMP_API void kmp_pattern_mark(const kmp_pattern *pattern, const void *text, size_t length,
                              uint64_t *starts);

/* Starts `stream` at offset 0. The pattern must outlive the search. */
KMP_API void kmp_pattern_stream(const kmp_pattern *pattern, kmp_stream *stream);

#ifdef __cplusplus
}
#endif

#endif
