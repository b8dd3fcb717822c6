#include "input/transform/decode.h"

#include <errno.h>
#include <stdlib.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "input/transform/converter.h"

enum { INPUT_SIZE = 64 * 1024, OUTPUT_SIZE = 2 * INPUT_SIZE };

struct decoder {
    struct reader reader;
    struct reader *from;
    struct converter converter;
    struct transfer transfer;
    const uint8_t *unread; /* in `output`, up to transfer.out */
    bool starved;          /* what is left of `input` is less than a character */
    bool input_ended;      /* `from` has no more */
    bool started;          /* the first character has been seen */
    uint8_t input[INPUT_SIZE];
    uint8_t output[OUTPUT_SIZE];
};

/* Returns what `from` did. */
static ssize_t read_input(struct decoder *decoder)
{
    struct transfer *transfer = &decoder->transfer;
    const size_t kept = (size_t)(transfer->in_end - transfer->in);
    transfer->in = memmove(decoder->input, transfer->in, kept);
    struct reader *from = decoder->from;
    const ssize_t count = from->read(from, decoder->input + kept, INPUT_SIZE - kept);
    transfer->in_end = decoder->input + kept + (count > 0 ? count : 0);
    if (count == READ_FAILED) {
        memcpy(decoder->reader.error, from->error, READER_ERROR_SIZE);
    }
    decoder->input_ended = count == 0;
    decoder->starved = count < 0;
    return count;
}

static void refill_output(struct decoder *decoder)
{
    struct transfer *transfer = &decoder->transfer;
    decoder->unread = transfer->out = decoder->output;
    decoder->starved = converter_run(&decoder->converter, transfer, decoder->input_ended);
    if (!decoder->started && transfer->out > decoder->output) {
        decoder->started = true;
        decoder->unread +=
            utf8_bom_length(decoder->output, (size_t)(transfer->out - decoder->output));
    }
}

static ssize_t decoder_read(struct reader *self, uint8_t *data, size_t capacity)
{
    struct decoder *decoder = (struct decoder *)self;
    while (decoder->unread == decoder->transfer.out) {
        if (decoder->starved && decoder->input_ended) {
            return 0;
        }
        const ssize_t count = decoder->starved ? read_input(decoder) : 0;
        if (count < 0) {
            return count;
        }
        refill_output(decoder);
    }
    const size_t count = min_size((size_t)(decoder->transfer.out - decoder->unread), capacity);
    memcpy(data, decoder->unread, count);
    decoder->unread += count;
    return (ssize_t)count;
}

static void decoder_close(struct reader *self)
{
    struct decoder *decoder = (struct decoder *)self;
    converter_close(&decoder->converter);
    free(decoder);
}

struct reader *decoder_open(struct reader *from, const struct encoding *encoding)
{
    struct decoder *decoder = malloc(sizeof *decoder);
    if (decoder == NULL) {
        return NULL;
    }
    memset(decoder, 0, offsetof(struct decoder, input));
    if (!converter_open(&decoder->converter, encoding)) {
        const int error = errno;
        free(decoder);
        errno = error;
        return NULL;
    }
    decoder->reader.read = decoder_read;
    decoder->reader.close = decoder_close;
    decoder->from = from;
    decoder->transfer = (struct transfer){decoder->input, decoder->input, decoder->output,
                                          decoder->output + OUTPUT_SIZE};
    decoder->unread = decoder->output;
    decoder->starved = true;
    return &decoder->reader;
}

bool decoder_has_replaced(const struct reader *decoder)
{
    return ((const struct decoder *)decoder)->converter.has_replaced;
}
