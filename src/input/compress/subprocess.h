/* Compressed input, read through the system's own programs. */
#ifndef INPUT_COMPRESS_SUBPROCESS_H
#define INPUT_COMPRESS_SUBPROCESS_H

#include "input/compress/compression.h"
#include "input/reader/libraries.h"
#include "input/reader/reader.h"

/* How much such a reader asks of its source at a time. */
enum { PROGRAM_READ_SIZE = 256 * 1024 };

/* Returns a reader of what the format's program makes of `from`, or NULL when memory runs out. Any
 * other failure, a missing program too, is a read error that names the program.
 *
 * `wait_fd` is the descriptor under `from`, or -1 if `from` never waits. After the first read,
 * which must not wait, `from` is read only when `wait_fd` is ready; so it should hold back no more
 * than PROGRAM_READ_SIZE bytes of its own.
 *
 * The standard descriptors must be open. If SIGCHLD is ignored, this restores its default, since
 * exit statuses would be lost. */
struct reader *program_open(struct reader *from, int wait_fd, const struct compression *format,
                            struct libraries *libraries);

#endif
