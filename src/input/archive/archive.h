/* Recognising an archive, and reading its members through libarchive. Nothing is written to
 * disk. */
#ifndef INPUT_ARCHIVE_ARCHIVE_H
#define INPUT_ARCHIVE_ARCHIVE_H

#include "base/io.h"
#include "input/reader/libraries.h"
#include "input/reader/reader.h"

enum archive_format {
    NO_ARCHIVE,
    ARCHIVE_IS_TAR,
    ARCHIVE_IS_ZIP,
    ARCHIVE_IS_7Z,
    ARCHIVE_IS_CPIO,
    ARCHIVE_IS_AR, /* and so deb */
    ARCHIVE_IS_RPM,
    ARCHIVE_IS_ISO,
    ARCHIVE_UNSUPPORTED, /* a container that is recognised, but not opened */
};

static inline bool archive_is_supported(enum archive_format format)
{
    return format != NO_ARCHIVE && format != ARCHIVE_UNSUPPORTED;
}

enum { TAR_BLOCK_SIZE = 512 };

/* The last record of a zip's index lies within so many bytes of the end. */
enum { ZIP_TAIL_SIZE = 22 + UINT16_MAX };

/* libarchive looks for it only in so many, and otherwise reads the zip as a stream. */
enum { ZIP_INDEX_REACH = 16 * 1024 };

/* The format of the archive that `head` is the start of, or NO_ARCHIVE. */
enum archive_format archive_detect(const uint8_t *head, size_t length);

/* Whether `head` is the start of a header that archive_detect could accept. */
bool archive_is_undecided(const uint8_t *head, size_t length);

/* The length of the script that stands before a zip in `head`, or 0 if it is no such thing. */
size_t zip_script_length(const uint8_t *head, size_t length);

/* The record that ends the index of a zip, if an input that ends with `tail` ends with one; or
 * NULL.
 */
const uint8_t *zip_find_end(const uint8_t *tail, size_t length);

/* How much stands before the zip that a file ends with, given its last bytes. Returns 0 if the
 * index does not lead to a first member, as that of Zip64 does not. */
uint64_t zip_prefix_length(struct file_part file, kmp_bytes tail);

/* Where an archive's bytes come from: a file that can be read at any offset, or else a reader. */
struct archive_input {
    enum archive_format format;
    struct file_part file; /* its fd is -1 if the reader must be used */
    struct reader *reader;
    uint64_t prefix; /* the length of a script or a program before a zip */
    bool has_index;  /* the zip's own says where it starts, and so it is read with that prefix */
};

/* A file in an archive. It is valid until the next call of archive_reader_next. */
struct archive_member {
    const char *part;      /* +OFFSET in a cpio archive that follows another, or else NULL */
    const char *path;      /* NULL for what has no name: a prefix, or the payload of an rpm */
    const char *link;      /* the earlier member that it is a hard link to, or NULL */
    uint64_t size;         /* UINT64_MAX if the archive does not say */
    struct reader *reader; /* NULL if it has no data to search */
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
