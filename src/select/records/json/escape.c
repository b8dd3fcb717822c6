#include "select/records/json/escape.h"

#include <stdio.h>

#include "base/ascii.h"

/* The letters that may follow a backslash, and at the same places the bytes that they stand for. */
static const char LETTERS[] = "\"\\/bfnrt";
static const char BYTES[] = "\"\\/\b\f\n\r\t";

/* A unit is one \uXXXX. A character above U+FFFF takes two: a high surrogate, and a low one. */
enum { UNIT_LENGTH = 6, HIGH_SURROGATES = 0xd800, LOW_SURROGATES = 0xdc00, SURROGATE_COUNT = 1024 };

/* The value of the \uXXXX at the start of `text`, or -1 if there is none. */
static int32_t read_unit(const uint8_t *text, size_t length)
{
    if (length < UNIT_LENGTH || text[0] != '\\' || text[1] != 'u') {
        return -1;
    }
    int32_t unit = 0;
    for (size_t at = 2; at < UNIT_LENGTH; at++) {
        const int digit = hex_digit_value(text[at]);
        if (digit < 0) {
            return -1;
        }
        unit = unit * 16 + digit;
    }
    return unit;
}

static bool is_surrogate(int32_t unit, int32_t first)
{
    return unit >= first && unit < first + SURROGATE_COUNT;
}

struct json_escape json_read_escape(const uint8_t *text, size_t length)
{
    int32_t code = read_unit(text, length);
    if (code < 0) {
        const char *letter = length > 1 ? memchr(LETTERS, text[1], sizeof LETTERS - 1) : NULL;
        if (letter == NULL) {
            return (struct json_escape){.raw_length = 1, .length = 1, .bytes = {'\\'}};
        }
        const uint8_t byte = (uint8_t)BYTES[letter - LETTERS];
        return (struct json_escape){.raw_length = 2, .length = 1, .bytes = {byte}};
    }
    if (code == 0) {
        return (struct json_escape){.raw_length = UNIT_LENGTH, .length = 2, .bytes = {0xc0, 0x80}};
    }
    struct json_escape escape = {.raw_length = UNIT_LENGTH};
    if (is_surrogate(code, HIGH_SURROGATES)) {
        const int32_t low = read_unit(text + UNIT_LENGTH, length - UNIT_LENGTH);
        if (is_surrogate(low, LOW_SURROGATES)) {
            code = 0x10000 + (code - HIGH_SURROGATES) * SURROGATE_COUNT + (low - LOW_SURROGATES);
            escape.raw_length += UNIT_LENGTH;
        }
    }
    escape.length = utf8_encode((uint32_t)code, escape.bytes);
    return escape;
}

bool json_has_short_escape(const bool wanted[256])
{
    const char *byte = BYTES;
    while (*byte != '\0' && !wanted[(uint8_t)*byte]) {
        byte++;
    }
    return *byte != '\0';
}

size_t json_unescape(const uint8_t *text, size_t length, uint8_t *out)
{
    size_t size = 0;
    for (size_t at = 0; at < length;) {
        const uint8_t *backslash = memchr(text + at, '\\', length - at);
        const size_t run = backslash != NULL ? (size_t)(backslash - text) - at : length - at;
        memcpy(out + size, text + at, run);
        size += run;
        at += run;
        if (backslash != NULL) {
            const struct json_escape escape = json_read_escape(backslash, length - at);
            memcpy(out + size, escape.bytes, escape.length);
            size += escape.length;
            at += escape.raw_length;
        }
    }
    return size;
}

/* Writes one byte of a string, escaped if need be, and returns how many bytes that took. `out`
 * needs room for one more, since snprintf adds a NUL. */
static size_t write_byte(uint8_t byte, uint8_t *out)
{
    if (byte >= ' ' && byte != '"' && byte != '\\') {
        out[0] = byte;
        return 1;
    }
    const char *known = memchr(BYTES, byte, sizeof BYTES - 1);
    if (known == NULL) {
        return (size_t)snprintf((char *)out, UNIT_LENGTH + 1, "\\u%04x", byte);
    }
    out[0] = '\\';
    out[1] = (uint8_t)LETTERS[known - BYTES];
    return 2;
}

bool json_escape(struct buffer *value, bool encloses)
{
    /* The new text is appended to the old, which is then dropped. */
    const size_t length = value->length;
    if (length > SIZE_MAX / 8 || !buffer_reserve(value, UNIT_LENGTH * length + 2)) {
        return false;
    }
    if (encloses) {
        value->data[value->length++] = '"';
    }
    for (size_t at = 0; at < length; at++) {
        value->length += write_byte(value->data[at], value->data + value->length);
    }
    if (encloses) {
        value->data[value->length++] = '"';
    }
    buffer_drop(value, length);
    return true;
}
