/* A sequence of bytes that can be read once. Readers stack: a decoder on a decompressor on
 * a file. */
#ifndef INPUT_TRANSFORM_READER_H
#define INPUT_TRANSFORM_READER_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

enum { READER_ERROR_SIZE = 256 };

enum {
    READ_FAILED = -1,
    /* Live input has had nothing to give for PAUSE_MILLISECONDS. It is said once for each silence,
     * and never before the first byte: the next read waits for as long as it takes. */
    READ_PAUSED = -2,
};

enum { PAUSE_MILLISECONDS = 50 };

struct reader {
    /* Waits for at least one byte, and for no more than that. Returns how many it stored, 0 at the
     * end, READ_PAUSED, or READ_FAILED with `error` set. `capacity` is at least 1. */
    ssize_t (*read)(struct reader *self, uint8_t *data, size_t capacity);
    /* Releases this reader, at any point, but not the one that it reads from. NULL in a reader that
     * is part of something else. */
    void (*close)(struct reader *self);
    /* The reason for a failure, as it follows "FILE: " in a message. */
    char error[READER_ERROR_SIZE];
};

#endif
