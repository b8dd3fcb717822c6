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

/* The format of the archive that `head` is the start of, or NO_ARCHIVE. */
enum archive_format archive_detect(const uint8_t *head, size_t length);

/* Whether `head` is the start of a header that archive_detect could accept. */
bool archive_is_undecided(const uint8_t *head, size_t length);

/* Whether `head` could be the name that a tar starts with, or the boot sector of a disc image. That
 * holds for much other input too, but not for a whole line of text. */
bool archive_may_show_later(const uint8_t *head, size_t length);

/* Whether `head` is the start of a disc image that has a UDF file system, which libarchive does not
 * read. The image may have that of ISO 9660 as well. */
bool archive_has_udf(const uint8_t *head, size_t length);

/* Where an archive's bytes come from: a file that can be read at any offset, or else a reader. */
struct archive_input {
    enum archive_format format;
    struct file_part file; /* its fd is -1 if the reader must be used */
    struct reader *reader;
    uint64_t prefix; /* the length of a script or a program before the archive */
    kmp_bytes tail;  /* the last bytes of the file, which must outlive the archive_reader */
    uint64_t base;   /* how much of the input came before the reader's first byte */
};

/* A file in an archive. It is valid until the next call of archive_reader_next. */
struct archive_member {
    /* "+OFFSET" if it is in a cpio archive other than the first, or is the bytes that follow an
     * archive; otherwise NULL. */
    const char *part;
    const char *path;      /* NULL for bytes outside an archive, or the payload of an rpm */
    const char *link;      /* the earlier member that it is a hard link to, or NULL */
    uint64_t size;         /* UINT64_MAX if the archive does not say */
    struct reader *reader; /* NULL if it has no data to search */
};

enum member_status {
    MEMBER_FOUND,
    MEMBER_DAMAGED,
    MEMBER_DOUBTFUL, /* something may be missing, but the archive need not be damaged */
    MEMBER_END,
};

struct archive_reader;

/* Returns NULL, and stores the reason, on failure. `input` is copied. Its reader or descriptor
 * stays the caller's, and must outlast the result. */
struct archive_reader *archive_reader_open(const struct archive_input *input,
                                           struct libraries *libraries, const char **error);
void archive_reader_close(struct archive_reader *reader);

/* After MEMBER_DAMAGED or MEMBER_DOUBTFUL, `error` holds the reason until the next call, and later
 * members may still follow. */
enum member_status archive_reader_next(struct archive_reader *reader, struct archive_member *member,
                                       const char **error);

/* If reading the current member has ended the whole archive, this returns the reason, and otherwise
 * NULL. A search that stops early in that member may not have met the failure. */
const char *archive_reader_failure(const struct archive_reader *reader);

#endif
