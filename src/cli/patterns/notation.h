/* Parsing the notations of --hex, --escapes and --range. */
#ifndef CLI_PATTERNS_NOTATION_H
#define CLI_PATTERNS_NOTATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Writes the bytes that `text` spells, at most `length` of them, and stores their count. Returns
 * NULL, or a static string that says what is wrong. */
typedef const char *notation(const uint8_t *text, size_t length, uint8_t *bytes, size_t *count);

/* Pairs of hex digits, with any blanks between the pairs. */
notation parse_hex;

/* Text in which \n \r \t \0 \\ and \xHH stand for bytes. */
notation parse_escapes;

/* FROM:TO, where each is a number with an optional K, M or G. One that is left out is 0 or
 * UINT64_MAX. Returns NULL, or what is wrong. */
const char *parse_range(const char *text, uint64_t *from, uint64_t *to);

#endif
