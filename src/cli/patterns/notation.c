#include "cli/patterns/notation.h"

#include "base/ascii.h"
#include "base/bits.h"

/* The byte that the first two of `length` characters spell, or -1. */
static int hex_pair(const uint8_t *text, size_t length)
{
    const int high = length >= 2 ? hex_digit_value(text[0]) : -1;
    const int low = high >= 0 ? hex_digit_value(text[1]) : -1;
    return low >= 0 ? high * 16 + low : -1;
}

const char *parse_hex(const uint8_t *text, size_t length, uint8_t *bytes, size_t *count)
{
    *count = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] == ' ' || text[at] == '\t' || text[at] == '\r') {
            continue;
        }
        const int byte = hex_pair(text + at, length - at);
        if (byte < 0) {
            const bool is_wildcard = memchr(text + at, '?', min_size(length - at, 2)) != NULL ||
                                     text[at] == '*' || text[at] == '.';
            if (is_wildcard) {
                return "each byte is two hex digits, and there are no wildcards; search for the "
                       "longest fixed part";
            }
            return "each byte is two hex digits, with no 0x or other prefix";
        }
        bytes[(*count)++] = (uint8_t)byte;
        at++;
    }
    return NULL;
}

/* The byte that the text after a backslash stands for, or -1. */
static int escaped_byte(const uint8_t *text, size_t length)
{
    static const char letters[] = "nrt0\\";
    static const uint8_t meanings[] = {'\n', '\r', '\t', '\0', '\\'};
    if (length == 0) {
        return -1;
    }
    if (text[0] == 'x') {
        return hex_pair(text + 1, length - 1);
    }
    const char *letter = memchr(letters, text[0], sizeof meanings);
    return letter != NULL ? meanings[letter - letters] : -1;
}

const char *parse_escapes(const uint8_t *text, size_t length, uint8_t *bytes, size_t *count)
{
    *count = 0;
    for (size_t at = 0; at < length; at++) {
        int byte = text[at];
        if (byte == '\\') {
            byte = escaped_byte(text + at + 1, length - at - 1);
            if (byte < 0) {
                return "the escapes are \\n \\r \\t \\0 \\\\ and \\xHH";
            }
            at += text[at + 1] == 'x' ? 3 : 1;
        }
        bytes[(*count)++] = (uint8_t)byte;
    }
    return NULL;
}

/* Reads a size if *text starts with one, and moves past it. Returns false if it is too large. */
static bool parse_size(const char **text, uint64_t *size)
{
    static const char suffixes[] = "KMGkmg";
    const char *at = *text;
    uint64_t value = 0;
    for (; *at >= '0' && *at <= '9'; at++) {
        if (value > INT64_MAX / 10) {
            return false;
        }
        value = value * 10 + (uint64_t)(*at - '0');
    }
    if (at == *text) {
        return true;
    }
    const char *suffix = memchr(suffixes, *at, sizeof suffixes - 1);
    ptrdiff_t shift = 0;
    if (suffix != NULL) {
        shift = 10 * ((suffix - suffixes) % 3 + 1); /* 10 for K, 20 for M and 30 for G */
        at++;
    }
    *text = at;
    *size = value << shift;
    return value <= (uint64_t)INT64_MAX >> shift;
}

const char *parse_range(const char *text, uint64_t *from, uint64_t *to)
{
    static const char too_large[] = "an offset must be below 2^63";
    static const char malformed[] = "it must be FROM:TO in bytes, such as 0:4096, 1G:2G or 10M:";
    *from = 0;
    *to = UINT64_MAX;
    if (!parse_size(&text, from)) {
        return too_large;
    }
    if (*text++ != ':') {
        return malformed;
    }
    if (!parse_size(&text, to)) {
        return too_large;
    }
    if (*text != '\0') {
        return malformed;
    }
    return *from <= *to ? NULL : "it ends before it starts";
}
