/* Standard output, buffered. A write that fails ends the process with status 2. */
#ifndef OUTPUT_WRITER_H
#define OUTPUT_WRITER_H

#include <string.h>

#include "output/progress.h"

enum { WRITER_SIZE = 64 * 1024 };

struct writer {
    const char *program;
    struct progress *progress; /* to erase first, if it shares the screen; or NULL */
    bool line_buffered;
    bool mid_line; /* what has been written does not end in a newline */
    bool widened;  /* the pipe, if it is one, has been enlarged */
    uint64_t written;
    size_t length;
    uint8_t data[WRITER_SIZE];
};

void writer_init(struct writer *writer, const char *program);
void writer_flush(struct writer *writer);

/* Flushes, and closes the descriptor, which some file systems wait for to report an error. */
void writer_close(struct writer *writer);

/* For writer_put: the bytes do not fit in what is left of the buffer. */
void writer_overflow(struct writer *writer, const void *data, size_t length);

/* In decimal, with spaces before it to fill `width`. */
void writer_put_number(struct writer *writer, uint64_t number, size_t width);

static inline void writer_put(struct writer *writer, const void *data, size_t length)
{
    if (length > WRITER_SIZE - writer->length) {
        writer_overflow(writer, data, length);
        return;
    }
    memcpy(writer->data + writer->length, data, length);
    writer->length += length;
}

static inline void writer_put_byte(struct writer *writer, uint8_t byte)
{
    writer_put(writer, &byte, 1);
}

static inline void writer_put_string(struct writer *writer, const char *string)
{
    writer_put(writer, string, strlen(string));
}

/* Ends a line of output with `terminator`. */
static inline void writer_end_line(struct writer *writer, uint8_t terminator)
{
    writer_put_byte(writer, terminator);
    if (writer->line_buffered) {
        writer_flush(writer);
    }
}

static inline uint64_t writer_position(const struct writer *writer)
{
    return writer->written + writer->length;
}

#endif
