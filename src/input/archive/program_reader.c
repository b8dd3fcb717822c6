#include "input/archive/program_reader.h"

enum { READ_SIZE = 128 * 1024 };

/* Reads until some bytes are known to be the program's. Returns their number, 0 at the end of the
 * program, READ_PAUSED or READ_FAILED. */
static ssize_t clear_more(struct program_reader *self)
{
    struct read_buffer *input = &self->input;
    while (self->cleared == 0 && self->next == NO_ARCHIVE) {
        const ssize_t count = read_buffer_read(input, READ_SIZE);
        const size_t left = read_buffer_left(input);
        if (count == READ_PAUSED || left == 0) {
            return count == READ_FAILED ? reader_fail(&self->reader, input->error) : count;
        }
        const kmp_bytes bytes = {read_buffer_next(input), left};
        const struct embedded found = embedded_find(bytes);
        self->next = found.format;
        if (found.format != NO_ARCHIVE) {
            self->cleared = (size_t)found.offset;
        } else {
            self->cleared = count > 0 ? embedded_clear_length(bytes) : left;
        }
        self->length += self->cleared;
    }
    return (ssize_t)self->cleared;
}

static ssize_t take(struct read_buffer *input, uint8_t *data, size_t count)
{
    memcpy(data, read_buffer_next(input), count);
    input->used += count;
    return (ssize_t)count;
}

static ssize_t read_program(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct program_reader *self = (struct program_reader *)reader;
    const ssize_t cleared = clear_more(self);
    if (cleared <= 0) {
        return cleared;
    }
    const size_t count = min_size(self->cleared, capacity);
    self->cleared -= count;
    return take(&self->input, data, count);
}

static ssize_t read_archive(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct read_buffer *input = &((struct program_reader *)reader)->input;
    if (read_buffer_left(input) == 0) {
        const ssize_t count = read_buffer_read(input, READ_SIZE);
        if (count <= 0) {
            return count == READ_FAILED ? reader_fail(reader, input->error) : count;
        }
    }
    return take(input, data, min_size(read_buffer_left(input), capacity));
}

struct reader *program_reader_init(struct program_reader *self, struct reader *from)
{
    *self = (struct program_reader){.reader.read = read_program, .input.from = from};
    return &self->reader;
}

void program_reader_free(struct program_reader *self)
{
    buffer_free(&self->input.bytes);
}

bool program_reader_reach_archive(struct program_reader *self)
{
    for (ssize_t count; (count = clear_more(self)) > 0 || count == READ_PAUSED;) {
        self->input.used += self->cleared;
        self->cleared = 0;
    }
    if (self->next != NO_ARCHIVE) {
        self->reader.read = read_archive;
    }
    return self->next != NO_ARCHIVE;
}
