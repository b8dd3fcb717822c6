/* Reading file descriptors, through interruptions and short counts. */
#ifndef INPUT_TRANSFORM_DESCRIPTOR_H
#define INPUT_TRANSFORM_DESCRIPTOR_H

#include <stdbool.h>

#include "input/transform/reader.h"

/* As pread, but stops short only at the end of the file. */
ssize_t descriptor_read_at(int fd, uint8_t *data, size_t length, uint64_t offset);

/* Whether a read would return at once. */
bool descriptor_is_ready(int fd);

/* Reads and discards the rest, so that a writer is not cut off. Returns 0 or an errno value. */
int descriptor_drain(int fd);

struct descriptor_reader {
    struct reader reader;
    int fd;
    bool live;
    bool flowing; /* bytes have come since the last pause */
};

/* `live` says that a read may wait for another process. The descriptor stays the caller's. */
struct reader *descriptor_reader_init(struct descriptor_reader *self, int fd, bool live);

#endif
