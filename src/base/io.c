#include "base/io.h"

#include <errno.h>
#include <poll.h>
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

ssize_t io_read(int fd, uint8_t *data, size_t capacity)
{
    ssize_t count = 0;
    do {
        count = read(fd, data, capacity);
    } while (count < 0 && can_retry(fd));
    return count;
}

ssize_t io_read_at(int fd, uint8_t *data, size_t length, uint64_t offset)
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

bool io_is_ready(int fd, int milliseconds)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, milliseconds) > 0;
}

off_t io_size(int fd, const struct stat *status)
{
    if (!S_ISBLK(status->st_mode)) {
        return S_ISREG(status->st_mode) ? status->st_size : 0;
    }
    const off_t place = lseek(fd, 0, SEEK_CUR);
    const off_t end = lseek(fd, 0, SEEK_END);
    return lseek(fd, place, SEEK_SET) >= 0 && end > 0 ? end : 0;
}

int io_drain(int fd)
{
    uint8_t discarded[32 * 1024];
    ssize_t count = 0;
    do {
        count = io_read(fd, discarded, sizeof discarded);
    } while (count > 0);
    return count < 0 ? errno : 0;
}
