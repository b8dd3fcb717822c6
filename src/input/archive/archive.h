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

/* The format of the archive that `head` is the start of, or NO_ARCHIVE. */
enum archive_format archive_detect(const uint8_t *head, size_t length);

/* Whether `head` is the start of a header that archive_detect could accept. */
bool archive_is_undecided(const uint8_t *head, size_t length);

/* Whether an input that ends with `tail` ends with a zip, whatever stands before that. */
bool archive_ends_in_zip(const uint8_t *tail, size_t length);

/* Where an archive's bytes come from: a file that can be read at any offset, or else a reader. */
struct archive_input {
    enum archive_format format;
    int fd; /* or -1 */
    uint64_t base;
    uint64_t size;
    struct reader *reader;
};

/* A file in an archive. It is valid until the next call of archive_reader_next. */
struct archive_member {
    const char *path;
    uint64_t size;         /* UINT64_MAX if the archive does not say */
    struct reader *reader; /* NULL if it is not a regular file */
};

enum member_status { MEMBER_FOUND, MEMBER_DAMAGED, MEMBER_END };

struct archive_reader;

/* Returns NULL, and stores the reason, on failure. */
struct archive_reader *archive_reader_open(const struct archive_input *input,
                                           struct libraries *libraries, const char **error);
void archive_reader_close(struct archive_reader *reader);

/* After MEMBER_DAMAGED, `error` holds the reason, and later members may still follow. */
enum member_status archive_reader_next(struct archive_reader *reader, struct archive_member *member,
                                       const char **error);

#endif
