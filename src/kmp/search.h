/* The state that a stream has with either matcher: the current piece of text and the position in
 * it.
 *
 * The "open match" is the longest suffix of the text read so far that is a prefix of a pattern. */
#ifndef KMP_SEARCH_H
#define KMP_SEARCH_H

#include <assert.h>
#include <kmpgrep/kmp.h>

_Static_assert(sizeof(kmp_stream) == sizeof((kmp_stream *)0)->opaque, "the public size is fixed");

/* Starts a search with no piece yet. The caller sets the matcher's state. */
static inline void kmp_search_init(struct kmp_search *s, const kmp_pattern *pattern,
                                   const kmp_dict *dict)
{
    s->pattern = pattern;
    s->dict = dict;
    s->length = 0;
    s->offset = 0;
}

/* Moves on to the next piece of text. */
static inline void kmp_search_feed(struct kmp_search *s, const void *text, size_t length, bool last)
{
    assert(text != NULL || length == 0);
    s->offset += s->length;
    s->text = text;
    s->length = length;
    s->last = last;
    s->at = 0;
    s->filter_paused_until = 0;
}

/* Returns the length of the open match: how many bytes at the end of the piece may be the start of
 * a match. The piece must have no match left, and must not be the last. The shared library does not
 * export this. */
size_t kmp_stream_open_length(kmp_stream *stream);

#endif
