/* UTF-8 as RFC 3629 defines it: no overlong forms, no surrogates, nothing past U+10FFFF. A stray
 * byte is one that is no part of a valid character. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_MAX = 4, UTF8_BOM_LENGTH = 3 };

#define UTF8_REPLACEMENT "\xef\xbf\xbd" /* U+FFFD */

/* The length of the byte-order mark that `text` starts with, or 0. */
static inline size_t utf8_bom_length(const uint8_t *text, size_t length)
{
    const bool marked =
        length >= UTF8_BOM_LENGTH && text[0] == 0xef && text[1] == 0xbb && text[2] == 0xbf;
    return marked ? UTF8_BOM_LENGTH : 0;
}

static inline bool utf8_is_continuation(uint8_t byte)
{
    return (byte & 0xc0) == 0x80;
}

/* Returns the length of the character that `text` starts with, and stores it in `code`; or 0 if
 * the first byte is a stray one. `length` is at least 1. */
static inline size_t utf8_decode(const uint8_t *text, size_t length, uint32_t *code)
{
    const uint32_t lead = text[0];
    if (lead < 0x80) {
        *code = lead;
        return 1;
    }
    if (lead < 0xc2 || length < 2 || !utf8_is_continuation(text[1])) {
        return 0;
    }
    const uint32_t second = text[1] & 0x3fU;
    if (lead < 0xe0) {
        *code = (lead & 0x1f) << 6 | second;
        return 2;
    }
    if (length < 3 || !utf8_is_continuation(text[2])) {
        return 0;
    }
    const uint32_t tail = second << 6 | (text[2] & 0x3fU);
    if (lead < 0xf0) {
        *code = (lead & 0x0f) << 12 | tail;
        return *code >= 0x800 && (*code < 0xd800 || *code > 0xdfff) ? 3 : 0;
    }
    if (lead > 0xf4 || length < 4 || !utf8_is_continuation(text[3])) {
        return 0;
    }
    *code = (lead & 0x07) << 18 | tail << 6 | (text[3] & 0x3fU);
    return *code >= 0x10000 && *code <= 0x10ffff ? 4 : 0;
}

/* Whether a character is one that a terminal may act on, and does not show. */
static inline bool is_control(uint32_t code)
{
    return code < ' ' || (code >= 0x7f && code < 0xa0);
}

/* Writes `code` to `out` and returns its length. */
size_t utf8_encode(uint32_t code, uint8_t out[UTF8_MAX]);

/* The length of the character that `text` starts with; 1 for a stray byte. */
size_t utf8_step(const uint8_t *text, size_t length);

/* The offset at which the character that holds text[at] starts; `at` itself for a stray byte. */
size_t utf8_start(const uint8_t *text, size_t length, size_t at);

void ascii_to_lower(uint8_t *text, size_t length);

/* The length of the longest prefix of `text` that is ASCII. */
size_t ascii_prefix(const uint8_t *text, size_t length);

/* The length of the longest prefix of `text` that is valid. */
size_t utf8_valid_prefix(const uint8_t *text, size_t length);

/* The length of `text` without an unfinished last character: 1 for the bytes 61 e2 82. */
size_t utf8_complete_prefix(const uint8_t *text, size_t length);

static inline bool utf8_is_valid(const uint8_t *text, size_t length)
{
    return utf8_valid_prefix(text, length) == length;
}

/* The number of characters, a stray byte counting as one. */
size_t utf8_count(const uint8_t *text, size_t length);

#endif
