/* The codec for gzip. It inflates with ISA-L, which is faster, or else with zlib. */
#include <stdlib.h>

#include "base/platform.h"
#include "input/compress/compression.h"

/* Both libraries count in 32 bits. */
#define SPAN_32(from, to) ((uint32_t)min_size((size_t)((to) - (from)), INT32_MAX))

/* The part of the codec that is the same for both libraries. */
struct gzip {
    struct codec codec;
    enum codec_status (*inflate)(struct codec *self, struct transfer *transfer);
};

#ifdef HAVE_ISAL

#include <isa-l/igzip_lib.h>

#define ISAL_FUNCTIONS(X)                                                                          \
    X(isal_inflate_init) X(isal_gzip_header_init) X(isal_read_gzip_header) X(isal_inflate)

static const struct library ISAL = {
    LIBRARY_ISAL, "isal", {SHARED_LIBRARY("isal", "2")}, {ISAL_FUNCTIONS(FUNCTION_NAME)}};

/* The codec, when ISA-L inflates. */
struct isal {
    struct gzip gzip;
    struct {
        ISAL_FUNCTIONS(FUNCTION_POINTER)
    } call;
    bool has_header;
    struct inflate_state state;
};

/* ISA-L 2.30 misreads a header that comes in parts, so this retries until it is whole. */
static enum codec_status isal_read_header(struct isal *self, struct transfer *transfer)
{
    enum { FLAGS_AT = 3, RESERVED_FLAGS = 0xe0 }; /* which ISA-L lets pass */
    if (transfer->in_end - transfer->in > FLAGS_AT && transfer->in[FLAGS_AT] & RESERVED_FLAGS) {
        return codec_fail(&self->gzip.codec, "invalid header");
    }
    struct isal_gzip_header header;
    self->call.isal_inflate_init(&self->state);
    self->call.isal_gzip_header_init(&header);
    self->state.next_in = (uint8_t *)transfer->in;
    self->state.avail_in = SPAN_32(transfer->in, transfer->in_end);
    const int result = self->call.isal_read_gzip_header(&self->state, &header);
    if (result == ISAL_DECOMP_OK) {
        self->has_header = true;
        self->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
        transfer->in = self->state.next_in;
    }
    return result < 0 ? codec_fail(&self->gzip.codec, "invalid header") : CODEC_INSIDE;
}

static enum codec_status isal_run(struct codec *codec, struct transfer *transfer)
{
    struct isal *self = (struct isal *)codec;
    struct inflate_state *state = &self->state;
    if (!self->has_header) {
        return isal_read_header(self, transfer);
    }
    state->next_in = (uint8_t *)transfer->in;
    state->avail_in = SPAN_32(transfer->in, transfer->in_end);
    state->next_out = transfer->out;
    state->avail_out = SPAN_32(transfer->out, transfer->out_end);
    const int result = self->call.isal_inflate(state);
    transfer->in = state->next_in;
    transfer->out = state->next_out;
    if (result != ISAL_DECOMP_OK) {
        return codec_fail(codec, result == ISAL_INCORRECT_CHECKSUM ? "incorrect data check"
                                                                   : "invalid compressed data");
    }
    self->has_header = state->block_state != ISAL_BLOCK_FINISH;
    return self->has_header ? CODEC_INSIDE : CODEC_BETWEEN;
}

static void isal_close(struct codec *codec)
{
    free(codec);
}

static struct codec *isal_open(struct libraries *libraries)
{
    struct isal *self = malloc(sizeof *self);
    if (self == NULL || !libraries_load(libraries, &ISAL, &self->call)) {
        free(self);
        return NULL;
    }
    self->gzip = (struct gzip){{.close = isal_close}, isal_run};
    self->has_header = false;
    return &self->gzip.codec;
}

#endif

#ifdef HAVE_ZLIB

#define ZLIB_CONST
#include <zlib.h>

#define ZLIB_FUNCTIONS(X) X(inflateInit2_) X(inflate) X(inflateReset) X(inflateEnd)

static const struct library ZLIB = {
    LIBRARY_ZLIB, "zlib", {SHARED_LIBRARY("z", "1")}, {ZLIB_FUNCTIONS(FUNCTION_NAME)}};

/* The largest window, plus the number that asks for gzip's header and trailer. */
enum { GZIP_WINDOW_BITS = MAX_WBITS + 16 };

/* The codec, when zlib inflates. */
struct zlib {
    struct gzip gzip;
    struct {
        ZLIB_FUNCTIONS(FUNCTION_POINTER)
    } call;
    z_stream stream;
};

static enum codec_status zlib_run(struct codec *codec, struct transfer *transfer)
{
    struct zlib *self = (struct zlib *)codec;
    z_stream *stream = &self->stream;
    stream->next_in = transfer->in;
    stream->avail_in = SPAN_32(transfer->in, transfer->in_end);
    stream->next_out = transfer->out;
    stream->avail_out = SPAN_32(transfer->out, transfer->out_end);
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
    if (result == Z_MEM_ERROR) {
        return codec_fail(codec, "out of memory");
    }
    return codec_fail(codec, stream->msg != NULL ? stream->msg : "invalid compressed data");
}

static void zlib_close(struct codec *codec)
{
    struct zlib *self = (struct zlib *)codec;
    self->call.inflateEnd(&self->stream);
    free(self);
}

static struct codec *zlib_open(struct libraries *libraries)
{
    struct zlib *self = calloc(1, sizeof *self);
    if (self == NULL || !libraries_load(libraries, &ZLIB, &self->call) ||
        self->call.inflateInit2_(&self->stream, GZIP_WINDOW_BITS, ZLIB_VERSION,
                                 sizeof self->stream) != Z_OK) {
        free(self);
        return NULL;
    }
    self->gzip = (struct gzip){{.close = zlib_close}, zlib_run};
    return &self->gzip.codec;
}

#endif

/* Checks what stands between members, and leaves each member to the library. */
static enum codec_status gzip_run(struct codec *codec, struct transfer *transfer, bool last)
{
    (void)last;
    struct gzip *self = (struct gzip *)codec;
    if (codec->status == CODEC_BETWEEN) {
        codec_skip_padding(transfer);
        if (transfer->in == transfer->in_end) {
            return CODEC_BETWEEN;
        }
        if (*transfer->in != 0x1f) {
            return codec_fail(codec, "trailing garbage");
        }
    }
    return self->inflate(codec, transfer);
}

struct codec *gzip_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)libraries; /* in a build with neither library */
    (void)may_thread;
    struct codec *codec = NULL;
#ifdef HAVE_ISAL
    codec = isal_open(libraries);
#endif
#ifdef HAVE_ZLIB
    codec = codec != NULL ? codec : zlib_open(libraries);
#endif
    if (codec != NULL) {
        codec->run = gzip_run;
        codec->status = CODEC_BETWEEN;
    }
    return codec;
}

#define BGZF_MAGIC "\x1f\x8b\x08\x04"

bool bgzf_is_undecided(const uint8_t *data, size_t length)
{
    return length < BGZF_HEADER_SIZE && memcmp(data, BGZF_MAGIC, min_size(length, 4)) == 0;
}

size_t bgzf_block_length(const uint8_t *data, size_t length)
{
    enum { EXTRA_FIELD = 10, LENGTH_FIELD = 16, TRAILER_SIZE = 8 };
    if (length < BGZF_HEADER_SIZE || memcmp(data, BGZF_MAGIC, 4) != 0 ||
        memcmp(data + EXTRA_FIELD, "\6\0BC\2\0", 6) != 0) {
        return 0;
    }
    const size_t stated = 1 + (data[LENGTH_FIELD] | (size_t)data[LENGTH_FIELD + 1] << 8);
    return stated >= BGZF_HEADER_SIZE + TRAILER_SIZE ? stated : 0;
}
