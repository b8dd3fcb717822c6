/* Classes of ASCII characters, whatever the locale. Each function takes a byte, or -1 for none. */
#ifndef BASE_ASCII_H
#define BASE_ASCII_H

#include <stdbool.h>

static inline bool ascii_is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool ascii_is_letter(int byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static inline bool ascii_is_alnum(int byte)
{
    return ascii_is_digit(byte) || ascii_is_letter(byte);
}

/* The value of a hex digit of either case, or -1. */
static inline int hex_digit_value(int byte)
{
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'f' ? (byte | 0x20) - 'a' + 10 : -1;
}

#define BASE64_DIGITS     "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
#define BASE64_URL_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"

/* The value of a digit of base64 in either alphabet, or -1. */
static inline int base64_digit_value(int byte)
{
    if (ascii_is_letter(byte)) {
        return byte < 'a' ? byte - 'A' : byte - 'a' + 26;
    }
    if (ascii_is_digit(byte)) {
        return byte - '0' + 52;
    }
    if (byte == '+' || byte == '-') {
        return 62;
    }
    return byte == '/' || byte == '_' ? 63 : -1;
}

#endif
