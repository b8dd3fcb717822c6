/* Runs of bytes, fixed and growable. A zeroed buffer is empty and ready for use. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <kmpgrep/dict.h>

#define NO_BYTES ((kmp_bytes){NULL, 0})

static inline bool bytes_hold(kmp_bytes bytes, uint8_t byte)
{
    return bytes.length > 0 && memchr(bytes.data, byte, bytes.length) != NULL;
}

static inline bool bytes_equal(kmp_bytes a, kmp_bytes b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

/* A growable array of bytes. */
struct buffer {
    uint8_t *data;
    size_t length;
    size_t capacity;
};

/* Makes room for `extra` more bytes. When memory runs out, returns false and changes nothing. */
bool buffer_reserve(struct buffer *buffer, size_t extra);
bool buffer_append(struct buffer *buffer, const void *data, size_t length);
/* Keeps the first `kept` bytes, appends a C string, and puts a NUL after it that is not counted. */
bool buffer_set_tail(struct buffer *buffer, size_t kept, const char *tail);

static inline bool buffer_append_string(struct buffer *buffer, const char *string)
{
    return buffer_set_tail(buffer, buffer->length, string);
}

/* The same, with each control character written as \xHH, so that a terminal only shows it. */
bool buffer_append_printable(struct buffer *buffer, const char *string);

/* For a buffer that such a NUL follows. */
static inline const char *buffer_string(const struct buffer *buffer)
{
    return (const char *)buffer->data;
}

static inline kmp_bytes buffer_bytes(const struct buffer *buffer)
{
    return (kmp_bytes){buffer->data, buffer->length};
}

/* Removes the first `count` bytes. */
void buffer_drop(struct buffer *buffer, size_t count);
void buffer_free(struct buffer *buffer);

/* Returns `items` with room for element number `count`, updating `capacity`; or NULL, leaving
 * `items` valid, when memory runs out. */
void *array_reserve(void *items, size_t *capacity, size_t count, size_t item_size);

#endif
