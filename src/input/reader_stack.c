#include "input/reader_stack.h"

#include <errno.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "base/utf8.h"
#include "input/archive/zip.h"
#include "input/decode/decoder.h"

struct content content_identify(kmp_bytes head, kmp_bytes tail)
{
    const struct compression *compression = compression_detect(head.data, head.length);
    if (compression != NULL) {
        return (struct content){CONTENT_COMPRESSED, .compression = compression};
    }
    const enum archive_format archive = archive_detect(head.data, head.length);
    if (archive != NO_ARCHIVE) {
        return (struct content){CONTENT_ARCHIVE, .archive = archive};
    }
    if (zip_ends_input(tail)) { /* behind a program, for instance */
        return (struct content){CONTENT_ARCHIVE, .archive = ARCHIVE_IS_ZIP};
    }
    const struct encoding *encoding = encoding_from_bom(head.data, head.length);
    encoding = encoding != NULL ? encoding : encoding_guess_wide(head.data, head.length);
    return (struct content){encoding != NULL ? CONTENT_ENCODED : CONTENT_TEXT,
                            .encoding = encoding};
}

/* Whether `head` may still be the start of one of these kinds, so that more bytes must decide. */
static bool content_is_undecided(kmp_bytes head, unsigned kinds)
{
    return ((kinds & CONTENT_ENCODED) != 0 && bom_is_undecided(head.data, head.length)) ||
           ((kinds & CONTENT_COMPRESSED) != 0 &&
            compression_is_undecided(head.data, head.length)) ||
           ((kinds & CONTENT_ARCHIVE) != 0 &&
            archive_detect(head.data, head.length) == NO_ARCHIVE &&
            archive_is_undecided(head.data, head.length));
}

static const char LOOKS_WIDE[] =
    "not redacted, because it looks like UTF-16 or UTF-32; name it with --encoding";

/* How long to wait for the head of live input that arrives slowly but never pauses. */
#define HEAD_TIMEOUT (NANOSECONDS_PER_SECOND / 2)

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

bool input_is_plain(const struct input_settings *settings, kmp_bytes head, kmp_bytes tail)
{
    if (may_decode(settings, head.data, head.length)) {
        return false;
    }
    if (!settings->decompress && !settings->requires_text) {
        return true;
    }
    const struct content content =
        content_identify(head, input_needs_tail(settings) ? tail : NO_BYTES);
    if (settings->archives && embedded_is_likely(head, tail) &&
        embedded_find(head).format != NO_ARCHIVE) {
        return false;
    }
    if (settings->requires_text) {
        return content.kind == CONTENT_TEXT;
    }
    const bool is_unpacked = settings->archives && archive_is_supported(content.archive);
    return content.kind != CONTENT_COMPRESSED && !is_unpacked;
}

static void peek_fail(struct peek_reader *peek, const char *reason)
{
    reader_fail(&peek->reader, reason);
    peek->ended = true;
    peek->failed = true;
}

/* Fails and discards the head, so that none of the input is passed on. */
static void peek_reject(struct peek_reader *peek, const char *reason)
{
    peek->head.length = 0;
    peek->paused = false;
    peek_fail(peek, reason);
}

/* Looks for the header of a zip's member in the next bytes, and where they meet the last ones. */
static void seek_zip(struct peek_reader *peek, const uint8_t *data, size_t length)
{
    uint8_t joined[SHORT_TAIL_SIZE + ZIP_PROBE_SIZE];
    const size_t joined_length = SHORT_TAIL_SIZE + min_size(length, ZIP_PROBE_SIZE);
    memcpy(joined, peek->last, SHORT_TAIL_SIZE);
    memcpy(joined + SHORT_TAIL_SIZE, data, joined_length - SHORT_TAIL_SIZE);
    peek->has_zip = peek->has_zip || zip_find_member(joined, joined_length) < joined_length ||
                    zip_find_member(data, length) < length;
}

/* Reads `from`, and remembers its end: a terminal that is read again would wait for another ^D. */
static ssize_t read_below(struct peek_reader *peek, uint8_t *data, size_t capacity)
{
    if (peek->ended) {
        return peek->failed ? READ_FAILED : 0;
    }
    const ssize_t count = peek->from->read(peek->from, data, capacity);
    const size_t fresh = min_size(bytes_read(count), SHORT_TAIL_SIZE);
    if (fresh > 0 && peek->seeks_archive) {
        seek_zip(peek, data, (size_t)count);
    }
    if (fresh > 0) {
        memmove(peek->last, peek->last + fresh, SHORT_TAIL_SIZE - fresh);
        memcpy(peek->last + SHORT_TAIL_SIZE - fresh, data + (size_t)count - fresh, fresh);
    }
    peek->ended = count == 0;
    if (count == READ_FAILED) {
        peek_fail(peek, peek->from->error);
    }
    return count;
}

/* Adds one read to the head. Returns false if it cannot grow. */
static bool peek_more(struct peek_reader *peek)
{
    struct buffer *head = &peek->head;
    const size_t room = HEAD_SIZE - head->length;
    if (room == 0 || peek->ended) {
        return false;
    }
    if (!buffer_reserve(head, room)) {
        peek_fail(peek, strerror(ENOMEM));
        return false;
    }
    const ssize_t count = read_below(peek, head->data + head->length, room);
    head->length += bytes_read(count);
    peek->paused = count == READ_PAUSED;
    return !peek->ended;
}

/* Adds a read to a head that a pause has left too short to show UTF-16 or UTF-32, and tests it. */
static void watch_head(struct peek_reader *peek)
{
    peek_more(peek);
    if (content_identify(buffer_bytes(&peek->head), NO_BYTES).kind == CONTENT_ENCODED) {
        peek->replayed = peek->head.length;
        peek->paused = false;
        peek_fail(peek, LOOKS_WIDE);
    }
}

/* Reads on after the head. If a pause has left the head short, the bytes are also added to it, so
 * that an archive can still be recognised after the search. peek_more has reserved the room. */
static ssize_t read_after_head(struct peek_reader *peek, uint8_t *data, size_t capacity)
{
    struct buffer *head = &peek->head;
    const ssize_t count = read_below(peek, data, capacity);
    if (peek->seeks_archive && count > 0 && head->length < HEAD_SIZE) {
        buffer_append(head, data, min_size((size_t)count, HEAD_SIZE - head->length));
        peek->replayed = head->length;
    }
    return count;
}

static ssize_t peek_read(struct reader *reader, uint8_t *data, size_t capacity)
{
    enum { TELLING_LENGTH = 64 }; /* a shorter head is tested again for UTF-16 and UTF-32 */
    struct peek_reader *peek = (struct peek_reader *)reader;
    if (peek->refuses_wide && peek->replayed == peek->head.length && !peek->paused &&
        peek->head.length < TELLING_LENGTH) {
        watch_head(peek);
    }
    const size_t count = min_size(peek->head.length - peek->replayed, capacity);
    if (count == 0 && peek->paused) {
        peek->paused = false;
        return READ_PAUSED;
    }
    if (count == 0) {
        return read_after_head(peek, data, capacity);
    }
    memcpy(data, peek->head.data + peek->replayed, count);
    peek->replayed += count;
    return (ssize_t)count;
}

/* Reads on, through any pause, for as long as the head may be the start of one of these kinds. */
static void peek_until_decided(struct peek_reader *peek, unsigned kinds)
{
    while (content_is_undecided(buffer_bytes(&peek->head), kinds) && peek_more(peek)) {
    }
}

/* Reads a whole head, or as much of it as live input gives without keeping us waiting. */
static void peek_head(struct reader_stack *stack, bool low_latency)
{
    struct peek_reader *top = stack->top;
    const int wait_fd = stack->raw.wait_fd;
    const uint64_t deadline = wait_fd >= 0 ? clock_now() + HEAD_TIMEOUT : 0;
    while (!top->paused || top->head.length == 0) {
        const bool must_not_wait = wait_fd >= 0 && (low_latency || clock_now() > deadline);
        /* A reader above the raw one may need more bytes than the descriptor has ready. */
        if (must_not_wait && !(reader_stack_is_plain(stack) && io_is_ready(wait_fd, 0))) {
            return;
        }
        if (!peek_more(top)) {
            return;
        }
    }
}

/* Puts a peek_reader over `from`, or one that fails with errno if `from` is NULL. */
static void push(struct reader_stack *stack, struct reader *from)
{
    stack->top = stack->top == NULL ? stack->readers : stack->top + 1;
    *stack->top = (struct peek_reader){.reader.read = peek_read, .from = from};
    if (from == NULL) {
        peek_fail(stack->top, strerror(errno));
    }
    peek_more(stack->top);
}

static void add_decompressor(struct reader_stack *stack, const struct input_settings *settings)
{
    struct peek_reader *top = stack->top;
    peek_until_decided(top, CONTENT_COMPRESSED);
    const struct compression *format =
        content_identify(buffer_bytes(&top->head), NO_BYTES).compression;
    if (format != NULL) {
        while (bgzf_is_undecided(top->head.data, top->head.length) && peek_more(top)) {
        }
        stack->decompressor =
            decompressor_open(&top->reader, stack->raw.wait_fd, format, settings->libraries,
                              stack->raw.is_large && !settings->archives);
        push(stack, stack->decompressor);
    }
}

static void add_decoder(struct reader_stack *stack, const struct input_settings *settings)
{
    struct peek_reader *top = stack->top;
    peek_until_decided(top, CONTENT_ENCODED);
    if (settings->encoding_count > 1) {
        peek_head(stack, false);
    }
    const struct encoding *encoding = head_encoding(settings, top->head.data, top->head.length);
    if (encoding != NULL && encoding->unit != 1) {
        top->refuses_wide = false;
    }
    if (encoding != NULL && top->head.length > 0 && encoding->lacks_order) {
        peek_reject(top,
                    "no byte-order mark; say which order, as in --encoding=UTF-16LE or UTF-16BE");
    } else if (encoding != NULL) {
        stack->encoding = encoding;
        stack->decoder = decoder_open(&top->reader, encoding, settings->libraries->kernels);
        push(stack, stack->decoder);
    }
}

/* Where archives are opened, any doubt is worth waiting for more bytes. */
static bool may_be_archive(kmp_bytes head)
{
    return content_is_undecided(head, CONTENT_ARCHIVE) ||
           (archive_detect(head.data, head.length) == NO_ARCHIVE &&
            archive_may_show_later(head.data, head.length));
}

/* In a file, an archive behind other bytes has been sought in advance. In a stream, one behind a
 * program is found while the program is searched. */
static void detect_archive(struct reader_stack *stack, bool low_latency)
{
    struct peek_reader *top = stack->top;
    while (top->head.length < TAR_BLOCK_SIZE && !top->paused && peek_more(top)) {
    }
    while (may_be_archive(buffer_bytes(&top->head)) && peek_more(top)) {
    }
    if (content_identify(buffer_bytes(&top->head), NO_BYTES).kind != CONTENT_ARCHIVE) {
        peek_head(stack, low_latency);
    }
    const struct content content = content_identify(buffer_bytes(&top->head), NO_BYTES);
    /* A whole head is needed to tell whether an ISO image also has a UDF file system. */
    while (content.archive == ARCHIVE_IS_ISO && peek_more(top)) {
    }
    const bool is_file = reader_stack_is_plain(stack) && stack->raw.tail.length > 0;
    if (archive_is_supported(content.archive)) {
        stack->archive = content.archive;
    } else if (is_file && stack->raw.embedded.format != NO_ARCHIVE) {
        stack->archive = stack->raw.embedded.format;
    } else if (!is_file && embedded_is_likely(buffer_bytes(&top->head), NO_BYTES)) {
        push(stack, program_reader_init(&stack->program, &top->reader));
    } else if (!is_file) {
        top->seeks_archive = true;
        top->has_zip = zip_find_member(top->head.data, top->head.length) < top->head.length;
    }
}

static struct content identify(const struct reader_stack *stack, const struct peek_reader *peek)
{
    const kmp_bytes head = buffer_bytes(&peek->head);
    const kmp_bytes tail = peek == stack->readers ? stack->raw.tail : NO_BYTES;
    return content_identify(head, tail.length == 0 && peek->ended ? head : tail);
}

/* Compressed data and archives cannot be detected after decoding, and nor can UTF-16 after it has
 * been decoded byte by byte. So the bytes before the decoder are tested first. */
static void require_text(struct reader_stack *stack, bool opens_archives)
{
    const bool is_decoded = stack->encoding != NULL;
    const bool expects_wide = is_decoded && stack->encoding->unit > 1;
    struct peek_reader *undecoded = is_decoded ? stack->top - 1 : stack->top;
    struct content content = identify(stack, undecoded);
    if (is_decoded &&
        (content.kind == CONTENT_TEXT || (content.kind == CONTENT_ENCODED && expects_wide))) {
        content = identify(stack, stack->top);
    }
    if (content.kind == CONTENT_COMPRESSED) {
        peek_reject(stack->top,
                    "not redacted, because it is compressed; --decompress removes one layer");
    } else if (content.kind == CONTENT_ARCHIVE) {
        peek_reject(stack->top, archive_is_supported(content.archive) && !opens_archives
                                    ? "not redacted, because it is an archive; try --archives"
                                    : "not redacted, because it is an archive; unpack it first");
    } else if (content.kind == CONTENT_ENCODED) {
        peek_reject(stack->top, LOOKS_WIDE);
    }
}

void reader_stack_open(struct reader_stack *stack, struct raw_input raw,
                       const struct input_settings *settings)
{
    *stack = (struct reader_stack){.raw = raw, .archive = NO_ARCHIVE};
    push(stack, raw.reader);
    if (settings->decompress) {
        add_decompressor(stack, settings);
    }
    if (settings->archives) {
        detect_archive(stack, settings->low_latency);
    }
    if (stack->archive != NO_ARCHIVE) {
        return;
    }
    if (settings->requires_text) {
        peek_until_decided(stack->top, CONTENT_ENCODED | CONTENT_COMPRESSED | CONTENT_ARCHIVE);
        stack->top->refuses_wide = true;
    }
    if (!settings->raw) {
        add_decoder(stack, settings);
    }
    peek_head(stack, settings->low_latency);
    if (settings->requires_text) {
        require_text(stack, settings->archives);
    }
}

void reader_stack_close(struct reader_stack *stack)
{
    if (stack->decoder != NULL) {
        stack->decoder->close(stack->decoder);
    }
    if (stack->decompressor != NULL) {
        stack->decompressor->close(stack->decompressor);
    }
    program_reader_free(&stack->program);
    for (struct peek_reader *peek = stack->readers; peek <= stack->top; peek++) {
        buffer_free(&peek->head);
    }
}

/* BGZF ends with an empty block, so that a cut between two blocks shows. The last 4 bytes of a
 * block give the length of its text, which must therefore be 0. */
const char *reader_stack_warning(const struct reader_stack *stack)
{
    const struct peek_reader *raw = &stack->readers[0];
    if (stack->decompressor == NULL || !raw->ended ||
        bgzf_block_length(raw->head.data, raw->head.length) == 0) {
        return NULL;
    }
    const uint64_t last_length = load_u64(raw->last + SHORT_TAIL_SIZE - sizeof(uint64_t)) >> 32;
    return last_length != 0 ? "this BGZF data lacks its end block, so it may be truncated" : NULL;
}

bool reader_stack_hides_archive(const struct reader_stack *stack)
{
    const struct peek_reader *peek = stack->encoding != NULL ? stack->top - 1 : stack->top;
    return peek->seeks_archive &&
           (peek->has_zip ||
            content_identify(buffer_bytes(&peek->head), NO_BYTES).kind == CONTENT_ARCHIVE);
}

const char *reader_stack_read_all(struct reader_stack *stack, struct buffer *text, size_t limit)
{
    struct reader *reader = &stack->top->reader;
    while (text->length <= limit) {
        if (!buffer_reserve(text, HEAD_SIZE)) {
            return strerror(ENOMEM);
        }
        const ssize_t count = reader->read(reader, text->data + text->length, HEAD_SIZE);
        if (count == 0 || count == READ_FAILED) {
            return count < 0 ? reader->error : NULL;
        }
        text->length += bytes_read(count);
    }
    return NULL;
}
