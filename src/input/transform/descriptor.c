#include "input/transform/descriptor.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* After a read has failed: whether to try again, having waited for data if need be. */
static bool can_retry(int fd)
{
    if (errno != EAGAIN) {
        return errno == EINTR;
    }
    poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, -1);
    return true;
}

static ssize_t descriptor_read(int fd, uint8_t *data, size_t capacity)
{
    ssize_t count = 0;
    do {
        count = read(fd, data, capacity);
    } while (count < 0 && can_retry(fd));
    return count;
}

ssize_t descriptor_read_at(int fd, uint8_t *data, size_t length, uint64_t offset)
{
    size_t done = 0;
    while (done < length) {
        const ssize_t count = pread(fd, data + done, length - done, (off_t)(offset + done));
        if (count == 0) {
            break;
        }
        if (count > 0) {
            done += (size_t)count;
        } else if (!can_retry(fd)) {
            return -1;
        }
    }
    return (ssize_t)done;
}

bool descriptor_is_ready(int fd)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 0) > 0;
}

int descriptor_drain(int fd)
{
    uint8_t discarded[32 * 1024];
    ssize_t count = 0;
    do {
        count = descriptor_read(fd, discarded, sizeof discarded);
    } while (count > 0);
    return count < 0 ? errno : 0;
}

static bool stays_silent(int fd)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, PAUSE_MILLISECONDS) == 0;
}

static ssize_t read_descriptor(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct descriptor_reader *self = (struct descriptor_reader *)reader;
    if (self->flowing && stays_silent(self->fd)) {
        self->flowing = false;
        return READ_PAUSED;
    }
    const ssize_t count = descriptor_read(self->fd, data, capacity);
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
