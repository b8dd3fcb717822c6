#include "input/small_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "input/descriptor.h"

/* Few files are longer than the first read, and asking each for its size costs more than it saves.
 */
enum { FIRST_READ = 64 * 1024, SECTOR = 512 };

/* On a disk, a read stops short only at the end of the file, or at a bad sector. Anywhere else, and
 * for anything that does not end as text does, it takes another read to be sure. */
static bool is_surely_all(bool on_disk, const uint8_t *text, size_t count, size_t wanted)
{
    return on_disk && count < wanted && count > SECTOR && count % SECTOR != 0 &&
           text[count - 1] == '\n';
}

bool small_file_read(int fd, bool on_disk, uint8_t *text, size_t capacity, size_t *length)
{
    const size_t wanted = min_size(capacity, FIRST_READ);
    const ssize_t first = pread(fd, text, wanted, 0);
    *length = (size_t)first;
    if (first <= 0 || is_surely_all(on_disk, text, *length, wanted)) {
        return first >= 0;
    }
    struct stat status;
    if (*length == wanted && (fstat(fd, &status) != 0 || (uint64_t)status.st_size >= capacity)) {
        return false;
    }
    const ssize_t rest = descriptor_read_at(fd, text + *length, capacity - *length, *length);
    *length += (size_t)rest;
    return rest >= 0 && *length < capacity;
}
