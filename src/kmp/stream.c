#include "kmp/stream.h"

#include "kmp/open_match.h"

struct stream *kmp_stream_start(kmp_stream *stream, const kmp_pattern *pattern,
                                const kmp_dict *dict)
{
    struct stream *s = stream_inside(stream);
    s->pattern = pattern;
    s->dict = dict;
    s->length = 0;
    s->offset = 0;
    kmp_stream_feed(stream, NULL, 0, false);
    return s;
}

void kmp_stream_feed(kmp_stream *stream, const void *data, size_t length, bool last)
{
    struct stream *s = stream_inside(stream);
    s->offset += s->length;
    s->text = data;
    s->length = length;
    s->last = last;
    s->at = 0;
    s->rest_until = 0;
    if (s->pattern != NULL) {
        kmp_pattern_take_piece(s);
    } else {
        kmp_dict_take_piece(s);
    }
}

bool kmp_stream_next(kmp_stream *stream, kmp_match *match)
{
    struct stream *s = stream_inside(stream);
    return s->pattern != NULL ? kmp_pattern_advance(s, match) : kmp_dict_advance(s, match, true);
}

bool kmp_stream_next_end(kmp_stream *stream, kmp_match *match)
{
    struct stream *s = stream_inside(stream);
    return s->pattern != NULL ? kmp_pattern_advance(s, match) : kmp_dict_advance(s, match, false);
}

void kmp_stream_skip(kmp_stream *stream, uint64_t offset)
{
    struct stream *s = stream_inside(stream);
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
    const struct stream *s = stream_inside(stream);
    return s->pattern != NULL ? s->one.matched : s->many.state.depth;
}
