#include "input/decode/decoder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/platform.h"
#include "base/utf8.h"

enum {
    READ_SIZE = 64 * 1024,
    /* A read with room for this much is converted straight into the caller's buffer, and a smaller
     * one through `output`. */
    OUTPUT_SIZE = 2 * CONVERTER_STEP_OUTPUT,
};

/* A reader that turns EBCDIC's NL into its LF, so that decoding meets only one line end. That is
 * safe, since neither byte occurs inside a character of two bytes. */
struct line_end_reader {
    struct reader reader;
    struct reader *from;
    const struct encoding *encoding;
};

static ssize_t read_line_ends(struct reader *reader, uint8_t *data, size_t capacity)
{
    const struct line_end_reader *self = (struct line_end_reader *)reader;
    const uint8_t next_line = self->encoding->next_line;
    const uint8_t newline = (uint8_t)self->encoding->newline;
    const ssize_t count = self->from->read(self->from, data, capacity);
    for (ssize_t i = 0; i < count; i++) {
        data[i] = data[i] == next_line ? newline : data[i];
    }
    return count == READ_FAILED ? reader_fail(reader, self->from->error) : count;
}

/* A reader of what a converter makes of another reader. */
struct decoder {
    struct reader reader;
    struct line_end_reader line_ends; /* below `input`, for EBCDIC */
    struct read_buffer input;
    struct converter converter;
    atomic_bool has_replaced;
    bool needs_input; /* what is left of the input is less than a character */
    bool started;     /* the first character has been seen */
    size_t output_start, output_end;
    uint8_t output[OUTPUT_SIZE];
};

/* Converts some of the input into `out`, and returns how many bytes that made. */
static size_t convert(struct decoder *decoder, uint8_t *out, size_t capacity)
{
    struct read_buffer *input = &decoder->input;
    const uint8_t *in = read_buffer_next(input);
    struct transfer transfer = {in, in + read_buffer_left(input), out, out + capacity};
    decoder->needs_input = converter_run(&decoder->converter, &transfer, input->ended);
    input->used += (size_t)(transfer.in - in);
    size_t length = (size_t)(transfer.out - out);
    if (!decoder->started && length > 0) {
        const size_t mark = utf8_bom_length(out, length);
        length -= mark;
        memmove(out, out + mark, length);
        decoder->started = true;
    }
    return length;
}

static ssize_t decoder_read(struct reader *self, uint8_t *data, size_t capacity)
{
    struct decoder *decoder = (struct decoder *)self;
    while (decoder->output_start == decoder->output_end) {
        if (decoder->needs_input && decoder->input.ended) {
            return 0;
        }
        const ssize_t count =
            decoder->needs_input ? read_buffer_read(&decoder->input, READ_SIZE) : 0;
        if (count == READ_FAILED) {
            return reader_fail(self, decoder->input.error);
        }
        if (count == READ_PAUSED) {
            return count;
        }
        const bool in_place = capacity >= OUTPUT_SIZE;
        const size_t length = in_place ? convert(decoder, data, capacity)
                                       : convert(decoder, decoder->output, OUTPUT_SIZE);
        if (in_place && length > 0) {
            return (ssize_t)length;
        }
        decoder->output_start = 0;
        decoder->output_end = length;
    }
    const size_t count = min_size(decoder->output_end - decoder->output_start, capacity);
    memcpy(data, decoder->output + decoder->output_start, count);
    decoder->output_start += count;
    return (ssize_t)count;
}

static enum block_support block_support(struct reader *reader)
{
    const struct decoder *decoder = (struct decoder *)reader;
    if (decoder->converter.encoding->split_points == SPLIT_NOWHERE) {
        return BLOCKS_NEVER;
    }
    return decoder->started && decoder->output_start == decoder->output_end ? BLOCKS_NOW
                                                                            : BLOCKS_LATER;
}

/* The length of a long prefix of `text` that does not end inside a character; it may be 0. */
static size_t find_split(const struct encoding *encoding, const uint8_t *text, size_t length)
{
    if (encoding->split_points == SPLIT_AFTER_NEWLINES) {
        const uint8_t *newline = find_last_byte(text, encoding->newline, length);
        return newline != NULL ? (size_t)(newline + 1 - text) : 0;
    }
    if (encoding->unit <= 1) { /* damaged UTF-8 is skipped byte by byte, so only ASCII is safe */
        while (length > 0 && text[length - 1] >= 0x80) {
            length--;
        }
        return length;
    }
    length -= length % encoding->unit;
    /* A block must not end in the first half of a surrogate pair, whose high byte is D8 to DB. */
    const bool splits_pair = encoding->utf16 != ORDER_NONE && length > 0 &&
                             (text[length - (encoding->utf16 == ORDER_BIG ? 2 : 1)] & 0xfc) == 0xd8;
    return splits_pair ? length - 2 : length;
}

static bool read_block(struct reader *reader, struct block *block, size_t wanted, size_t limit)
{
    (void)limit;
    struct decoder *decoder = (struct decoder *)reader;
    const struct encoding *encoding = decoder->converter.encoding;
    struct read_buffer *input = &decoder->input;
    const size_t available =
        read_buffer_fill(input, wanted / MAX_GROWTH * min_size(encoding->unit, 2));
    const size_t length = find_split(encoding, read_buffer_next(input), available);
    decoder->needs_input = false;
    return length > 0 && read_buffer_take(input, length, &block->raw);
}

static void convert_block(struct reader *reader, struct block *block)
{
    struct decoder *decoder = (struct decoder *)reader;
    bool has_replaced = false;
    const char *error = convert_to_utf8(decoder->converter.encoding, decoder->converter.kernels,
                                        buffer_bytes(&block->raw), &block->text, &has_replaced);
    if (error != NULL) {
        snprintf(block->error, READER_ERROR_SIZE, "%s", error);
    }
    if (has_replaced) {
        decoder->has_replaced = true;
    }
}

static void decoder_close(struct reader *self)
{
    struct decoder *decoder = (struct decoder *)self;
    converter_close(&decoder->converter);
    buffer_free(&decoder->input.bytes);
    free(decoder);
}

struct reader *decoder_open(struct reader *from, const struct encoding *encoding,
                            const struct text_kernels *kernels)
{
    static const struct block_methods BLOCKS = {block_support, read_block, convert_block};
    struct decoder *decoder = malloc(sizeof *decoder);
    if (decoder == NULL) {
        return NULL;
    }
    memset(decoder, 0, offsetof(struct decoder, output));
    if (!converter_open(&decoder->converter, encoding, kernels)) {
        const int error = errno;
        free(decoder);
        errno = error;
        return NULL;
    }
    decoder->reader =
        (struct reader){.read = decoder_read, .close = decoder_close, .blocks = &BLOCKS};
    decoder->line_ends =
        (struct line_end_reader){.reader.read = read_line_ends, .from = from, .encoding = encoding};
    decoder->input.from = encoding->next_line != 0 ? &decoder->line_ends.reader : from;
    decoder->needs_input = true;
    return &decoder->reader;
}

bool decoder_has_replaced(const struct reader *reader)
{
    const struct decoder *decoder = (const struct decoder *)reader;
    return decoder->has_replaced || decoder->converter.has_replaced;
}
