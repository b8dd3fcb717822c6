/* Runs of bytes, and growable arrays. A kmp_bytes borrows its bytes. A buffer owns its bytes, which
 * may move whenever it grows. A zeroed buffer is empty and ready for use.
 *
 * A function that makes a buffer grow returns false if memory runs out. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <kmpgrep/dict.h>

#include "base/bits.h"

#define NO_BYTES ((kmp_bytes){NULL, 0})

/* The bytes of a string literal, without its NUL. */
#define STRING_BYTES(literal) ((kmp_bytes){"" literal, sizeof(literal) - 1})

static inline bool bytes_hold(kmp_bytes bytes, uint8_t byte)
{
    return bytes.length > 0 && memchr(bytes.data, byte, bytes.length) != NULL;
}

static inline bool bytes_equal(kmp_bytes a, kmp_bytes b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

/* An iterator over the items of a string such as "a,b". It points into that string.
 *
 *     for (struct list_item item = {.rest = "a,b"}; list_next(&item, ',');) { ... }
 */
struct list_item {
    const char *text;
    size_t length;
    const char *rest; /* NULL after the last */
};

/* Moves to the next item, which may be empty, or returns false. */
bool list_next(struct list_item *item, char separator);

/* Whether the first `length` bytes of `word` are an item of the list. */
bool list_holds(const char *list, char separator, const char *word, size_t length);

/* A growable array of bytes. */
struct buffer {
    uint8_t *data;
    size_t length;
    size_t capacity;
};

/* Makes room for `extra` more bytes. When memory runs out, returns false and changes nothing. */
bool buffer_reserve(struct buffer *buffer, size_t extra);
bool buffer_append(struct buffer *buffer, const void *data, size_t length);

/* Empties a buffer, and makes room for `size` bytes. Unlike buffer_reserve, it never copies the old
 * block, which would touch every page of it. Returns false if memory runs out. */
bool buffer_reset(struct buffer *buffer, size_t size);

/* Keeps the first `kept` bytes, and appends a C string. This function and the next three leave a
 * NUL after the bytes, which `length` does not count. */
bool buffer_set_tail(struct buffer *buffer, size_t kept, const char *tail);

static inline bool buffer_append_string(struct buffer *buffer, const char *string)
{
    return buffer_set_tail(buffer, buffer->length, string);
}

/* Appends a string that is made as printf makes it. */
PRINTF_LIKE(2) bool buffer_printf(struct buffer *buffer, const char *format, ...);

/* Appends a string with each byte of a control character as \xHH, so that no terminal obeys it. */
bool buffer_append_printable(struct buffer *buffer, const char *string);

/* The bytes as a C string. The last change must have left a NUL after them. */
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

/* Enlarges an array so that it has room for element number `count`. `items` is the address of the
 * pointer to the array. When memory runs out, returns false and changes nothing. */
bool array_grow(void *items, size_t *capacity, size_t count, size_t item_size);

/* For an array of any type that is kept in three variables, which start at zero. The first makes
 * room for one more item, and the second adds one. Both yield false if memory runs out. */
#define ARRAY_RESERVE(items, count, capacity)                                                      \
    ((count) < (capacity) || array_grow(&(items), &(capacity), count, sizeof *(items)))
#define ARRAY_APPEND(items, count, capacity, item)                                                 \
    (ARRAY_RESERVE(items, count, capacity) && ((items)[(count)++] = (item), true))

#endif
