/* Many patterns of m bytes in all: Aho-Corasick, in O(n + m) time and O(m) memory. */
#ifndef KMPGREP_DICT_H
#define KMPGREP_DICT_H

#include <kmpgrep/core.h>
#include <kmpgrep/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct kmp_bytes {
    const void *data;
    size_t length;
} kmp_bytes;

/* A compiled dictionary. Any number of threads may search with it at once. */
typedef struct kmp_dict kmp_dict;

/* Flags for kmp_dict_new. */
enum {
    KMP_DICT_LONGEST = 1,    /* also prepare for kmp_longest_new, at twice the time and memory */
    KMP_DICT_IGNORE_CASE = 2 /* ASCII letters match in either case, whatever the locale */
};

/* Compiles `count` patterns, which need not outlive the call. A pattern that is given twice is
 * reported once, under its first index. On failure, *dict is NULL. */
KMP_API kmp_status kmp_dict_new(const kmp_bytes *patterns, size_t count, unsigned flags,
                                kmp_simd simd, kmp_dict **dict);
KMP_API void kmp_dict_free(kmp_dict *dict);

/* Stores the match that ends first in `text`, the longest if several do, or returns false. */
KMP_API bool kmp_dict_find(const kmp_dict *dict, const void *text, size_t length, kmp_match *match);

/* The number of matches in `text`, overlapping ones too. Its cost does not grow with the result. */
KMP_API uint64_t kmp_dict_count(const kmp_dict *dict, const void *text, size_t length);

/* Stores the longest pattern that `text` starts with, or returns false. */
KMP_API bool kmp_dict_prefix(const kmp_dict *dict, const void *text, size_t length,
                             kmp_match *match);

/* Starts `stream` at offset 0. The dictionary must outlive the search. */
KMP_API void kmp_dict_stream(const kmp_dict *dict, kmp_stream *stream);

/* A stream of leftmost-longest matches, which do not overlap. It must see past a match to know that
 * none is longer, so it allocates a window, and may report a match some pieces later. */
typedef struct kmp_longest kmp_longest;

/* `dict` was built with KMP_DICT_LONGEST and outlives the result. On failure, *longest is NULL. */
KMP_API kmp_status kmp_longest_new(const kmp_dict *dict, kmp_longest **longest);
KMP_API void kmp_longest_free(kmp_longest *longest);

/* Starts again, on another text. */
KMP_API void kmp_longest_reset(kmp_longest *longest);

/* As kmp_stream_feed, but the final piece, which may be empty, must be marked `last`. */
KMP_API void kmp_longest_feed(kmp_longest *longest, const void *data, size_t length, bool last);

/* Stores the next match, or returns false when it needs another piece or the text is over. */
KMP_API bool kmp_longest_next(kmp_longest *longest, kmp_match *match);

/* Goes on from `offset`, and not from the end of the match that was just reported. It must be
 * greater than the start of that match. */
KMP_API void kmp_longest_resume(kmp_longest *longest, uint64_t offset);

/* As kmp_stream_settled. Once kmp_longest_next has returned false, it is less than twice the
 * longest pattern behind the end of the piece, and at the end of the last. Only kmp_longest_resume
 * moves it back. */
KMP_API uint64_t kmp_longest_settled(const kmp_longest *longest);

#ifdef __cplusplus
}
#endif

#endif
