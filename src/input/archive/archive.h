/* Recognising an archive, and reading its members through libarchive. Nothing is written to
 * disk. */
#ifndef INPUT_ARCHIVE_ARCHIVE_H
#define INPUT_ARCHIVE_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "input/reader/libraries.h"
#include "input/reader/reader.h"

enum archive_format {
    NO_ARCHIVE,
    ARCHIVE_IS_TAR,
    ARCHIVE_IS_ZIP,
    ARCHIVE_IS_7Z,
    ARCHIVE_IS_CPIO,
    ARCHIVE_UNSUPPORTED, /* a container that is recognised, but not opened */
};

static inline bool archive_is_supported(enum archive_format format)
{
    return format != NO_ARCHIVE && format != ARCHIVE_UNSUPPORTED;
}

/* So many bytes are enough to tell a supported format. */
enum { ARCHIVE_MAGIC_SIZE = 512 };

/* The last record of a zip's index lies within so many bytes of the end. */
enum { ZIP_TAIL_SIZE = 22 + UINT16_MAX };

enum archive_format archive_detect(const uint8_t *head, size_t length);

/* Whether `head` is the start of a header that archive_detect could accept. */
bool archive_is_undecided(const uint8_t *head, size_t length);

/* Whether an input that ends with `tail` ends with a zip, whatever stands before that. */
bool archive_ends_in_zip(const uint8_t *tail, size_t length);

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
