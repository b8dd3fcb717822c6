/* The codec for gzip. It inflates with ISA-L, which is faster, or else with zlib. */
#include <stdlib.h>

#include "input/compress/compression.h"

#ifdef HAVE_ISAL

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "base/platform.h"

#define ISAL_FUNCTIONS(X)                                                                          \
    X(isal_inflate_init) X(isal_gzip_header_init) X(isal_read_gzip_header) X(isal_inflate)

static const struct library ISAL = {
    LIBRARY_ISAL, "isal", SHARED_LIBRARY("isal", "2"), {ISAL_FUNCTIONS(FUNCTION_NAME)}};

struct isal {
    struct codec codec;
    struct {
        ISAL_FUNCTIONS(FUNCTION_POINTER)
    } call;
    bool has_header;
    struct inflate_state state;
};

/* ISA-L 2.30 misreads a header that comes in parts, so this tries from the start until it is whole.
 */
static enum codec_status isal_read_header(struct isal *self, struct transfer *transfer)
{
    enum { FLAGS_AT = 3, RESERVED_FLAGS = 0xe0 }; /* which ISA-L lets pass */
    if (transfer->in_end - transfer->in > FLAGS_AT && transfer->in[FLAGS_AT] & RESERVED_FLAGS) {
        return codec_fail(&self->codec, "invalid header");
    }
    struct isal_gzip_header header;
    self->call.isal_inflate_init(&self->state);
    self->call.isal_gzip_header_init(&header);
    self->state.next_in = (uint8_t *)transfer->in;
    self->state.avail_in = span_in_32_bits(transfer->in, transfer->in_end);
    const int result = self->call.isal_read_gzip_header(&self->state, &header);
    if (result == ISAL_DECOMP_OK) {
        self->has_header = true;
        self->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
        transfer->in = self->state.next_in;
    }
    return result < 0 ? codec_fail(&self->codec, "invalid header") : CODEC_INSIDE;
}

static enum codec_status isal_run(struct codec *codec, struct transfer *transfer, bool last)
{
    (void)last;
    struct isal *self = (struct isal *)codec;
    struct inflate_state *state = &self->state;
    if (!self->has_header) {
        return isal_read_header(self, transfer);
    }
    state->next_in = (uint8_t *)transfer->in;
    state->avail_in = span_in_32_bits(transfer->in, transfer->in_end);
    state->next_out = transfer->out;
    state->avail_out = span_in_32_bits(transfer->out, transfer->out_end);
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

struct codec *isal_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)may_thread;
    struct isal *self = malloc(sizeof *self);
    if (self == NULL || !libraries_load(libraries, &ISAL, &self->call)) {
        free(self);
        return NULL;
    }
    self->codec = (struct codec){isal_run, isal_close, NULL};
    self->has_header = false;
    return &self->codec;
}

#else

struct codec *isal_codec_open(struct libraries *libraries, bool may_thread)
{
    (void)libraries;
    (void)may_thread;
    return NULL;
}

#endif

#ifdef HAVE_ZLIB

#define ZLIB_CONST
#include <stdlib.h>
#include <zlib.h>

#define ZLIB_FUNCTIONS(X) X(inflateInit2_) X(inflate) X(inflateReset) X(inflateEnd)

static const struct library ZLIB = {
    LIBRARY_ZLIB, "zlib", SHARED_LIBRARY("z", "1"), {ZLIB_FUNCTIONS(FUNCTION_NAME)}};

/* The largest window, plus the number that asks for gzip's header and trailer. */
enum { GZIP_WINDOW_BITS = MAX_WBITS + 16 };

struct zlib {
    struct codec codec;
    struct {
        ZLIB_FUNCTIONS(FUNCTION_POINTER)
    } call;
    z_stream stream;
};

static enum codec_status zlib_run(struct codec *codec, struct transfer *transfer, bool last)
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

static void zlib_close(struct codec *codec)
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
    self->codec = (struct codec){zlib_run, zlib_close, NULL};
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

struct gzip {
    struct codec codec;
    struct codec *members;
    enum codec_status status;
};

static enum codec_status run(struct codec *codec, struct transfer *transfer, bool last)
{
    struct gzip *self = (struct gzip *)codec;
    if (self->status == CODEC_BETWEEN) {
        while (transfer->in < transfer->in_end && *transfer->in == 0) { /* tapes pad with zeros */
            transfer->in++;
        }
        if (transfer->in == transfer->in_end) {
            return CODEC_BETWEEN;
        }
        if (*transfer->in != 0x1f) {
            return codec_fail(codec, "trailing garbage");
        }
    }
    self->status = self->members->run(self->members, transfer, last);
    codec->error = self->members->error;
    return self->status;
}

static void release(struct codec *codec)
{
    struct gzip *self = (struct gzip *)codec;
    self->members->close(self->members);
    free(self);
}

struct codec *gzip_codec_open(struct libraries *libraries, bool may_thread)
{
    struct gzip *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self =
        (struct gzip){{run, release, NULL}, isal_codec_open(libraries, may_thread), CODEC_BETWEEN};
    if (self->members == NULL && (self->members = zlib_codec_open(libraries, may_thread)) == NULL) {
        free(self);
        return NULL;
    }
    return &self->codec;
}

size_t bgzf_block_length(const uint8_t *data, size_t length)
{
    enum { EXTRA_FIELD = 10, LENGTH_FIELD = 16, TRAILER_SIZE = 8 };
    if (length < BGZF_HEADER_SIZE || memcmp(data, "\x1f\x8b\x08\x04", 4) != 0 ||
        memcmp(data + EXTRA_FIELD, "\6\0BC\2\0", 6) != 0) {
        return 0;
    }
    const size_t stated = 1 + (data[LENGTH_FIELD] | (size_t)data[LENGTH_FIELD + 1] << 8);
    return stated >= BGZF_HEADER_SIZE + TRAILER_SIZE ? stated : 0;
}
