#include "input/transform/archive_magic.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static bool starts_with(const uint8_t *head, size_t length, const char *magic)
{
    return length >= strlen(magic) && memcmp(head, magic, strlen(magic)) == 0;
}

/* The oldest tar has no magic number, so this goes by the checksum that every header has: in octal,
 * of all its bytes, with spaces in the checksum's own place. Some writers took bytes as signed. */
static bool is_tar(const uint8_t *head, size_t length)
{
    enum { NAME_END = 99, CHECKSUM = 148, CHECKSUM_END = 156 };
    if (length < ARCHIVE_MAGIC_SIZE ||
        memchr(head + NAME_END, 0, CHECKSUM_END + 4 - NAME_END) == NULL) {
        return false;
    }
    long stated = 0;
    for (size_t at = CHECKSUM; at < CHECKSUM_END; at++) {
        if (head[at] >= '0' && head[at] <= '7') {
            stated = stated * 8 + head[at] - '0';
        } else if (head[at] != ' ' && head[at] != 0) {
            return false;
        }
    }
    long sum = 0;
    long high_bytes = 0;
    for (size_t at = 0; stated > 0 && at < ARCHIVE_MAGIC_SIZE; at++) {
        sum += at >= CHECKSUM && at < CHECKSUM_END ? ' ' : head[at];
        high_bytes += head[at] >> 7;
    }
    return stated > 0 && (stated == sum || stated == sum - 256 * high_bytes);
}

/* Text can start with these magic numbers, so the rest of the header must fit too. */
static bool is_cpio(const uint8_t *head, size_t length)
{
    enum { BINARY_HEADER = 26, OLD_HEADER = 76, NEW_HEADER = 110 };
    if (starts_with(head, length, "\xc7\x71") || starts_with(head, length, "\x71\xc7")) {
        return length >= BINARY_HEADER && memchr(head + 20, 0, 2) != NULL; /* a short name */
    }
    const size_t size = starts_with(head, length, "070707") ? OLD_HEADER
                        : starts_with(head, length, "070701") || starts_with(head, length, "070702")
                            ? NEW_HEADER
                            : 0;
    size_t digits = 0;
    while (digits < size && digits < length && isxdigit(head[digits])) {
        digits++;
    }
    return size > 0 && digits == size && memchr(head + size, 0, length - size) != NULL;
}

enum archive_format archive_detect(const uint8_t *head, size_t length)
{
    if (is_tar(head, length)) {
        return ARCHIVE_IS_TAR;
    }
    if (starts_with(head, length, "PK\3\4") || starts_with(head, length, "PK\5\6") ||
        starts_with(head, length, "PK\7\10PK")) {
        return ARCHIVE_IS_ZIP;
    }
    if (starts_with(head, length, "7z\xbc\xaf\x27\x1c")) {
        return ARCHIVE_IS_7Z;
    }
    return is_cpio(head, length) ? ARCHIVE_IS_CPIO : NO_ARCHIVE;
}
