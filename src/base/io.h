/* Reading file descriptors, through interruptions and short counts. */
#ifndef BASE_IO_H
#define BASE_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

/* How many bytes a read has stored, given its result. */
static inline size_t bytes_read(ssize_t result)
{
    return result > 0 ? (size_t)result : 0;
}

/* As read, but waits even if the descriptor does not block. */
ssize_t io_read(int fd, uint8_t *data, size_t capacity);

/* As pread, but stops short only at the end of the file. */
ssize_t io_read_at(int fd, uint8_t *data, size_t length, uint64_t offset);

/* The part of an open file that is an input. */
struct file_part {
    int fd;
    uint64_t base; /* the file offset at which it starts */
    uint64_t size;
};

/* As io_read_at, with an offset in the part. */
static inline ssize_t file_part_read(struct file_part file, uint8_t *data, size_t length,
                                     uint64_t offset)
{
    return io_read_at(file.fd, data, length, file.base + offset);
}

/* Whether a read would return at once, after waiting up to `milliseconds` for that. */
bool io_is_ready(int fd, int milliseconds);

/* The size of a regular file or a block device, or 0 for anything else. `status` is from fstat. */
off_t io_size(int fd, const struct stat *status);

/* Reads and discards the rest, so that a writer is not cut off. Returns 0 or an errno value. */
int io_drain(int fd);

#endif
