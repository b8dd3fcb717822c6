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
    /* The buffers change places if that leaves less to copy. */
    const size_t rest = read_buffer_left(input) - length;
    const bool swaps = input->used == 0 && rest < length;
    raw->length = 0;
    if (!buffer_append(raw, read_buffer_next(input) + (swaps ? length : 0),
                       swaps ? rest : length)) {
        return false;
    }
    if (swaps) {
        const struct buffer full = input->bytes;
        input->bytes = *raw;
        *raw = full;
        raw->length = length;
    } else {
        input->used += length;
    }
    return true;
}
