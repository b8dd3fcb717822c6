/* Telling an archive by its first bytes. */
#ifndef INPUT_ARCHIVE_MAGIC_H
#define INPUT_ARCHIVE_MAGIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

#endif
