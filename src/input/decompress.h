/* Compressed input, read through the system's own programs. */
#ifndef INPUT_DECOMPRESS_H
#define INPUT_DECOMPRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "input/reader.h"

enum {
    /* This many bytes always decide the format. */
    COMPRESSION_MAGIC_MAX = 10,
    /* How much a decompressor asks of its source at a time. */
    DECOMPRESSOR_READ_SIZE = 256 * 1024,
};

struct compression {
    const char *name;   /* of the format, and of its program */
    int warning_status; /* the exit status, if any but 0, that still means complete output */
};

/* The format whose magic number `head` starts with, or NULL. */
const struct compression *compression_detect(const uint8_t *head, size_t length);

/* Whether more bytes could change what compression_detect says. */
bool compression_is_undecided(const uint8_t *head, size_t length);

/* Returns a reader of what the format's program makes of `from`, or NULL when memory runs out. Any
 * other failure, a missing program too, is a read error that names the program.
 *
 * `wait_fd` is the descriptor under `from`, or -1 if `from` never waits. After the first read,
 * which must not wait, `from` is read only when `wait_fd` is ready; so it should hold back no more
 * than DECOMPRESSOR_READ_SIZE bytes of its own.
 *
 * If SIGCHLD is ignored, this restores its default, since exit statuses would be lost. */
struct reader *decompressor_open(struct reader *from, int wait_fd,
                                 const struct compression *format);

#endif
