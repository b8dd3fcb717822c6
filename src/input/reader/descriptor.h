/* The reader at the bottom of a stack. */
#ifndef INPUT_READER_DESCRIPTOR_H
#define INPUT_READER_DESCRIPTOR_H

#include <stdbool.h>

#include "input/reader/reader.h"

struct descriptor_reader {
    struct reader reader;
    int fd;
    bool live;
    bool flowing; /* bytes have come since the last pause */
};

/* `live` says that a read may wait for another process. The descriptor stays the caller's. */
struct reader *descriptor_reader_init(struct descriptor_reader *self, int fd, bool live);

#endif
