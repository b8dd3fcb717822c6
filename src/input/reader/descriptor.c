#include "input/reader/descriptor.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/io.h"

static ssize_t read_descriptor(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct descriptor_reader *self = (struct descriptor_reader *)reader;
    if (self->flowing && !io_is_ready(self->fd, PAUSE_MILLISECONDS)) {
        self->flowing = false;
        return READ_PAUSED;
    }
    const ssize_t count = io_read(self->fd, data, capacity);
    if (count < 0) {
        snprintf(reader->error, sizeof reader->error, "%s", strerror(errno));
    }
    self->flowing = self->live && count > 0;
    return count;
}

struct reader *descriptor_reader_init(struct descriptor_reader *self, int fd, bool live)
{
    *self = (struct descriptor_reader){.reader.read = read_descriptor, .fd = fd, .live = live};
    return &self->reader;
}
