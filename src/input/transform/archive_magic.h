/* Telling an archive by its first bytes. */
#ifndef INPUT_TRANSFORM_ARCHIVE_MAGIC_H
#define INPUT_TRANSFORM_ARCHIVE_MAGIC_H

#include <stddef.h>
#include <stdint.h>

enum archive_format { NO_ARCHIVE, ARCHIVE_IS_TAR, ARCHIVE_IS_ZIP, ARCHIVE_IS_7Z, ARCHIVE_IS_CPIO };

/* So many bytes are enough to tell. */
enum { ARCHIVE_MAGIC_SIZE = 512 };

enum archive_format archive_detect(const uint8_t *head, size_t length);

#endif
