/* Putting bytes and numbers into a buffer. */
#ifndef OUTPUT_WRITER_H
#define OUTPUT_WRITER_H

#include <stdint.h>
#include <string.h>

/* An output buffer. No call can fail: the owner makes room when it is full. */
struct writer {
    uint8_t *data;
    size_t length;
    size_t capacity;
    uint64_t flushed; /* bytes that have left the buffer */
    /* Enlarges the buffer or empties it. */
    void (*make_room)(struct writer *self);
};

/* For writer_put: the bytes do not fit in what is left of the buffer. */
void writer_overflow(struct writer *writer, const void *data, size_t length);

/* In decimal, with spaces before it to fill `width`. */
void writer_put_number(struct writer *writer, uint64_t number, size_t width);

static inline void writer_put(struct writer *writer, const void *data, size_t length)
{
    if (length > writer->capacity - writer->length) {
        writer_overflow(writer, data, length);
        return;
    }
    uint8_t *to = writer->data + writer->length;
    writer->length += length;
    memcpy(to, data, length);
}

static inline void writer_put_byte(struct writer *writer, uint8_t byte)
{
    writer_put(writer, &byte, 1);
}

static inline void writer_put_string(struct writer *writer, const char *string)
{
    writer_put(writer, string, strlen(string));
}

static inline uint64_t writer_position(const struct writer *writer)
{
    return writer->flushed + writer->length;
}

#endif
