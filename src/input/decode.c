#include "input/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

enum {
    INPUT_SIZE = 64 * 1024,
    /* A byte seldom becomes more than three, and glibc repeats work when the output fills up. */
    OUTPUT_SIZE = 3 * INPUT_SIZE,
    /* More than one character or one flush can yield, with a U+FFFD beside it. */
    STEP_OUTPUT_MAX = 64,
    /* Longer than any character or shift sequence. */
    SEQUENCE_MAX = 16,
};

#define REPLACEMENT "\xef\xbf\xbd"

/* What recovery from an error must know about an encoding. */
struct quirks {
    size_t unit;     /* bytes in a code unit */
    bool is_legacy;  /* a byte does not show whether it starts a character or continues one */
    bool holds_back; /* iconv keeps a letter until it has seen whether an accent follows */
    bool is_wide;    /* can spell values past U+10FFFF, which glibc lets through */
};

struct decoder {
    struct reader reader;
    struct reader *from;
    iconv_t converter;
    struct quirks quirks;
    bool starved;     /* what is left of `input` is less than a character */
    bool input_ended; /* `from` has no more */
    bool started;     /* the first character has been seen */
    bool finished;    /* `output` holds the last of the text */
    size_t input_start, input_end;
    size_t output_start, output_end;
    char input[INPUT_SIZE];
    char output[OUTPUT_SIZE];
};

static bool open_converter(const char *encoding, iconv_t *converter)
{
    /* To iconv, an empty name means the locale's encoding. */
    if (encoding[0] == '\0') {
        errno = EINVAL;
        return false;
    }
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool encoding_is_known(const char *name)
{
    iconv_t converter;
    if (!open_converter(name, &converter)) {
        return false;
    }
    iconv_close(converter);
    return true;
}

/* The outcome of decoding a few bytes from the initial state. */
struct trial {
    char text[STEP_OUTPUT_MAX];
    size_t length;  /* before the flush */
    size_t flushed; /* added by the flush */
};

static bool try_bytes(const char *encoding, const char *bytes, size_t length, struct trial *trial)
{
    iconv_t converter;
    if (!open_converter(encoding, &converter)) {
        return false;
    }
    char *in = (char *)bytes;
    char *out = trial->text;
    size_t room = sizeof trial->text;
    iconv(converter, &in, &length, &out, &room);
    trial->length = sizeof trial->text - room;
    iconv(converter, NULL, NULL, &out, &room);
    trial->flushed = sizeof trial->text - room - trial->length;
    iconv_close(converter);
    return true;
}

/* Finds the quirks by experiment, since an encoding goes by many names. */
static bool find_quirks(const char *encoding, struct quirks *quirks)
{
    struct trial zeros;
    struct trial mark;
    struct trial letter; /* 0xe0 is a letter in windows-1255, windows-1258 and TCVN */
    if (!try_bytes(encoding, "\0\0\0\0", 4, &zeros) ||
        !try_bytes(encoding, REPLACEMENT, 3, &mark) || !try_bytes(encoding, "a\xe0", 2, &letter)) {
        return false;
    }
    const bool is_utf8 = mark.length == 3 && memcmp(mark.text, REPLACEMENT, 3) == 0;
    quirks->unit = zeros.length == 1 || zeros.length == 2 ? 4 / zeros.length : 1;
    quirks->is_legacy = quirks->unit == 1 && !is_utf8;
    quirks->is_wide = is_utf8 || quirks->unit == 4;
    quirks->holds_back = letter.flushed > 0;
    return true;
}

/* Converts up to `length` bytes of the input. Returns 0, or the errno value that stopped it. */
static int convert(struct decoder *decoder, size_t length)
{
    char *in = decoder->input + decoder->input_start;
    char *out = decoder->output + decoder->output_end;
    size_t room = OUTPUT_SIZE - decoder->output_end;
    const size_t result = iconv(decoder->converter, &in, &length, &out, &room);
    decoder->input_start = (size_t)(in - decoder->input);
    decoder->output_end = OUTPUT_SIZE - room;
    return result == (size_t)-1 ? errno : 0;
}

static void flush(struct decoder *decoder)
{
    char *out = decoder->output + decoder->output_end;
    size_t room = OUTPUT_SIZE - decoder->output_end;
    iconv(decoder->converter, NULL, NULL, &out, &room);
    decoder->output_end = OUTPUT_SIZE - room;
}

/* Whether `next` belongs with `lead` in a character that has no mapping. ASCII after a high byte
 * is taken to be text, and so is a control in the seven-bit encodings. */
static bool continues(uint8_t lead, uint8_t next)
{
    return lead >= 0x80 ? next >= 0x80 : lead > ' ' && next > ' ' && next < 0x7f;
}

/* Skips a bad character of a legacy encoding whole: its second byte would otherwise pair up with
 * the first of the next one, and so on to the end of the sentence. */
static void skip_legacy_character(struct decoder *decoder)
{
    const size_t start = decoder->input_start;
    const uint8_t *bytes = (const uint8_t *)decoder->input + start;
    size_t length = 1;
    while (convert(decoder, length) == EINVAL && decoder->input_start == start &&
           start + length < decoder->input_end && continues(bytes[0], bytes[length])) {
        length++;
    }
    /* A few of glibc's converters report an error after they have passed it. */
    if (decoder->input_start == start) {
        decoder->input_start += length;
    }
}

static void replace_bad_sequence(struct decoder *decoder)
{
    if (decoder->quirks.holds_back) {
        flush(decoder);
    }
    memcpy(decoder->output + decoder->output_end, REPLACEMENT, sizeof REPLACEMENT - 1);
    decoder->output_end += sizeof REPLACEMENT - 1;
    const size_t left = decoder->input_end - decoder->input_start;
    if (decoder->quirks.is_legacy && left > 0) {
        skip_legacy_character(decoder);
    } else {
        decoder->input_start += left < decoder->quirks.unit ? left : decoder->quirks.unit;
    }
}

/* Converts until the input is used up or the output is nearly full. */
static void convert_input(struct decoder *decoder)
{
    while (decoder->input_start < decoder->input_end) {
        const int error = convert(decoder, decoder->input_end - decoder->input_start);
        const size_t left = decoder->input_end - decoder->input_start;
        if (error == 0 || (error == EINVAL && !decoder->input_ended && left < SEQUENCE_MAX)) {
            break;
        }
        if (OUTPUT_SIZE - decoder->output_end < STEP_OUTPUT_MAX) {
            return;
        }
        replace_bad_sequence(decoder);
    }
    decoder->starved = true;
}

/* Replaces each value past U+10FFFF in the output. It has four bytes or more, so there is room. */
static void replace_non_unicode(struct decoder *decoder)
{
    uint8_t *text = (uint8_t *)decoder->output;
    const size_t end = decoder->output_end;
    size_t kept = utf8_valid_prefix(text, end);
    for (size_t at = kept; at + UTF8_MAX <= end;) {
        at += UTF8_MAX;
        while (at < end && utf8_is_continuation(text[at])) {
            at++;
        }
        memcpy(text + kept, REPLACEMENT, sizeof REPLACEMENT - 1);
        kept += sizeof REPLACEMENT - 1;
        const size_t valid = utf8_valid_prefix(text + at, end - at);
        memmove(text + kept, text + at, valid);
        kept += valid;
        at += valid;
    }
    decoder->output_end = kept;
}

static bool read_input(struct decoder *decoder)
{
    const size_t kept = decoder->input_end - decoder->input_start;
    memmove(decoder->input, decoder->input + decoder->input_start, kept);
    decoder->input_start = 0;
    decoder->input_end = kept;
    struct reader *from = decoder->from;
    const ssize_t count = from->read(from, (uint8_t *)decoder->input + kept, INPUT_SIZE - kept);
    if (count < 0) {
        memcpy(decoder->reader.error, from->error, READER_ERROR_SIZE);
        return false;
    }
    decoder->input_end += (size_t)count;
    decoder->input_ended = count == 0;
    decoder->starved = false;
    return true;
}

/* Takes one step towards more output, which may yield none. The output is empty on entry. */
static bool refill(struct decoder *decoder)
{
    decoder->output_start = 0;
    decoder->output_end = 0;
    if (!decoder->starved) {
        convert_input(decoder);
        if (decoder->quirks.is_wide) {
            replace_non_unicode(decoder);
        }
    } else if (decoder->input_ended) {
        flush(decoder);
        decoder->finished = true;
    } else {
        return read_input(decoder);
    }
    if (!decoder->started && decoder->output_end > 0) {
        decoder->started = true;
        decoder->output_start =
            utf8_bom_length((const uint8_t *)decoder->output, decoder->output_end);
    }
    return true;
}

static ssize_t decoder_read(struct reader *self, uint8_t *data, size_t capacity)
{
    struct decoder *decoder = (struct decoder *)self;
    while (decoder->output_start == decoder->output_end && !decoder->finished) {
        if (!refill(decoder)) {
            return -1;
        }
    }
    const size_t ready = decoder->output_end - decoder->output_start;
    const size_t count = ready < capacity ? ready : capacity;
    memcpy(data, decoder->output + decoder->output_start, count);
    decoder->output_start += count;
    return (ssize_t)count;
}

static void decoder_close(struct reader *self)
{
    struct decoder *decoder = (struct decoder *)self;
    iconv_close(decoder->converter);
    free(decoder);
}

struct reader *decoder_open(struct reader *from, const char *encoding)
{
    struct decoder *decoder = malloc(sizeof *decoder);
    if (decoder == NULL) {
        return NULL;
    }
    memset(decoder, 0, offsetof(struct decoder, input));
    if (!find_quirks(encoding, &decoder->quirks) ||
        !open_converter(encoding, &decoder->converter)) {
        const int error = errno;
        free(decoder);
        errno = error;
        return NULL;
    }
    decoder->reader.read = decoder_read;
    decoder->reader.close = decoder_close;
    decoder->from = from;
    return &decoder->reader;
}
