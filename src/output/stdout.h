/* Standard output, buffered. A write that fails ends the process with status 2. */
#ifndef OUTPUT_STDOUT_H
#define OUTPUT_STDOUT_H

#include "output/progress.h"

enum { STDOUT_BUFFER_SIZE = 64 * 1024 };

/* It starts zeroed, but for `program` and `data`. */
struct stdout_buffer {
    const char *program;
    struct progress *progress; /* to erase first, if it shares the screen; or NULL */
    bool line_buffered;
    bool mid_line; /* what has been written does not end in a newline */
    bool widened;  /* the pipe, if it is one, has been enlarged */
    bool has_written;
    size_t length;
    uint8_t data[STDOUT_BUFFER_SIZE];
};

void stdout_put(struct stdout_buffer *out, const uint8_t *data, size_t length);
void stdout_flush(struct stdout_buffer *out);

/* Flushes, and closes the descriptor, which some file systems wait for to report an error. */
void stdout_close(struct stdout_buffer *out);

#endif
