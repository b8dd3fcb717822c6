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
    return s->pattern != NULL ? kmp_pattern_next(s, match) : kmp_dict_next(s, match, true);
}

bool kmp_stream_next_end(kmp_stream *stream, kmp_match *match)
{
    struct kmp_search *s = &stream->search;
    return s->pattern != NULL ? kmp_pattern_next(s, match) : kmp_dict_next(s, match, false);
}

void kmp_stream_skip(kmp_stream *stream, uint64_t offset)
{
    struct kmp_search *s = &stream->search;
    const uint64_t position = s->offset + s->at;
    if (offset > position) {
        s->at = offset - s->offset < s->length ? (size_t)(offset - s->offset) : s->length;
    }
    const uint64_t most = offset < position ? position - offset : 0;
    if (s->pattern != NULL) {
        kmp_pattern_shorten(s, most);
    } else {
        kmp_dict_shorten(s, most);
    }
}

size_t kmp_stream_open_length(kmp_stream *stream)
{
    const struct kmp_search *s = &stream->search;
    return s->pattern != NULL ? s->one.matched : s->many.state.depth;
}
