/* The codec for xz, through liblzma. */
#include "input/compress/compression.h"

#ifdef HAVE_LZMA

#include <lzma.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "base/platform.h"

#define FUNCTIONS(X) X(lzma_stream_decoder) X(lzma_code) X(lzma_end)

static const struct library LZMA = {
    LIBRARY_LZMA, "lzma", {SHARED_LIBRARY("lzma", "5")}, {FUNCTIONS(FUNCTION_NAME)}};

/* The codec, with the stream that liblzma decodes. */
struct xz {
    struct codec codec;
    struct {
        FUNCTIONS(FUNCTION_POINTER)
    } call;
    lzma_stream stream;
    struct libraries *libraries;
    size_t threads; /* taken from the spare ones */
};

static enum codec_status xz_run(struct codec *codec, struct transfer *transfer, bool last)
{
    struct xz *self = (struct xz *)codec;
    lzma_stream *stream = &self->stream;
    if (codec->status == CODEC_BETWEEN) { /* liblzma says so only at the end of all the input */
        return CODEC_BETWEEN;
    }
    stream->next_in = transfer->in;
    stream->avail_in = (size_t)(transfer->in_end - transfer->in);
    stream->next_out = transfer->out;
    stream->avail_out = (size_t)(transfer->out_end - transfer->out);
    const lzma_ret result = self->call.lzma_code(stream, last ? LZMA_FINISH : LZMA_RUN);
    transfer->in = stream->next_in;
    transfer->out = stream->next_out;
    switch (result) {
    case LZMA_OK:
    case LZMA_BUF_ERROR:
        return CODEC_INSIDE;
    case LZMA_STREAM_END:
        return CODEC_BETWEEN;
    case LZMA_MEM_ERROR:
        return codec_fail(codec, "out of memory");
    case LZMA_OPTIONS_ERROR:
        return codec_fail(codec, "unsupported options");
    default:
        return codec_fail(codec, "compressed data is corrupt");
    }
}

static void xz_close(struct codec *codec)
{
    struct xz *self = (struct xz *)codec;
    self->call.lzma_end(&self->stream);
    self->libraries->spare_threads += self->threads;
    free(self);
}

#if LZMA_VERSION >= 50040002 /* 5.4.0 */

#define THREAD_FUNCTIONS(X) X(lzma_stream_decoder_mt) X(lzma_physmem)

static const struct library LZMA_THREADS = {
    LIBRARY_LZMA_THREADS, "lzma", {SHARED_LIBRARY("lzma", "5")}, {THREAD_FUNCTIONS(FUNCTION_NAME)}};

static bool is_memory_unlimited(void)
{
    struct rlimit space;
    struct rlimit data;
    return getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur == RLIM_INFINITY &&
           getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur == RLIM_INFINITY;
}

/* Threads hold whole blocks in memory, so they are left out where the user has limited that. */
static bool start_threads(struct xz *self)
{
    enum { MAX_MEMORY = 512 << 20, SHARE_OF_MEMORY = 8 };
    struct {
        THREAD_FUNCTIONS(FUNCTION_POINTER)
    } call;
    if (!is_memory_unlimited() || !libraries_load(self->libraries, &LZMA_THREADS, &call)) {
        return false;
    }
    self->threads = atomic_exchange(&self->libraries->spare_threads, 0);
    const uint64_t share = call.lzma_physmem() / SHARE_OF_MEMORY;
    const lzma_mt options = {.flags = LZMA_CONCATENATED,
                             .threads = (uint32_t)min_size(self->threads, processor_quota()),
                             .memlimit_threading = min_u64(share, MAX_MEMORY),
                             .memlimit_stop = UINT64_MAX};
    return options.threads > 1 && call.lzma_stream_decoder_mt(&self->stream, &options) == LZMA_OK;
}

#else

static bool start_threads(struct xz *self)
{
    (void)self;
    return false;
}

#endif

/* XZ_DEFAULTS may hold a memory limit. The input is then left to the xz program, which obeys it. */
static bool may_have_memory_limit(void)
{
    const char *defaults = getenv("XZ_DEFAULTS");
    return defaults != NULL &&
           (strstr(defaults, "-M") != NULL || strstr(defaults, "--mem") != NULL);
}

struct codec *xz_codec_open(struct libraries *libraries, bool may_thread)
{
    struct xz *self = may_have_memory_limit() ? NULL : calloc(1, sizeof *self);
    if (self == NULL || !libraries_load(libraries, &LZMA, &self->call)) {
        free(self);
        return NULL;
    }
    self->codec = (struct codec){.run = xz_run, .close = xz_close};
    self->libraries = libraries;
    if (may_thread && start_threads(self)) {
        return &self->codec;
    }
    if (self->call.lzma_stream_decoder(&self->stream, UINT64_MAX, LZMA_CONCATENATED) != LZMA_OK) {
        xz_close(&self->codec);
        return NULL;
    }
    return &self->codec;
}

#endif
