/* The codec for zstd, through libzstd. */
#include "input/compress/compression.h"

#ifdef HAVE_ZSTD

#include <stdlib.h>
#include <zstd.h>

#include "base/platform.h"

#define FUNCTIONS(X)                                                                               \
    X(ZSTD_createDCtx)                                                                             \
    X(ZSTD_DCtx_setParameter)                                                                      \
    X(ZSTD_decompressStream) X(ZSTD_isError) X(ZSTD_getErrorName) X(ZSTD_freeDCtx)

static const struct library ZSTD = {
    LIBRARY_ZSTD, "zstd", {SHARED_LIBRARY("zstd", "1")}, {FUNCTIONS(FUNCTION_NAME)}};

/* The largest window that `zstd --long` can choose. */
enum { WINDOW_BITS = sizeof(size_t) > 4 ? 31 : 30 };

/* The codec, with the context that libzstd decodes in. */
struct zstd {
    struct codec codec;
    struct {
        FUNCTIONS(FUNCTION_POINTER)
    } call;
    ZSTD_DCtx *context;
};

static enum codec_status zstd_run(struct codec *codec, struct transfer *transfer, bool last)
{
    (void)last;
    struct zstd *self = (struct zstd *)codec;
    if (codec->status == CODEC_BETWEEN) {
        codec_skip_padding(transfer);
    }
    ZSTD_inBuffer in = {transfer->in, (size_t)(transfer->in_end - transfer->in), 0};
    ZSTD_outBuffer out = {transfer->out, (size_t)(transfer->out_end - transfer->out), 0};
    if (in.size == 0 && codec->status == CODEC_BETWEEN) {
        return CODEC_BETWEEN;
    }
    const size_t result = self->call.ZSTD_decompressStream(self->context, &out, &in);
    transfer->in += in.pos;
    transfer->out += out.pos;
    if (self->call.ZSTD_isError(result)) {
        return codec_fail(codec, self->call.ZSTD_getErrorName(result));
    }
    return result == 0 ? CODEC_BETWEEN : CODEC_INSIDE;
}

static void zstd_close(struct codec *codec)
{
    struct zstd *self = (struct zstd *)codec;
    self->call.ZSTD_freeDCtx(self->context);
    free(self);
}

struct codec *zstd_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)may_thread;
    struct zstd *self = calloc(1, sizeof *self);
    if (self == NULL || !libraries_load(libraries, &ZSTD, &self->call) ||
        (self->context = self->call.ZSTD_createDCtx()) == NULL) {
        free(self);
        return NULL;
    }
    self->call.ZSTD_DCtx_setParameter(self->context, ZSTD_d_windowLogMax, WINDOW_BITS);
    self->codec = (struct codec){.run = zstd_run, .close = zstd_close};
    return &self->codec;
}

#endif
