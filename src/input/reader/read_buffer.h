/* The input of a reader that converts it: what has come from the reader below and is not used yet.
 */
#ifndef INPUT_READER_READ_BUFFER_H
#define INPUT_READER_READ_BUFFER_H

#include "input/reader/reader.h"

/* It starts zeroed, but for `from`. The owner frees `bytes`. */
struct intake {
    struct reader *from;
    struct buffer bytes;
    size_t used;
    bool ended;
    const char *error;
};

static inline size_t intake_left(const struct intake *intake)
{
    return intake->bytes.length - intake->used;
}

static inline const uint8_t *intake_next(const struct intake *intake)
{
    return intake->bytes.data + intake->used;
}

/* Adds one read of up to `size` bytes, and returns what the read did. */
ssize_t intake_read(struct intake *intake, size_t size);

/* Reads until `length` bytes are left, or the input ends. Returns how many of them there are. */
size_t intake_gather(struct intake *intake, size_t length);

/* Moves the next `length` bytes into `raw`. Returns false if memory runs out. */
bool intake_hand_over(struct intake *intake, size_t length, struct buffer *raw);

#endif
