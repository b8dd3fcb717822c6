#include "input/reader/reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/bits.h"
#include "base/io.h"

ssize_t reader_fail(struct reader *reader, const char *reason)
{
    snprintf(reader->error, sizeof reader->error, "%s", reason);
    return READ_FAILED;
}

static ssize_t read_descriptor(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct descriptor_reader *self = (struct descriptor_reader *)reader;
    if (self->may_pause && !io_is_ready(self->fd, PAUSE_MILLISECONDS)) {
        self->may_pause = false;
        return READ_PAUSED;
    }
    const ssize_t count = io_read(self->fd, data, capacity);
    self->may_pause = self->live && count > 0;
    return count < 0 ? reader_fail(reader, strerror(errno)) : count;
}

struct reader *descriptor_reader_init(struct descriptor_reader *self, int fd, bool live)
{
    *self = (struct descriptor_reader){.reader.read = read_descriptor, .fd = fd, .live = live};
    return &self->reader;
}

ssize_t read_buffer_read(struct read_buffer *input, size_t size)
{
    struct buffer *bytes = &input->bytes;
    buffer_drop(bytes, input->used);
    input->used = 0;
    if (input->error == NULL && !buffer_reserve(bytes, size)) {
        input->error = strerror(ENOMEM);
    }
    if (input->error != NULL || input->ended) {
        return input->error != NULL ? READ_FAILED : 0;
    }
    const ssize_t count = input->from->read(input->from, bytes->data + bytes->length, size);
    bytes->length += bytes_read(count);
    input->ended = count == 0;
    input->error = count == READ_FAILED ? input->from->error : NULL;
    return count;
}

size_t read_buffer_fill(struct read_buffer *input, size_t length)
{
    while (read_buffer_left(input) < length &&
           read_buffer_read(input, length - read_buffer_left(input)) > 0) {
    }
    return min_size(read_buffer_left(input), length);
}

bool read_buffer_take(struct read_buffer *input, size_t length, struct buffer *raw)
{
    const size_t rest = read_buffer_left(input) - length;
    raw->length = 0;
    if (input->used > 0 || rest >= length) {
        if (!buffer_append(raw, read_buffer_next(input), length)) {
            return false;
        }
        input->used += length;
        return true;
    }
    /* It is less work to copy the rest, and have the two buffers change places. */
    if (!buffer_append(raw, read_buffer_next(input) + length, rest)) {
        return false;
    }
    const struct buffer full = input->bytes;
    input->bytes = *raw;
    *raw = full;
    raw->length = length;
    return true;
}
