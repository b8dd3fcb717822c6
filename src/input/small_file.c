#include "input/small_file.h"

#include <sys/stat.h>

#include "base/bits.h"
#include "base/io.h"

/* Few files are longer than this, and asking each for its size costs more than reading to
 * its end. */
enum { FIRST_READ = 64 * 1024 };

static bool is_regular_below(int fd, size_t size)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size < size;
}

bool small_file_read(int fd, uint8_t *text, size_t capacity, size_t *length)
{
    const size_t wanted = min_size(capacity, FIRST_READ);
    const ssize_t first = io_read_at(fd, text, wanted, 0);
    *length = (size_t)first;
    if (first < (ssize_t)wanted) {
        return first > 0 || (first == 0 && is_regular_below(fd, 1));
    }
    if (!is_regular_below(fd, capacity)) {
        return false;
    }
    const ssize_t rest = io_read_at(fd, text + wanted, capacity - wanted, wanted);
    *length += (size_t)rest;
    return rest >= 0 && *length < capacity;
}
