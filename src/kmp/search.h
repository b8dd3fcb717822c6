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
    s->last = false;
    s->offset = 0;
    s->at = 0;
}

/* Moves on to the next piece of text, which the caller keeps until its matches are exhausted. */
static inline void kmp_search_feed(struct kmp_search *s, const void *text, size_t length, bool last)
{
    assert(text != NULL || length == 0);
    s->offset += s->length;
    s->text = text;
    s->length = length;
    s->last = last;
    s->at = 0;
}

/* Moves on to `offset` if that lies ahead, and returns how long the open match may still be. */
static inline uint64_t kmp_search_skip(struct kmp_search *s, uint64_t offset)
{
    const uint64_t position = s->offset + s->at;
    if (offset > position) {
        s->at = offset - s->offset < s->length ? (size_t)(offset - s->offset) : s->length;
    }
    return offset < position ? position - offset : 0;
}

/* The offset below which no match can start, if none is waiting and the open one has this length.
 */
static inline uint64_t kmp_search_settled(const struct kmp_search *s, size_t open)
{
    return s->offset + s->at - (s->last && s->at == s->length ? 0 : open);
}

#endif
