#include "input/archive/archive_bytes.h"

#include <errno.h>

#include "base/bits.h"
#include "base/io.h"

/* After a seek, often only a header is wanted, so reads start at this size and grow. */
enum { FIRST_READ_SIZE = 4096 };

void archive_bytes_init(struct archive_bytes *bytes, const struct archive_input *input)
{
    memset(bytes, 0, offsetof(struct archive_bytes, buffer));
    bytes->input = *input;
    bytes->read_size = FIRST_READ_SIZE;
}

static ssize_t read_input(struct archive_bytes *bytes, uint8_t *data, size_t capacity)
{
    const struct archive_input *input = &bytes->input;
    ssize_t count = READ_PAUSED;
    if (input->file.fd >= 0) {
        count =
            file_part_read(input->file, data, min_size(capacity, bytes->read_size), bytes->offset);
        bytes->read_size = min_size(2 * bytes->read_size, ARCHIVE_READ_SIZE);
        bytes->error = count < 0 ? strerror(errno) : NULL;
        return count;
    }
    while (count == READ_PAUSED) {
        count = input->reader->read(input->reader, data, capacity);
    }
    bytes->error = count < 0 ? input->reader->error : NULL;
    return count;
}

kmp_bytes archive_bytes_peek(struct archive_bytes *bytes, size_t least)
{
    for (ssize_t count = 1;
         bytes->length - bytes->at < least && count > 0 && bytes->error == NULL;) {
        const size_t dropped = bytes->length - min_size(bytes->length, ARCHIVE_HISTORY);
        memmove(bytes->buffer, bytes->buffer + dropped, bytes->length - dropped);
        bytes->at -= dropped;
        bytes->length -= dropped;
        count = read_input(bytes, bytes->buffer + bytes->length, ARCHIVE_READ_SIZE);
        bytes->length += bytes_read(count);
        bytes->offset += bytes_read(count);
    }
    return (kmp_bytes){bytes->buffer + bytes->at, bytes->length - bytes->at};
}

static bool is_in_buffer(const struct archive_bytes *bytes, uint64_t offset)
{
    return offset <= bytes->offset && bytes->offset - offset <= bytes->length;
}

kmp_bytes archive_bytes_before(const struct archive_bytes *bytes, uint64_t offset)
{
    if (!is_in_buffer(bytes, offset)) {
        return NO_BYTES;
    }
    return (kmp_bytes){bytes->buffer, bytes->length - (size_t)(bytes->offset - offset)};
}

void archive_bytes_seek(struct archive_bytes *bytes, uint64_t offset)
{
    if (is_in_buffer(bytes, offset)) {
        bytes->at = bytes->length - (size_t)(bytes->offset - offset);
        return;
    }
    if (bytes->input.file.fd >= 0) {
        bytes->offset = offset;
        bytes->at = bytes->length = 0;
        bytes->read_size = FIRST_READ_SIZE;
        return;
    }
    do {
        bytes->at = bytes->length;
    } while (bytes->offset < offset && archive_bytes_peek(bytes, 1).length > 0);
    if (offset < bytes->offset) {
        bytes->at -= min_size((size_t)(bytes->offset - offset), bytes->length);
    }
}
