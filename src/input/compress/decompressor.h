/* Compressed input, read through a library if the system has one, and otherwise through a program.
 */
#ifndef INPUT_COMPRESS_DECOMPRESSOR_H
#define INPUT_COMPRESS_DECOMPRESSOR_H

#include "input/compress/compression.h"

struct decompress_request {
    const struct compression *format;
    struct libraries *libraries;
    int wait_fd;     /* see program_open */
    bool may_thread; /* the data is large, and memory may be spent on speed */
};

/* Returns a reader of what `from` holds, or NULL when memory runs out. Any other failure is a read
 * error that names the format. */
struct reader *decompressor_open(struct reader *from, const struct decompress_request *request);

#endif
