/* Decoding gives valid UTF-8, the same at any read size, and what iconv gives for sound input. */
#include <iconv.h>

#include "base/bits.h"
#include "base/buffer.h"
#include "base/utf8.h"
#include "fuzz.h"
#include "input/decode/decoder.h"
#include "input/decode/encoding.h"

struct source {
    struct reader reader;
    kmp_bytes left;
    size_t piece;
};

static ssize_t read_source(struct reader *self, uint8_t *data, size_t capacity)
{
    struct source *source = (struct source *)self;
    const kmp_bytes taken = take_bytes(&source->left, min_size(source->piece, capacity));
    memcpy(data, taken.data, taken.length);
    return (ssize_t)taken.length;
}

static struct buffer decode(const struct encoding *encoding, kmp_bytes input, size_t piece,
                            size_t capacity)
{
    struct source source = {{.read = read_source}, input, piece};
    struct reader *decoder =
        decoder_open(&source.reader, encoding, VEC_PICK(text_kernels, KMP_SIMD_SCALAR));
    REQUIRE(decoder != NULL);
    struct buffer text = {0};
    for (ssize_t count = 1; count > 0; text.length += (size_t)count) {
        REQUIRE(buffer_reserve(&text, capacity));
        count = decoder->read(decoder, text.data + text.length, capacity);
        REQUIRE(count >= 0 && (size_t)count <= capacity);
    }
    decoder->close(decoder);
    return text;
}

static void compare_with_iconv(iconv_t converter, kmp_bytes input, struct buffer text)
{
    static uint8_t wanted[1 << 16];
    char *in = (char *)input.data;
    char *out = (char *)wanted;
    size_t room = sizeof wanted;
    iconv(converter, NULL, NULL, NULL, NULL);
    if (iconv(converter, &in, &input.length, &out, &room) == 0 &&
        iconv(converter, NULL, NULL, &out, &room) == 0 &&
        utf8_is_valid(wanted, sizeof wanted - room)) {
        const size_t mark = utf8_bom_length(wanted, sizeof wanted - room);
        REQUIRE(text.length == sizeof wanted - room - mark);
        REQUIRE(memcmp(text.data, wanted + mark, text.length) == 0);
    }
}

/* iconv makes U+0085 of EBCDIC's NL, so it is given a copy that has LF in its place. */
static struct buffer with_one_line_end(const struct encoding *encoding, kmp_bytes input)
{
    struct buffer copy = {0};
    REQUIRE(buffer_reserve(&copy, 1) && buffer_append(&copy, input.data, input.length));
    for (size_t at = 0; encoding->next_line != 0 && at < copy.length; at++) {
        if (copy.data[at] == encoding->next_line) {
            copy.data[at] = (uint8_t)encoding->newline;
        }
    }
    return copy;
}

static void check_head(const uint8_t *head, size_t length)
{
    enum { LONGEST_BOM = 4 };
    for (size_t seen = 0; seen <= min_size(length, LONGEST_BOM); seen++) {
        REQUIRE(bom_is_undecided(head, seen) ||
                encoding_from_bom(head, seen) == encoding_from_bom(head, length));
    }
    REQUIRE(encoding_guess_wide(head, length) == NULL || memchr(head, 0, length) != NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const ENCODINGS[] = {
        "UTF-8",        "UTF-16LE",  "UTF-16BE", "UTF-32LE",    "UTF-32BE",    "UCS-4BE",
        "GBK",          "SHIFT_JIS", "GB18030",  "EUC-JP",      "ISO-2022-JP", "WINDOWS-1252",
        "WINDOWS-1258", "UTF-7",     "IBM930",   "EUC-JISX0213"};
    enum { ENCODING_COUNT = sizeof ENCODINGS / sizeof *ENCODINGS };
    static iconv_t converters[ENCODING_COUNT]; /* which also keep their modules loaded */
    kmp_bytes input = {data, size};
    const size_t index = take_byte(&input) % ENCODING_COUNT;
    const size_t sizes = take_byte(&input);
    check_head(input.data, input.length);

    struct encoding encoding;
    REQUIRE(encoding_find(&encoding, ENCODINGS[index], strlen(ENCODINGS[index])));
    struct buffer whole = decode(&encoding, input, SIZE_MAX, 4096);
    struct buffer pieced = decode(&encoding, input, 1 + sizes % 16, 1 + sizes / 16);
    REQUIRE(utf8_is_valid(whole.data, whole.length));
    REQUIRE(whole.length == pieced.length && memcmp(whole.data, pieced.data, whole.length) == 0);
    if (converters[index] == NULL) {
        converters[index] = iconv_open("UTF-8", encoding.name);
    }
    struct buffer copy = with_one_line_end(&encoding, input);
    compare_with_iconv(converters[index], buffer_bytes(&copy), whole);
    buffer_free(&copy);
    buffer_free(&whole);
    buffer_free(&pieced);
    encoding_free(&encoding);
    return 0;
}
