#include "input/transform/layers.h"

#include <errno.h>
#include <stdio.h>

#include "base/bits.h"
#include "base/clock.h"
#include "base/io.h"
#include "base/utf8.h"
#include "input/transform/decode.h"
#include "input/transform/decompress.h"
#include "input/transform/encoding.h"

/* How long to wait for the head of live input that trickles, and so never pauses. */
#define HEAD_PATIENCE (NANOSECONDS_PER_SECOND / 2)

static bool may_decode(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    return !settings->raw && utf8_bom_length(text, length) == 0 &&
           (settings->encoding_count > 0 || encoding_from_bom(text, length) != NULL);
}

/* The encoding to decode from, or NULL. A byte-order mark overrules the settings. */
static const struct encoding *head_encoding(const struct input_settings *settings,
                                            const uint8_t *text, size_t length)
{
    if (!may_decode(settings, text, length)) {
        return NULL;
    }
    const struct encoding *marked = encoding_from_bom(text, length);
    return marked != NULL
               ? marked
               : encoding_choose(settings->encodings, settings->encoding_count, text, length);
}

bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    return !may_decode(settings, text, length) &&
           !(settings->decompress && compression_detect(text, length) != NULL) &&
           !(settings->archives && archive_detect(text, length) != NO_ARCHIVE);
}

static void peeker_fail(struct peeker *peeker, const char *reason)
{
    snprintf(peeker->reader.error, sizeof peeker->reader.error, "%s", reason);
    peeker->ended = true;
    peeker->failed = true;
}

/* Reads the reader below, and remembers its end: a terminal would wait for a second one. */
static ssize_t read_below(struct peeker *peeker, uint8_t *data, size_t capacity)
{
    if (peeker->ended) {
        return peeker->failed ? READ_FAILED : 0;
    }
    const ssize_t count = peeker->from->read(peeker->from, data, capacity);
    peeker->ended = count == 0;
    if (count == READ_FAILED) {
        peeker_fail(peeker, peeker->from->error);
    }
    return count;
}

static ssize_t peeker_read(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct peeker *peeker = (struct peeker *)reader;
    const size_t count = min_size(peeker->head.length - peeker->replayed, capacity);
    if (count == 0 && peeker->paused) {
        peeker->paused = false;
        return READ_PAUSED;
    }
    if (count == 0) {
        return read_below(peeker, data, capacity);
    }
    memcpy(data, peeker->head.data + peeker->replayed, count);
    peeker->replayed += count;
    return (ssize_t)count;
}

/* Adds one read to the head. Returns false if it cannot grow. */
static bool peek_more(struct peeker *peeker)
{
    struct buffer *head = &peeker->head;
    const size_t room = HEAD_SIZE - head->length;
    if (room == 0 || peeker->ended) {
        return false;
    }
    if (!buffer_reserve(head, room)) {
        peeker_fail(peeker, strerror(ENOMEM));
        return false;
    }
    const ssize_t count = read_below(peeker, head->data + head->length, room);
    head->length += count > 0 ? (size_t)count : 0;
    peeker->paused = count == READ_PAUSED;
    return !peeker->ended;
}

static void peek_while(struct peeker *peeker, bool (*undecided)(const uint8_t *, size_t))
{
    while (undecided(peeker->head.data, peeker->head.length) && peek_more(peeker)) {
    }
}

/* Reads a whole head, or as much of it as live input gives without keeping us waiting. */
static void peek_head(struct layers *layers, bool urgent)
{
    struct peeker *top = layers->top;
    const int wait_fd = layers->bottom.wait_fd;
    const uint64_t deadline = wait_fd >= 0 ? clock_now() + HEAD_PATIENCE : 0;
    bool goes_on = true;
    while (goes_on && !(top->paused && top->head.length > 0)) {
        const bool hurries = wait_fd >= 0 && (urgent || clock_now() > deadline);
        goes_on =
            (!hurries || (layers_are_plain(layers) && io_is_ready(wait_fd, 0))) && peek_more(top);
    }
}

/* Puts a peeker over `from`, or one that fails with errno if `from` is NULL. */
static void push(struct layers *layers, struct reader *from)
{
    layers->top = layers->top == NULL ? layers->peekers : layers->top + 1;
    *layers->top = (struct peeker){.reader.read = peeker_read, .from = from};
    if (from == NULL) {
        peeker_fail(layers->top, strerror(errno));
    }
    peek_more(layers->top);
}

static void add_decompressor(struct layers *layers, const struct input_settings *settings)
{
    struct peeker *top = layers->top;
    peek_while(top, compression_is_undecided);
    const struct compression *format = compression_detect(top->head.data, top->head.length);
    if (format != NULL) {
        const struct decompress_request request = {format, settings->codecs, layers->bottom.wait_fd,
                                                   layers->bottom.is_large && !settings->archives};
        layers->decompressor = decompressor_open(&top->reader, &request);
        push(layers, layers->decompressor);
    }
}

static void add_decoder(struct layers *layers, const struct input_settings *settings)
{
    struct peeker *top = layers->top;
    peek_while(top, bom_is_undecided);
    if (settings->encoding_count > 1) {
        peek_head(layers, false);
    }
    const struct encoding *encoding = head_encoding(settings, top->head.data, top->head.length);
    if (encoding != NULL && top->head.length > 0 && encoding->lacks_order) {
        top->head.length = 0;
        peeker_fail(top,
                    "no byte-order mark; say which order, as in --encoding=UTF-16LE or UTF-16BE");
    } else if (encoding != NULL) {
        layers->encoding = encoding;
        layers->decoder = decoder_open(&top->reader, encoding, settings->codecs->kernels);
        push(layers, layers->decoder);
    }
}

static void detect_archive(struct layers *layers)
{
    struct peeker *top = layers->top;
    while (top->head.length < ARCHIVE_MAGIC_SIZE && !top->paused && peek_more(top)) {
    }
    layers->archive = archive_detect(top->head.data, top->head.length);
}

void layers_open(struct layers *layers, struct bottom bottom, const struct input_settings *settings)
{
    layers->bottom = bottom;
    layers->archive = NO_ARCHIVE;
    layers->decompressor = NULL;
    layers->decoder = NULL;
    layers->encoding = NULL;
    layers->top = NULL;
    push(layers, bottom.reader);
    if (settings->decompress) {
        add_decompressor(layers, settings);
    }
    if (settings->archives) {
        detect_archive(layers);
    }
    if (layers->archive != NO_ARCHIVE) {
        return;
    }
    if (!settings->raw) {
        add_decoder(layers, settings);
    }
    peek_head(layers, settings->urgent);
}

void layers_close(struct layers *layers)
{
    if (layers->decoder != NULL) {
        layers->decoder->close(layers->decoder);
    }
    if (layers->decompressor != NULL) {
        layers->decompressor->close(layers->decompressor);
    }
    for (struct peeker *peeker = layers->peekers; peeker <= layers->top; peeker++) {
        buffer_free(&peeker->head);
    }
}

const char *layers_read_all(struct layers *layers, struct buffer *text, size_t limit)
{
    struct reader *reader = &layers->top->reader;
    while (text->length <= limit) {
        if (!buffer_reserve(text, HEAD_SIZE)) {
            return strerror(ENOMEM);
        }
        const ssize_t count = reader->read(reader, text->data + text->length, HEAD_SIZE);
        if (count == 0 || count == READ_FAILED) {
            return count < 0 ? reader->error : NULL;
        }
        text->length += count > 0 ? (size_t)count : 0;
    }
    return NULL;
}
