#include "output/stdout.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/platform.h"

/* This much is worth a write of its own, which saves copying it. */
enum { DIRECT_SIZE = 16 * 1024 };

/* Exits at once, because no later result could be written and other threads may be waiting for
 * input. A reader that has closed the pipe needs no message. */
static _Noreturn void fail(const struct stdout_buffer *out, int error)
{
    if (error != EPIPE) {
        fprintf(stderr, "%s: write error: %s\n", out->program, strerror(error));
    }
    _exit(2);
}

static void write_all(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    if (length == 0) {
        return;
    }
    if (out->progress != NULL) {
        progress_erase(out->progress);
    }
    out->mid_line = data[length - 1] != '\n';
    out->has_written = true;
    while (length > 0) {
        const ssize_t count = write(STDOUT_FILENO, data, length);
        if (count >= 0) {
            data += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(out, errno);
        }
    }
}

void stdout_flush(struct stdout_buffer *out)
{
    write_all(out, out->data, out->length);
    out->length = 0;
}

void stdout_close(struct stdout_buffer *out)
{
    stdout_flush(out);
    if (out->has_written && close(STDOUT_FILENO) != 0 && errno != EINTR) {
        fail(out, errno);
    }
}

static void put_block(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    if (length >= DIRECT_SIZE || length > STDOUT_BUFFER_SIZE - out->length) {
        if (!out->widened) {
            pipe_enlarge(STDOUT_FILENO);
            out->widened = true;
        }
        stdout_flush(out);
    }
    if (length >= DIRECT_SIZE) {
        write_all(out, data, length);
    } else {
        memcpy(out->data + out->length, data, length);
        out->length += length;
    }
}

void stdout_put(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    for (const uint8_t *newline = NULL;
         out->line_buffered && (newline = memchr(data, '\n', length)) != NULL; data = newline + 1) {
        put_block(out, data, (size_t)(newline + 1 - data));
        stdout_flush(out);
        length -= (size_t)(newline + 1 - data);
    }
    put_block(out, data, length);
}
