#include "input/compress/codec.h"

#ifdef HAVE_ISAL

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "base/platform.h"

#define FUNCTIONS(X)                                                                               \
    X(isal_inflate_init) X(isal_gzip_header_init) X(isal_read_gzip_header) X(isal_inflate)

static const struct library ISAL = {
    LIBRARY_ISAL, "isal", SHARED_LIBRARY("isal", "2"), {FUNCTIONS(FUNCTION_NAME)}};

struct isal {
    struct codec codec;
    struct {
        FUNCTIONS(FUNCTION_POINTER)
    } call;
    bool has_header;
    struct inflate_state state;
};

/* ISA-L 2.30 misreads a header that comes in parts, so this tries from the start until it is whole.
 */
static enum codec_status read_header(struct isal *self, struct transfer *transfer)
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

static enum codec_status run(struct codec *codec, struct transfer *transfer, bool last)
{
    (void)last;
    struct isal *self = (struct isal *)codec;
    struct inflate_state *state = &self->state;
    if (!self->has_header) {
        return read_header(self, transfer);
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

static void release(struct codec *codec)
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
    self->codec = (struct codec){run, release, NULL};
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
