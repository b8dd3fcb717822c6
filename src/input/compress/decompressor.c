/* The reader that decompresses through a codec. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "input/compress/compression.h"
#include "input/reader/reader.h"

enum {
    READ_SIZE = 128 * 1024,
    /* If a codec makes no progress with this much input, its header is taken to be invalid. */
    MAX_HEADER_SIZE = 1 << 20,
    MAX_BGZF_TEXT = 64 * 1024,
};

/* A reader of what a codec makes of another reader. */
struct decompressor {
    struct reader reader; /* its `error` is empty until something fails */
    const struct compression *format;
    struct libraries *libraries;
    bool may_thread;
    struct codec *codec;
    struct read_buffer input;
    bool is_bgzf; /* going by its first member */
};

static void format_error(const struct decompressor *self, char error[READER_ERROR_SIZE],
                         const char *reason)
{
    snprintf(error, READER_ERROR_SIZE, "%s: %s", self->format->name, reason);
}

/* Runs the codec once. Returns false if it needs more input. */
static bool advance(struct decompressor *self, struct transfer *transfer)
{
    const uint8_t *first_out = transfer->out;
    const uint8_t *first_in = read_buffer_next(&self->input);
    transfer->in = first_in;
    transfer->in_end = first_in + read_buffer_left(&self->input);
    self->codec->status = self->codec->run(self->codec, transfer, self->input.ended);
    self->input.used += (size_t)(transfer->in - first_in);
    if (self->codec->status == CODEC_FAILED) {
        format_error(self, self->reader.error, self->codec->error);
    }
    return transfer->in > first_in || transfer->out > first_out ||
           self->codec->status == CODEC_FAILED;
}

static ssize_t decompressor_read(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct decompressor *self = (struct decompressor *)reader;
    struct read_buffer *input = &self->input;
    struct transfer transfer = {.out = data, .out_end = data + capacity};
    while (transfer.out == data && reader->error[0] == '\0') {
        /* Given no input, a codec with threads would wait for them, and keep only one busy. */
        const bool needs_input = self->may_thread && read_buffer_left(input) == 0 && !input->ended;
        if (input->bytes.data != NULL && !needs_input && advance(self, &transfer)) {
            continue;
        }
        if (input->ended && self->codec->status == CODEC_BETWEEN) {
            return 0;
        }
        if (input->ended || read_buffer_left(input) > MAX_HEADER_SIZE) {
            format_error(self, reader->error,
                         input->ended ? "unexpected end of file" : "invalid header");
        } else if (read_buffer_read(input, READ_SIZE) == READ_PAUSED) {
            return READ_PAUSED;
        } else if (input->error != NULL) {
            reader_fail(reader, input->error);
        }
    }
    return transfer.out > data ? transfer.out - data : READ_FAILED;
}

/* BGZF is gzip in members that each state their length, so threads can share them. */

static enum block_support block_support(struct reader *reader)
{
    const struct decompressor *self = (struct decompressor *)reader;
    if (!self->is_bgzf) {
        return BLOCKS_NEVER;
    }
    return self->codec->status == CODEC_BETWEEN ? BLOCKS_NOW : BLOCKS_LATER;
}

/* The last 4 bytes of a member of gzip give the length of its text. */
static size_t stated_text_length(const uint8_t *member_end)
{
    return (size_t)(load_u64(member_end - sizeof(uint64_t)) >> 32);
}

static bool read_block(struct reader *reader, struct block *block, size_t wanted, size_t limit)
{
    struct read_buffer *input = &((struct decompressor *)reader)->input;
    size_t raw = 0;
    /* A member is added only if its text would fit at its longest: within `limit` for the first
     * member, and within `wanted` for later ones. */
    for (size_t text = 0; raw < wanted && text + MAX_BGZF_TEXT <= (raw == 0 ? limit : wanted);) {
        const size_t available = read_buffer_fill(input, raw + BGZF_HEADER_SIZE) - raw;
        const size_t length = bgzf_block_length(read_buffer_next(input) + raw, available);
        if (length == 0 || read_buffer_fill(input, raw + length) < raw + length ||
            stated_text_length(read_buffer_next(input) + raw + length) > MAX_BGZF_TEXT) {
            break;
        }
        raw += length;
        text += stated_text_length(read_buffer_next(input) + raw);
    }
    return raw > 0 && read_buffer_take(input, raw, &block->raw);
}

static size_t block_text_length(const struct buffer *raw)
{
    size_t text = 0;
    for (size_t at = 0; at < raw->length;) {
        at += bgzf_block_length(raw->data + at, raw->length - at);
        text += stated_text_length(raw->data + at);
    }
    return text;
}

static void convert_block(struct reader *reader, struct block *block)
{
    const struct decompressor *self = (struct decompressor *)reader;
    const size_t room = block_text_length(&block->raw) + 1; /* never 0, even with no text */
    struct codec *codec =
        buffer_reserve(&block->text, room) ? gzip_codec_open(self->libraries, false) : NULL;
    if (codec == NULL) {
        format_error(self, block->error, strerror(ENOMEM));
        return;
    }
    struct transfer transfer = {block->raw.data, block->raw.data + block->raw.length,
                                block->text.data, block->text.data + room};
    for (struct transfer before = {0}; codec->status != CODEC_FAILED &&
                                       (transfer.in != before.in || transfer.out != before.out);) {
        before = transfer;
        codec->status = codec->run(codec, &transfer, true);
    }
    block->text.length = (size_t)(transfer.out - block->text.data);
    if (codec->status != CODEC_BETWEEN) {
        format_error(self, block->error,
                     codec->status == CODEC_FAILED ? codec->error : "a block has the wrong length");
    }
    codec->close(codec);
}

static void decompressor_close(struct reader *reader)
{
    struct decompressor *self = (struct decompressor *)reader;
    self->codec->close(self->codec);
    buffer_free(&self->input.bytes);
    free(self);
}

struct reader *decompressor_open(struct reader *from, int wait_fd, const struct compression *format,
                                 struct libraries *libraries, bool may_thread)
{
    static const struct block_methods BLOCKS = {block_support, read_block, convert_block};
    struct codec *codec =
        format->open_codec != NULL ? format->open_codec(libraries, may_thread) : NULL;
    if (codec == NULL) {
        return subprocess_open(from, wait_fd, format, libraries);
    }
    struct decompressor *self = malloc(sizeof *self);
    if (self == NULL) {
        codec->close(codec);
        errno = ENOMEM;
        return NULL;
    }
    *self = (struct decompressor){.reader = {decompressor_read, decompressor_close, &BLOCKS, ""},
                                  .format = format,
                                  .libraries = libraries,
                                  .may_thread = may_thread,
                                  .codec = codec,
                                  .input.from = from};
    if (read_buffer_read(&self->input, READ_SIZE) > 0) { /* this read only replays the head */
        self->is_bgzf =
            bgzf_block_length(read_buffer_next(&self->input), read_buffer_left(&self->input)) > 0;
    }
    return &self->reader;
}
