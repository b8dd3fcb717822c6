/* The members of an archive, read through libarchive. Nothing is written to disk. */
#ifndef INPUT_ARCHIVE_ARCHIVE_READER_H
#define INPUT_ARCHIVE_ARCHIVE_READER_H

#include "input/archive/magic.h"
#include "input/reader/libraries.h"
#include "input/reader/reader.h"

/* Where an archive's bytes come from: a file that can be read at any offset, or else a reader. */
struct packed_bytes {
    enum archive_format format;
    int fd; /* or -1 */
    uint64_t base;
    uint64_t size;
    struct reader *reader;
};

/* Valid until the next one is asked for. */
struct member {
    const char *path;
    uint64_t size;         /* UINT64_MAX if the archive does not say */
    struct reader *reader; /* NULL if it is not a regular file */
};

enum unpacked { UNPACKED_MEMBER, UNPACKED_DAMAGE, UNPACKED_END };

struct archive_reader;

/* Returns NULL, and stores the reason, on failure. */
struct archive_reader *archive_reader_open(const struct packed_bytes *bytes,
                                           struct libraries *libraries, const char **error);
void archive_reader_close(struct archive_reader *reader);

/* After UNPACKED_DAMAGE, `error` holds the reason, and later members may still follow. */
enum unpacked archive_reader_next(struct archive_reader *reader, struct member *member,
                                  const char **error);

#endif
