#include "input/compress/codec.h"

#ifdef HAVE_ZLIB

#define ZLIB_CONST
#include <stdlib.h>
#include <zlib.h>

#include "base/platform.h"

#define FUNCTIONS(X) X(inflateInit2_) X(inflate) X(inflateReset) X(inflateEnd)

static const struct library ZLIB = {
    LIBRARY_ZLIB, "zlib", SHARED_LIBRARY("z", "1"), {FUNCTIONS(FUNCTION_NAME)}};

/* The largest window, plus the number that asks for gzip's header and trailer. */
enum { GZIP_WINDOW_BITS = MAX_WBITS + 16 };

struct zlib {
    struct codec codec;
    struct {
        FUNCTIONS(FUNCTION_POINTER)
    } call;
    z_stream stream;
};

static enum codec_status run(struct codec *codec, struct transfer *transfer, bool last)
{
    (void)last;
    struct zlib *self = (struct zlib *)codec;
    z_stream *stream = &self->stream;
    stream->next_in = transfer->in;
    stream->avail_in = span_in_32_bits(transfer->in, transfer->in_end);
    stream->next_out = transfer->out;
    stream->avail_out = span_in_32_bits(transfer->out, transfer->out_end);
    const int result = self->call.inflate(stream, Z_NO_FLUSH);
    transfer->in = stream->next_in;
    transfer->out = stream->next_out;
    if (result == Z_STREAM_END) {
        self->call.inflateReset(stream);
        return CODEC_BETWEEN;
    }
    if (result == Z_OK || result == Z_BUF_ERROR) {
        return CODEC_INSIDE;
    }
    return codec_fail(codec, result == Z_MEM_ERROR ? "out of memory"
                             : stream->msg != NULL ? stream->msg
                                                   : "invalid compressed data");
}

static void release(struct codec *codec)
{
    struct zlib *self = (struct zlib *)codec;
    self->call.inflateEnd(&self->stream);
    free(self);
}

struct codec *zlib_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)may_thread;
    struct zlib *self = calloc(1, sizeof *self);
    if (self == NULL || !libraries_load(libraries, &ZLIB, &self->call) ||
        self->call.inflateInit2_(&self->stream, GZIP_WINDOW_BITS, ZLIB_VERSION,
                                 sizeof self->stream) != Z_OK) {
        free(self);
        return NULL;
    }
    self->codec = (struct codec){run, release, NULL};
    return &self->codec;
}

#else

struct codec *zlib_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)libraries;
    (void)may_thread;
    return NULL;
}

#endif
