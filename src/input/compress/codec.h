/* Decompressing bytes in memory, through one of the system's libraries. */
#ifndef INPUT_COMPRESS_CODEC_H
#define INPUT_COMPRESS_CODEC_H

#include "input/reader/libraries.h"
#include "input/reader/reader.h"

enum codec_status {
    CODEC_INSIDE,  /* in the middle of a member, so the input must go on */
    CODEC_BETWEEN, /* at the end of a member, so the input may end here */
    CODEC_FAILED,
};

/* Each kind of codec has a larger struct that begins with this one. */
struct codec {
    /* Goes as far as it can, but stops at the end of a member. If it moves neither `in` nor `out`,
     * it needs more input. `last` says that there is none. */
    enum codec_status (*run)(struct codec *self, struct transfer *transfer, bool last);
    void (*close)(struct codec *self);
    const char *error;
};

/* Each returns NULL if its library is not there, or memory runs out. `may_thread` lets it start
 * threads of its own. */
typedef struct codec *codec_opener(struct libraries *libraries, bool may_thread);

/* Members of gzip data, with nothing between them. gzip_codec_open builds on these. */
codec_opener isal_codec_open;
codec_opener zlib_codec_open;

codec_opener gzip_codec_open;
codec_opener zstd_codec_open;
codec_opener xz_codec_open;

/* The length of the member that `data` starts with if that is a block of BGZF, which states it; or
 * 0. */
enum { BGZF_HEADER_SIZE = 18 };
size_t bgzf_block_length(const uint8_t *data, size_t length);

static inline enum codec_status codec_fail(struct codec *codec, const char *reason)
{
    codec->error = reason;
    return CODEC_FAILED;
}

/* For libraries that count in 32 bits. */
static inline uint32_t span_in_32_bits(const uint8_t *from, const uint8_t *to)
{
    return (uint32_t)min_size((size_t)(to - from), INT32_MAX);
}

#endif
