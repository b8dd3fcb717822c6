/* The input of a reader that converts it: what has come from the reader below and is not used yet.
 */
#ifndef INPUT_READER_READ_BUFFER_H
#define INPUT_READER_READ_BUFFER_H

#include "input/reader/reader.h"

/* It starts zeroed, but for `from`. The owner frees `bytes`. */
struct read_buffer {
    struct reader *from;
    struct buffer bytes;
    size_t used;
    bool ended;
    const char *error;
};

static inline size_t read_buffer_left(const struct read_buffer *input)
{
    return input->bytes.length - input->used;
}

static inline const uint8_t *read_buffer_next(const struct read_buffer *input)
{
    return input->bytes.data + input->used;
}

/* Adds one read of up to `size` bytes, and returns what the read did. */
ssize_t read_buffer_read(struct read_buffer *input, size_t size);

/* Reads until `length` bytes are left, or the input ends. Returns how many of them there are. */
size_t read_buffer_gather(struct read_buffer *input, size_t length);

/* Moves the next `length` bytes into `raw`. Returns false if memory runs out. */
bool read_buffer_hand_over(struct read_buffer *input, size_t length, struct buffer *raw);

#endif
