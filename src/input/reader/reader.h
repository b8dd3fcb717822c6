/* A sequence of bytes that can be read once. Readers stack: a decoder on a decompressor on
 * a file. */
#ifndef INPUT_READER_READER_H
#define INPUT_READER_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/buffer.h"

enum { READER_ERROR_SIZE = 256 };

enum {
    READ_FAILED = -1,
    /* Live input has had nothing to give for PAUSE_MILLISECONDS. It is returned once for each
     * pause, and never before the first byte: the next read waits for as long as it takes. */
    READ_PAUSED = -2,
};

enum { PAUSE_MILLISECONDS = 50 };

/* The input and output of a conversion in memory. It advances `in` and `out` as it goes. */
struct transfer {
    const uint8_t *in;
    const uint8_t *in_end;
    uint8_t *out;
    uint8_t *out_end;
};

/* A part of a reader's input that can be converted independently of the rest. */
struct block {
    struct buffer raw;
    struct buffer text;
    char error[READER_ERROR_SIZE]; /* why the text stops short; or empty */
};

/* Whether a reader can deliver a block now, or only after some more ordinary reads. */
enum block_support { BLOCKS_NEVER, BLOCKS_LATER, BLOCKS_NOW };

struct reader;

/* For a reader whose work several threads can share. A block takes the place of the next reads, and
 * reading can go on after it. */
struct block_methods {
    enum block_support (*support)(struct reader *self);
    /* Fills block->raw with input for about `wanted` bytes of text, and never for more than
     * `limit`. Returns false if what comes next must be read in the usual way. */
    bool (*read)(struct reader *self, struct block *block, size_t wanted, size_t limit);
    /* Fills block->text, which starts empty. Any number of threads may do so at once. */
    void (*convert)(struct reader *self, struct block *block);
};

/* Each kind of reader has a larger struct that begins with this one. */
struct reader {
    /* Waits for at least one byte, and for no more than that. Returns how many it stored, 0 at the
     * end, READ_PAUSED, or READ_FAILED with `error` set. `capacity` is at least 1. */
    ssize_t (*read)(struct reader *self, uint8_t *data, size_t capacity);
    /* Releases this reader, at any point, but not the one that it reads from. NULL in a reader that
     * is part of something else. */
    void (*close)(struct reader *self);
    const struct block_methods *blocks; /* or NULL */
    /* The reason for a failure, as it follows "FILE: " in a message. */
    char error[READER_ERROR_SIZE];
};

/* Stores the reason for a failure, and returns READ_FAILED. */
ssize_t reader_fail(struct reader *reader, const char *reason);

/* The reader of a file descriptor, which is the first in a stack. */
struct descriptor_reader {
    struct reader reader;
    int fd;
    bool live;
    bool may_pause; /* bytes have come since the last pause */
};

/* `live` says that a read may wait for another process. The descriptor stays the caller's. */
struct reader *descriptor_reader_init(struct descriptor_reader *self, int fd, bool live);

/* The bytes that a converting reader has read from the one below it and has not used yet. The owner
 * sets `from`, zeroes the rest, and frees `bytes`. */
struct read_buffer {
    struct reader *from;
    struct buffer bytes;
    size_t used;
    bool ended;
    const char *error; /* NULL, or why reading failed; it lasts as long as `from` */
};

static inline size_t read_buffer_left(const struct read_buffer *input)
{
    return input->bytes.length - input->used;
}

static inline const uint8_t *read_buffer_next(const struct read_buffer *input)
{
    return input->bytes.data + input->used;
}

/* Adds one read of up to `size` bytes, and returns the result of reader.read. Pointers from
 * read_buffer_next do not survive it. */
ssize_t read_buffer_read(struct read_buffer *input, size_t size);

/* Reads until `length` bytes are left, or the input ends. Returns how many of them there are. */
size_t read_buffer_fill(struct read_buffer *input, size_t length);

/* Moves the next `length` bytes into `raw`. Returns false if memory runs out. */
bool read_buffer_take(struct read_buffer *input, size_t length, struct buffer *raw);

#endif
