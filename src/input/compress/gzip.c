/* What may stand between members of gzip data, whichever library inflates them. */
#include <stdlib.h>

#include "input/compress/codec.h"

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
