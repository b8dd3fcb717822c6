/* The part of libarchive's interface that we use. Its handles are opaque, so this stands in for its
 * headers, and every build can read archives. test_libarchive.c holds it against them. */
#ifndef INPUT_ARCHIVE_LIBARCHIVE_H
#define INPUT_ARCHIVE_LIBARCHIVE_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct archive;
struct archive_entry;

typedef int libarchive_open_or_close(struct archive *, void *context);
typedef ssize_t libarchive_read(struct archive *, void *context, const void **data);
typedef int64_t libarchive_skip(struct archive *, void *context, int64_t length);
typedef int64_t libarchive_seek(struct archive *, void *context, int64_t offset, int whence);

/* X(name, value) */
#define LIBARCHIVE_CONSTANTS(X)                                                                    \
    X(ARCHIVE_EOF, 1)                                                                              \
    X(ARCHIVE_OK, 0)                                                                               \
    X(ARCHIVE_RETRY, -10)                                                                          \
    X(ARCHIVE_WARN, -20)                                                                           \
    X(ARCHIVE_FATAL, -30)                                                                          \
    X(AE_IFREG, 0100000)                                                                           \
    X(AE_IFLNK, 0120000)                                                                           \
    X(AE_IFDIR, 0040000)

/* X(result, name, parameters...) */
#define LIBARCHIVE_FUNCTIONS(X)                                                                    \
    X(struct archive *, archive_read_new, void)                                                    \
    X(int, archive_read_free, struct archive *)                                                    \
    X(int, archive_read_support_format_tar, struct archive *)                                      \
    X(int, archive_read_support_format_cpio, struct archive *)                                     \
    X(int, archive_read_support_format_zip, struct archive *)                                      \
    X(int, archive_read_support_format_7zip, struct archive *)                                     \
    X(int, archive_read_support_format_ar, struct archive *)                                       \
    X(int, archive_read_support_format_iso9660, struct archive *)                                  \
    X(int, archive_read_support_format_raw, struct archive *)                                      \
    X(int, archive_read_support_filter_rpm, struct archive *)                                      \
    X(int, archive_read_set_format_option, struct archive *, const char *, const char *,           \
      const char *)                                                                                \
    X(int, archive_read_set_seek_callback, struct archive *, libarchive_seek *)                    \
    X(int, archive_read_open2, struct archive *, void *, libarchive_open_or_close *,               \
      libarchive_read *, libarchive_skip *, libarchive_open_or_close *)                            \
    X(int, archive_read_next_header, struct archive *, struct archive_entry **)                    \
    X(int, archive_read_data_block, struct archive *, const void **, size_t *, int64_t *)          \
    X(int64_t, archive_read_header_position, struct archive *)                                     \
    X(int64_t, archive_filter_bytes, struct archive *, int)                                        \
    X(const char *, archive_error_string, struct archive *)                                        \
    X(const char *, archive_entry_pathname, struct archive_entry *)                                \
    X(const char *, archive_entry_hardlink, struct archive_entry *)                                \
    X(mode_t, archive_entry_filetype, struct archive_entry *)                                      \
    X(int64_t, archive_entry_size, struct archive_entry *)                                         \
    X(int, archive_entry_size_is_set, struct archive_entry *)                                      \
    X(unsigned, archive_entry_nlink, struct archive_entry *)                                       \
    X(int, archive_entry_is_encrypted, struct archive_entry *)

#endif
