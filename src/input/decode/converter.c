#include <errno.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "input/decode/decoder.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_COUNT = 0x400 };

/* Text that is not all ASCII seldom has long runs of it, so the vector kernel is tried only after
 * this many ASCII characters in a row. */
enum { ASCII_STREAK = 8 };

static ALWAYS_INLINE uint32_t unit_at(const uint8_t *in, bool big_endian)
{
    return (uint32_t)in[!big_endian] << 8 | in[big_endian];
}

/* Converts up to `units` code units. The output must have room for three bytes for each. */
static ALWAYS_INLINE void convert_units(const struct text_kernels *kernels, bool big_endian,
                                        struct transfer *transfer, size_t units)
{
    const uint8_t *in = transfer->in;
    const uint8_t *end = in + 2 * units;
    uint8_t *out = transfer->out;
    for (size_t streak = 0; in < end; in += 2) {
        const uint32_t unit = unit_at(in, big_endian);
        streak = unit < 0x80 ? streak + 1 : 0;
        if (unit < 0x80) {
            *out++ = (uint8_t)unit;
            if (streak == ASCII_STREAK) {
                const size_t count =
                    kernels->narrow_ascii(in + 2, (size_t)(end - in) / 2 - 1, big_endian, out);
                in += 2 * count;
                out += count;
            }
        } else if (unit < 0x800) {
            *out++ = (uint8_t)(0xc0 | unit >> 6);
            *out++ = (uint8_t)(0x80 | (unit & 0x3f));
        } else if (unit - HIGH_SURROGATE >= 2 * SURROGATE_COUNT) {
            *out++ = (uint8_t)(0xe0 | unit >> 12);
            *out++ = (uint8_t)(0x80 | (unit >> 6 & 0x3f));
            *out++ = (uint8_t)(0x80 | (unit & 0x3f));
        } else if (unit < LOW_SURROGATE && end - in >= 4 &&
                   unit_at(in + 2, big_endian) - LOW_SURROGATE < SURROGATE_COUNT) {
            in += 2;
            out += utf8_encode(0x10000 + (unit - HIGH_SURROGATE) * SURROGATE_COUNT +
                                   unit_at(in, big_endian) - LOW_SURROGATE,
                               out);
        } else {
            break;
        }
    }
    transfer->in = in;
    transfer->out = out;
}

/* Converts UTF-16 without iconv, until the input ends or the output is full. It stops short of a
 * lone surrogate, or of an incomplete character. */
static void utf16_convert(const struct text_kernels *kernels, bool big_endian,
                          struct transfer *transfer)
{
    const size_t units = min_size((size_t)(transfer->in_end - transfer->in) / 2,
                                  (size_t)(transfer->out_end - transfer->out) / 3);
    if (big_endian) {
        convert_units(kernels, true, transfer, units);
    } else {
        convert_units(kernels, false, transfer, units);
    }
}

enum {
    /* Some of glibc's converters lose text, or never return, when a buffer fills up between the
     * characters that one sequence stands for. Its inner buffer holds 8,160 characters, and a byte
     * yields at most four, of three bytes each. So a step fills neither that buffer nor ours. */
    STEP_INPUT = 2000,
    /* Longer than any character or shift sequence. */
    SEQUENCE_MAX = 16,
    REPLACEMENT_LENGTH = sizeof UTF8_REPLACEMENT - 1,
};

bool converter_open(struct converter *converter, const struct encoding *encoding,
                    const struct text_kernels *kernels)
{
    *converter = (struct converter){
        .encoding = encoding, .kernels = kernels, .iconv = iconv_open("UTF-8", encoding->name)};
    return (intptr_t)converter->iconv != -1;
}

void converter_close(struct converter *converter)
{
    iconv_close(converter->iconv);
}

/* Converts up to `length` bytes of the input. Returns 0, or the errno value that stopped it. */
static int convert(struct converter *converter, struct transfer *transfer, size_t length)
{
    char *in = (char *)transfer->in;
    char *out = (char *)transfer->out;
    size_t room = (size_t)(transfer->out_end - transfer->out);
    const size_t result = iconv(converter->iconv, &in, &length, &out, &room);
    transfer->in = (const uint8_t *)in;
    transfer->out = (uint8_t *)out;
    return result == (size_t)-1 ? errno : 0;
}

/* Writes any letter that iconv holds back, and returns to the initial shift state. */
static void reset(struct converter *converter, struct transfer *transfer)
{
    char *out = (char *)transfer->out;
    size_t room = (size_t)(transfer->out_end - transfer->out);
    iconv(converter->iconv, NULL, NULL, &out, &room);
    transfer->out = (uint8_t *)out;
    converter->recovering = false;
}

/* Whether `next` belongs with `lead` in a character that has no mapping. It does not if it is ASCII
 * after a high byte, or a space or control in a seven-bit encoding: those are decoded afresh. */
static bool continues(const struct encoding *encoding, uint8_t lead, uint8_t next)
{
    return next != encoding->newline &&
           (lead >= 0x80 ? next >= 0x80 : lead > ' ' && next > ' ' && next < 0x7f);
}

/* Skips a bad character of a legacy encoding whole: its second byte would otherwise pair up with
 * the first of the next one, and so on to the end of the sentence. */
static void skip_legacy_character(struct converter *converter, struct transfer *transfer)
{
    const uint8_t *start = transfer->in;
    size_t length = 1;
    while (convert(converter, transfer, length) == EINVAL && transfer->in == start &&
           start + length < transfer->in_end &&
           continues(converter->encoding, start[0], start[length])) {
        length++;
    }
    /* The byte may be valid after a reset, and a few converters pass it before they fail. */
    if (transfer->in == start) {
        transfer->in += length;
    }
}

static void replace_bad_sequence(struct converter *converter, struct transfer *transfer)
{
    const struct encoding *encoding = converter->encoding;
    const size_t left = (size_t)(transfer->in_end - transfer->in);
    const bool at_newline = left > 0 && *transfer->in == encoding->newline;
    if (encoding->delays_output || encoding->is_base64 || at_newline) {
        reset(converter, transfer);
    }
    memcpy(transfer->out, UTF8_REPLACEMENT, REPLACEMENT_LENGTH);
    transfer->out += REPLACEMENT_LENGTH;
    if (encoding->is_legacy && left > 0) {
        skip_legacy_character(converter, transfer);
    } else {
        transfer->in += min_size(left, encoding->unit);
    }
    converter->recovering =
        encoding->newline != NO_NEWLINE && encoding->split_points == SPLIT_NOWHERE && !at_newline;
    converter->has_replaced = true;
}

/* An entry of the cache is 0 until it is known. It then holds a character's UTF-8 in its three low
 * bytes and the length of that in the top one, or is NOT_CACHED if the bytes are not one such
 * character. */
enum { NOT_CACHED = 1, LENGTH_SHIFT = 24 };

static uint32_t make_cache_entry(struct converter *converter, const uint8_t *in, size_t length)
{
    uint8_t text[SEQUENCE_MAX] = {0};
    struct transfer sample = {in, in + length, text, text + sizeof text};
    const bool is_whole = convert(converter, &sample, length) == 0;
    const size_t size = (size_t)(sample.out - text);
    return is_whole && size >= 1 && size <= 3 ? (uint32_t)(size << LENGTH_SHIFT | load_u64(text))
                                              : NOT_CACHED;
}

static inline uint32_t look_up(struct converter *converter, _Atomic uint32_t *cache,
                               const uint8_t *in, size_t length)
{
    _Atomic uint32_t *entry = &cache[length == 1 ? in[0] : in[0] << 8 | in[1]];
    uint32_t value = atomic_load_explicit(entry, memory_order_relaxed);
    if (value == 0) {
        value = make_cache_entry(converter, in, length);
        atomic_store_explicit(entry, value, memory_order_relaxed);
    }
    return value;
}

/* Converts characters of one and two bytes by what iconv made of them the first time. */
static void convert_by_cache(struct converter *converter, struct transfer *transfer)
{
    _Atomic uint32_t *cache = converter->encoding->cache;
    const uint64_t high_bits = converter->encoding->keeps_ascii ? UINT64_C(0x8080808080808080) : 0;
    const size_t length = min_size((size_t)(transfer->in_end - transfer->in),
                                   (size_t)(transfer->out_end - transfer->out) / 3);
    const uint8_t *in = transfer->in;
    uint8_t *out = transfer->out;
    /* The loop stops 8 bytes early, since it loads and stores 8 at a time. */
    for (const uint8_t *end = in + length - min_size(length, sizeof(uint64_t)); in < end;) {
        if (high_bits != 0 && *in < 0x80) {
            const uint64_t eight = load_u64(in);
            store_u64(out, eight);
            const size_t run =
                (eight & high_bits) == 0 ? sizeof eight : lowest_bit(eight & high_bits) / 8;
            in += run;
            out += run;
            continue;
        }
        uint32_t value = look_up(converter, cache, in, 1);
        const size_t size = value != NOT_CACHED ? 1 : 2;
        /* A pair that starts with NUL would share its entry with a single byte. */
        if (size == 2 && (*in == 0 || (value = look_up(converter, cache, in, 2)) == NOT_CACHED)) {
            break;
        }
        store_u64(out, value);
        in += size;
        out += value >> LENGTH_SHIFT;
    }
    transfer->in = in;
    transfer->out = out;
}

/* Most text in these encodings needs no iconv, which is then left only what is rare or damaged. */
static bool has_fast_path(const struct encoding *encoding)
{
    return encoding->cache != NULL || encoding->utf16 != ORDER_NONE;
}

static void run_fast_path(struct converter *converter, struct transfer *transfer)
{
    const struct encoding *encoding = converter->encoding;
    /* The room for one step is kept back, since iconv runs next. */
    transfer->out_end -= CONVERTER_STEP_OUTPUT;
    if (encoding->cache != NULL) {
        convert_by_cache(converter, transfer);
    } else {
        utf16_convert(converter->kernels, encoding->utf16 == ORDER_BIG, transfer);
    }
    transfer->out_end += CONVERTER_STEP_OUTPUT;
}

/* Converts up to STEP_INPUT bytes, or to the first error. Returns false if what is left of the
 * input is the start of a character whose rest is still to come. */
static bool step(struct converter *converter, struct transfer *transfer, bool last)
{
    if (converter->recovering && *transfer->in == converter->encoding->newline) {
        reset(converter, transfer);
    }
    const uint8_t *end =
        transfer->in +
        min_size((size_t)(transfer->in_end - transfer->in),
                 has_fast_path(converter->encoding) ? 2 * (size_t)SEQUENCE_MAX : STEP_INPUT);
    const uint8_t *newline = NULL;
    if (converter->recovering) {
        /* Errors come in clusters, so a short look ahead keeps their cost constant. */
        end = transfer->in + min_size((size_t)(end - transfer->in), 4 * (size_t)SEQUENCE_MAX);
        newline = memchr(transfer->in, converter->encoding->newline, (size_t)(end - transfer->in));
        end = newline != NULL ? newline : end;
    }
    const int error = convert(converter, transfer, (size_t)(end - transfer->in));
    const bool is_incomplete =
        error == EINVAL && newline == NULL && end - transfer->in < SEQUENCE_MAX;
    if (is_incomplete && (end < transfer->in_end || !last)) {
        return end < transfer->in_end;
    }
    if (error != 0) {
        replace_bad_sequence(converter, transfer);
    }
    return true;
}

/* Replaces each value past U+10FFFF, and each surrogate, with U+FFFD. That works in place, since
 * they have at least as many bytes. Returns the new length. */
static size_t replace_non_unicode(uint8_t *text, size_t length)
{
    size_t kept = utf8_valid_prefix(text, length);
    for (size_t at = kept; at + REPLACEMENT_LENGTH <= length;) {
        at += REPLACEMENT_LENGTH;
        while (at < length && utf8_is_continuation(text[at])) {
            at++;
        }
        memcpy(text + kept, UTF8_REPLACEMENT, REPLACEMENT_LENGTH);
        kept += REPLACEMENT_LENGTH;
        const size_t valid = utf8_valid_prefix(text + at, length - at);
        memmove(text + kept, text + at, valid);
        kept += valid;
        at += valid;
    }
    return kept;
}

/* Mends the output from `first` on. iconv lets values that are not Unicode through from UTF-8 and
 * UTF-32, and on s390x from UTF-16 too. */
static void replace_invalid_output(const struct converter *converter, uint8_t *first,
                                   struct transfer *transfer)
{
    const size_t length = (size_t)(transfer->out - first);
    if ((converter->encoding->is_wide || converter->encoding->unit > 1) &&
        !converter->kernels->is_utf8(first, length)) {
        transfer->out = first + replace_non_unicode(first, length);
    }
}

bool converter_run(struct converter *converter, struct transfer *transfer, bool last)
{
    bool finished = false;
    while (!finished && transfer->out_end - transfer->out >= CONVERTER_STEP_OUTPUT) {
        if (has_fast_path(converter->encoding)) {
            run_fast_path(converter, transfer);
        }
        uint8_t *first = transfer->out;
        finished = transfer->in == transfer->in_end || !step(converter, transfer, last);
        replace_invalid_output(converter, first, transfer);
    }
    if (finished && last) {
        reset(converter, transfer);
    }
    return finished;
}

const char *convert_to_utf8(const struct encoding *encoding, const struct text_kernels *kernels,
                            kmp_bytes bytes, struct buffer *text, bool *has_replaced)
{
    const uint64_t room = MAX_GROWTH * (uint64_t)bytes.length + 2 * (uint64_t)CONVERTER_STEP_OUTPUT;
    if (room > SIZE_MAX / 2 || !buffer_reserve(text, (size_t)room)) {
        return strerror(ENOMEM);
    }
    struct converter converter;
    if (!converter_open(&converter, encoding, kernels)) {
        return strerror(errno);
    }
    const uint8_t *in = bytes.data;
    struct transfer transfer = {in, in + bytes.length, text->data, text->data + room};
    const bool is_done = converter_run(&converter, &transfer, true);
    text->length = (size_t)(transfer.out - text->data);
    *has_replaced = converter.has_replaced;
    converter_close(&converter);
    return is_done ? NULL : "decoding gave more text than it can";
}
