/* The bytes of an archive, from a file or from a reader. libarchive takes them a buffer at a time,
 * and can be made to give back those that it has not used. */
#ifndef INPUT_ARCHIVE_ARCHIVE_BYTES_H
#define INPUT_ARCHIVE_ARCHIVE_BYTES_H

#include "input/archive/archive.h"

/* So many bytes of earlier reads are kept. libarchive may have looked that far ahead, and the
 * header that it has just read may be needed again. */
enum { ARCHIVE_HISTORY = 8 * TAR_BLOCK_SIZE, ARCHIVE_READ_SIZE = 128 * 1024 };

/* A buffer over the input, with a position that can move back a little. */
struct archive_bytes {
    struct archive_input input;
    const char *error; /* of a read that failed */
    uint64_t offset;   /* in the input, of the end of the buffer */
    size_t read_size;
    size_t at; /* the bytes of the buffer before this have been taken */
    size_t length;
    uint8_t buffer[ARCHIVE_HISTORY + ARCHIVE_READ_SIZE];
};

void archive_bytes_init(struct archive_bytes *bytes, const struct archive_input *input);

/* The next bytes: at least `least` of them, which is no more than a block of tar, unless the input
 * ends or fails first. They stay until they are taken. */
kmp_bytes archive_bytes_peek(struct archive_bytes *bytes, size_t least);

static inline void archive_bytes_take(struct archive_bytes *bytes, size_t count)
{
    bytes->at += count;
}

/* The offset of the next byte. */
static inline uint64_t archive_bytes_tell(const struct archive_bytes *bytes)
{
    return bytes->offset - (bytes->length - bytes->at);
}

/* The bytes before `offset` that are still in the buffer. They stay until the next peek or seek. */
kmp_bytes archive_bytes_before(const struct archive_bytes *bytes, uint64_t offset);

/* Moves anywhere in a file. In a reader it moves forward, or back as far as bytes are kept. */
void archive_bytes_seek(struct archive_bytes *bytes, uint64_t offset);

#endif
