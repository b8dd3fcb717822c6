/* The stream functions, which dispatch to the matcher that the stream was started with. */
#include "kmp/dict.h"
#include "kmp/pattern.h"

void kmp_stream_feed(kmp_stream *stream, const void *data, size_t length, bool last)
{
    struct kmp_search *s = &stream->search;
    if (s->pattern != NULL) {
        kmp_pattern_feed(s, data, length, last);
    } else {
        kmp_dict_feed(s, data, length, last);
    }
}

bool kmp_stream_next(kmp_stream *stream, kmp_match *match)
{
    struct kmp_search *s = &stream->search;
    return s->pattern != NULL ? kmp_pattern_next(s, match) : kmp_dict_next(s, match);
}

bool kmp_stream_next_end(kmp_stream *stream, kmp_match *match)
{
    struct kmp_search *s = &stream->search;
    return s->pattern != NULL ? kmp_pattern_next(s, match) : kmp_dict_next_end(s, match);
}

void kmp_stream_skip(kmp_stream *stream, uint64_t offset)
{
    struct kmp_search *s = &stream->search;
    if (s->pattern != NULL) {
        kmp_pattern_shorten(s, kmp_search_skip(s, offset));
    } else {
        kmp_dict_skip(s, offset);
    }
}

uint64_t kmp_stream_settled(const kmp_stream *stream)
{
    const struct kmp_search *s = &stream->search;
    return s->pattern != NULL ? kmp_search_settled(s, s->one.matched) : kmp_dict_settled(s);
}
