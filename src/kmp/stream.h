/* What a kmp_stream holds: the current piece, and the state of the matcher that reads it. */
#ifndef KMP_STREAM_H
#define KMP_STREAM_H

#include <kmpgrep/kmp.h>

#include "kmp/automaton.h"
#include "kmp/sieve.h"
#include "kmp/simd/kernels.h"

struct pattern_state {
    size_t matched;       /* how many bytes before `at` are a prefix of the pattern */
    struct probes probes; /* this search's own copy, which adapts to its text */
    size_t misses;        /* false candidates since `reviewed_at` */
    size_t reviewed_at;
    size_t next_victim; /* the probe to replace when there is no room for another */
};

struct dict_state {
    struct state state;
    size_t settled; /* the filter has nothing to say until the open match starts at or past this */
    ptrdiff_t credit; /* bytes that the filter has saved lately, less its costs */
    uint32_t shorter; /* the next key to report with the same end, or NO_KEY */
};

struct stream {
    const kmp_pattern *pattern; /* one of these two is NULL */
    const kmp_dict *dict;
    const uint8_t *text;
    size_t length;
    bool last;
    uint64_t offset;   /* of text[0] */
    size_t at;         /* the next byte for the matcher to read */
    size_t rest_until; /* the filter rests while `at` is below this */
    union {
        struct pattern_state one;
        struct dict_state many;
    };
    struct sieve sieve;
};

_Static_assert(sizeof(struct stream) <= sizeof(kmp_stream), "the public size is fixed");

static inline struct stream *stream_inside(kmp_stream *stream)
{
    return (struct stream *)(void *)stream->opaque;
}

/* Starts a stream with no piece yet. The caller sets the matcher's state. */
struct stream *kmp_stream_start(kmp_stream *stream, const kmp_pattern *pattern,
                                const kmp_dict *dict);

/* Each matcher's part of the stream functions. To shorten is to give up on as much of the open
 * match as leaves no more than `most` bytes. */
void kmp_pattern_take_piece(struct stream *stream);
bool kmp_pattern_advance(struct stream *stream, kmp_match *match);
void kmp_pattern_shorten(struct stream *stream, uint64_t most);
void kmp_dict_take_piece(struct stream *stream);
bool kmp_dict_advance(struct stream *stream, kmp_match *match, bool all);
void kmp_dict_shorten(struct stream *stream, uint64_t most);

#endif
