/* Listing the matches of a pattern or a dictionary in a text that comes in pieces of any size. */
#ifndef KMPGREP_STREAM_H
#define KMPGREP_STREAM_H

#include <kmpgrep/core.h>
#include <kmpgrep/private.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One search in progress. The caller owns it and starts it with kmp_pattern_stream or
 * kmp_dict_stream. It holds no resources, so there is nothing to free. */
typedef union kmp_stream {
    unsigned char opaque[1024];
    uint64_t alignment;
    struct kmp_search search;
} kmp_stream;

/* Gives the stream its next piece, once it has no match left in the previous one. The piece is not
 * copied: it stays valid until then. `last` promises that no piece follows, which saves work. */
KMP_API void kmp_stream_feed(kmp_stream *stream, const void *data, size_t length, bool last);

/* Stores the next match that ends in the current piece, or returns false. Matches may overlap, and
 * come by end, then by start. Their offsets count from the start of the first piece. */
KMP_API bool kmp_stream_next(kmp_stream *stream, kmp_match *match);

/* As kmp_stream_next, but gives only the longest of the matches that share an end. */
KMP_API bool kmp_stream_next_end(kmp_stream *stream, kmp_match *match);

/* Passes over every match that starts before `offset`, which lies between the end of the latest
 * match and the end of the current piece. */
KMP_API void kmp_stream_skip(kmp_stream *stream, uint64_t offset);

/* The offset below which no further match can start, so that the text before it may be written out
 * or dropped. Once a piece has no match left, it is less than the longest pattern behind the end of
 * that piece, and at the end of the last. It never decreases. */
KMP_API uint64_t kmp_stream_settled(const kmp_stream *stream);

#ifdef __cplusplus
}
#endif

#endif
