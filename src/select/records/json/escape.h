/* The escapes of a JSON string: reading them, and writing them. */
#ifndef SELECT_RECORDS_JSON_ESCAPE_H
#define SELECT_RECORDS_JSON_ESCAPE_H

#include "base/buffer.h"
#include "base/utf8.h"

/* One escape, and the UTF-8 that it stands for, which is never longer. */
struct json_escape {
    size_t raw_length;
    size_t length;
    uint8_t bytes[UTF8_MAX];
};

/* Reads the escape at the start of `text`, which is a backslash. A backslash that begins no escape
 * of JSON stands for itself, as in the \x22 that nginx writes. Since a NUL ends a value in a
 * projection, \u0000 gives the bytes C0 80, which no valid UTF-8 has. */
struct json_escape json_read_escape(const uint8_t *text, size_t length);

/* Whether any of the `wanted` bytes has an escape of two characters, as a newline has. */
bool json_has_short_escape(const bool wanted[256]);

/* Decodes what stands between the quotes of a string into `out`, which has room for `length` bytes.
 * Returns the decoded length. */
size_t json_unescape(const uint8_t *text, size_t length, uint8_t *out);

/* Rewrites `value` so that it can stand between quotes, and adds the quotes if `encloses` is set.
 * Returns false if memory runs out. */
bool json_escape(struct buffer *value, bool encloses);

#endif
