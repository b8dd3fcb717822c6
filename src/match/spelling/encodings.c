#include "match/spelling/encodings.h"

#include "base/utf8.h"
#include "input/decode/decoder.h"

/* Where Windows-1252 departs from Latin-1. */
enum { FIRST_EXTRA = 0x80, EXTRA_COUNT = 32 };
static const uint16_t WINDOWS_EXTRAS[EXTRA_COUNT] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static uint32_t from_windows_1252(uint32_t byte)
{
    return byte - FIRST_EXTRA < EXTRA_COUNT ? WINDOWS_EXTRAS[byte - FIRST_EXTRA] : byte;
}

/* Writes one byte and returns 1, or returns 0 if Windows-1252 lacks the character. */
static size_t put_windows_1252(uint32_t code, uint8_t *out)
{
    for (uint32_t i = 0; code > UINT8_MAX && i < EXTRA_COUNT; i++) {
        code = WINDOWS_EXTRAS[i] == code ? FIRST_EXTRA + i : code;
    }
    *out = (uint8_t)code;
    return code <= UINT8_MAX ? 1 : 0;
}

static void put_unit(uint32_t unit, bool big_endian, uint8_t *out)
{
    out[big_endian ? 0 : 1] = (uint8_t)(unit >> 8);
    out[big_endian ? 1 : 0] = (uint8_t)unit;
}

static size_t put_utf16(uint32_t code, bool big_endian, uint8_t *out)
{
    enum { FIRST_PAIRED = 0x10000, HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, LOW_BITS = 10 };
    if (code < FIRST_PAIRED) {
        put_unit(code, big_endian, out);
        return 2;
    }
    put_unit(HIGH_SURROGATE + ((code - FIRST_PAIRED) >> LOW_BITS), big_endian, out);
    put_unit(LOW_SURROGATE + code % (1U << LOW_BITS), big_endian, out + 2);
    return 4;
}

size_t encode_text(kmp_bytes text, enum target_encoding encoding, uint8_t *out)
{
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        uint32_t code = 0;
        at += utf8_decode((const uint8_t *)text.data + at, text.length - at, &code);
        const size_t size = encoding == IN_WINDOWS_1252
                                ? put_windows_1252(code, out + length)
                                : put_utf16(code, encoding == IN_UTF16BE, out + length);
        if (size == 0) {
            return 0;
        }
        length += size;
    }
    return length;
}

size_t encode_with_iconv(kmp_bytes text, const struct encoding *encoding, uint8_t *out,
                         size_t capacity)
{
    iconv_t converter = iconv_open(encoding->name, "UTF-8");
    if ((intptr_t)converter == -1) {
        return 0;
    }
    char *from = (char *)text.data;
    char *to = (char *)out;
    const bool is_exact = iconv(converter, &from, &text.length, &to, &capacity) == 0;
    iconv_close(converter);
    return is_exact ? (size_t)(to - (char *)out) : 0;
}

/* How many characters of a decoded text are not U+FFFD, which any damage turns into. */
static size_t count_legible(kmp_bytes text)
{
    const uint8_t *bytes = text.data;
    size_t count = 0;
    for (size_t at = 0; at < text.length; at += utf8_step(bytes + at, text.length - at)) {
        uint32_t code = 0;
        utf8_decode(bytes + at, text.length - at, &code);
        count += code != 0xfffd;
    }
    return count;
}

bool misread(kmp_bytes bytes, const struct encoding *encoding, struct buffer *out)
{
    enum { LEAST_LEGIBLE = 3, MARK_LENGTH = sizeof UTF8_REPLACEMENT - 1 };
    if (convert_to_utf8(encoding, VEC_PICK(text_kernels, KMP_SIMD_SCALAR), bytes, out,
                        &(bool){false}) != NULL) {
        return false;
    }
    /* A last byte that begins a character decodes to U+FFFD here. In a text it would merge with the
     * byte after the pattern, so it is left out. */
    if (encoding->is_legacy && out->length >= MARK_LENGTH &&
        memcmp(out->data + out->length - MARK_LENGTH, UTF8_REPLACEMENT, MARK_LENGTH) == 0) {
        out->length -= MARK_LENGTH;
    }
    if (count_legible(buffer_bytes(out)) < LEAST_LEGIBLE) {
        out->length = 0;
    }
    return true;
}

size_t decode_windows_1252(kmp_bytes text, uint8_t *out)
{
    size_t length = 0;
    for (size_t at = 0; at < text.length; at++) {
        length += utf8_encode(from_windows_1252(((const uint8_t *)text.data)[at]), out + length);
    }
    return length;
}

size_t replace_line_ends(kmp_bytes text, const char *line_end, uint8_t *out)
{
    const uint8_t *bytes = text.data;
    size_t length = 0;
    for (size_t at = 0; at < text.length; at++) {
        if (bytes[at] != '\r' && bytes[at] != '\n') {
            out[length++] = bytes[at];
            continue;
        }
        if (bytes[at] == '\r' && at + 1 < text.length && bytes[at + 1] == '\n') {
            at++;
        }
        for (const char *next = line_end; *next != '\0'; next++) {
            out[length++] = (uint8_t)*next;
        }
    }
    return length;
}

/* Stores the bytes that the next few characters of `text` are escaped as, as far as each is one
 * byte, and where each of them ends in `text`. Returns how many. */
static size_t peek_escaped_bytes(kmp_bytes text, size_t at, bool is_utf8, uint8_t bytes[UTF8_MAX],
                                 size_t ends[UTF8_MAX])
{
    const uint8_t *data = text.data;
    size_t count = 0;
    for (; count < UTF8_MAX && at < text.length; count++) {
        uint32_t code = data[at];
        at += is_utf8 ? utf8_decode(data + at, text.length - at, &code) : 1;
        if (code > UINT8_MAX) {
            break;
        }
        bytes[count] = (uint8_t)code;
        ends[count] = at;
    }
    return count;
}

size_t reread_as_bytes(kmp_bytes text, uint8_t *out)
{
    const uint8_t *data = text.data;
    const bool is_utf8 = utf8_is_valid(data, text.length);
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        uint8_t bytes[UTF8_MAX] = {0};
        size_t ends[UTF8_MAX] = {0};
        const size_t count = peek_escaped_bytes(text, at, is_utf8, bytes, ends);
        uint32_t code = 0;
        if (count == 0) {
            at += utf8_decode(data + at, text.length - at, &code);
        } else {
            const size_t size = utf8_decode(bytes, count, &code);
            code = size > 0 ? code : bytes[0];
            at = ends[size > 0 ? size - 1 : 0];
        }
        length += utf8_encode(code, out + length);
    }
    return length;
}

size_t add_shell_joints(kmp_bytes text, bool high_bytes, uint8_t *out)
{
    const uint8_t *bytes = text.data;
    size_t length = 0;
    bool was_escaped = false;
    for (size_t at = 0; at < text.length; at++) {
        const bool is_escaped = bytes[at] < 0x80 ? is_control(bytes[at]) : high_bytes;
        /* A quote of the text's own is written '\'', which needs no joint before it. */
        if (at > 0 && is_escaped != was_escaped && bytes[at] != '\'') {
            const kmp_bytes joint = is_escaped ? STRING_BYTES("'$'") : STRING_BYTES("''");
            memcpy(out + length, joint.data, joint.length);
            length += joint.length;
        }
        out[length++] = bytes[at];
        was_escaped = is_escaped;
    }
    return length;
}

bool has_one_high_byte(kmp_bytes units, enum target_encoding encoding)
{
    const uint8_t *bytes = units.data;
    const size_t first = encoding == IN_UTF16BE ? 0 : 1;
    for (size_t at = first; at < units.length; at += 2) {
        if (bytes[at] != bytes[first]) {
            return false;
        }
    }
    return true;
}

bool is_likely_by_chance(kmp_bytes encoded)
{
    /* It takes six bytes to be distinctive if all are printable ASCII, and otherwise three. */
    enum { LEAST_UNUSUAL = 3, LEAST_PRINTABLE = 6 };
    const uint8_t *bytes = encoded.data;
    size_t printable = 0;
    while (printable < min_size(encoded.length, LEAST_PRINTABLE) && bytes[printable] >= ' ' &&
           bytes[printable] <= '~') {
        printable++;
    }
    return encoded.length < (printable == encoded.length ? LEAST_PRINTABLE : LEAST_UNUSUAL);
}
