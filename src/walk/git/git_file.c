#include "walk/git/git_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"

/* Git draws the line for a file of rules at the same size. */
enum { SIZE_LIMIT = 100 * 1024 * 1024 };

bool git_file_is_unavailable(int error)
{
    return error == ENOENT || error == ENOTDIR || error == EACCES || error == EPERM ||
           error == ELOOP || error == ENAMETOOLONG;
}

static int read_up_to(int fd, size_t size, struct buffer *text)
{
    if (!buffer_reserve(text, size + 1)) {
        return ENOMEM;
    }
    const ssize_t count = io_read_at(fd, text->data, size, 0);
    text->length = count > 0 ? (size_t)count : 0;
    return count < 0 ? errno : 0;
}

static int read_if_regular(int dir_fd, const char *path, bool follow, struct buffer *text)
{
    struct stat status;
    if (fstatat(dir_fd, path, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) {
        return errno == ENOENT ? 0 : errno;
    }
    if (!S_ISREG(status.st_mode)) {
        return 0;
    }
    if (status.st_size > SIZE_LIMIT) {
        return EFBIG;
    }
    /* It may have become a FIFO since. */
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | (follow ? 0 : O_NOFOLLOW);
    const int fd = openat(dir_fd, path, flags);
    if (fd < 0) {
        return errno == ENOENT ? 0 : errno;
    }
    const int error = read_up_to(fd, (size_t)status.st_size, text);
    close(fd);
    return error;
}

static int read_text(int dir_fd, const char *path, bool follow, struct buffer *text)
{
    text->length = 0;
    if (!buffer_reserve(text, 1)) {
        return ENOMEM;
    }
    const int error = read_if_regular(dir_fd, path, follow, text);
    text->data[text->length] = '\0';
    return error;
}

int git_file_read_in_tree(int dir_fd, const char *name, struct buffer *text)
{
    return read_text(dir_fd, name, false, text);
}

int git_file_read(int dir_fd, const char *path, struct buffer *text)
{
    const int error = read_text(dir_fd, path, true, text);
    return git_file_is_unavailable(error) ? 0 : error;
}
