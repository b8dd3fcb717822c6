/* Recognising an archive by its first bytes, or a zip by its last. */
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/bits.h"
#include "base/platform.h"
#include "input/archive/archive.h"

enum { TAR_NAME_SIZE = 100, TAR_CHECKSUM = 148, TAR_CHECKSUM_END = 156 };
enum { CPIO_BINARY_HEADER = 26, CPIO_OLD_HEADER = 76, CPIO_NEW_HEADER = 110 };

static const struct {
    const char *magic;
    enum archive_format format;
} MAGICS[] = {
    {"PK\3\4", ARCHIVE_IS_ZIP},
    {"PK\5\6", ARCHIVE_IS_ZIP},
    {"PK\7\10PK", ARCHIVE_IS_ZIP},
    {"7z\xbc\xaf\x27\x1c", ARCHIVE_IS_7Z},
    {"!<arch>\n", ARCHIVE_UNSUPPORTED},        /* ar, and so deb */
    {"\xed\xab\xee\xdb", ARCHIVE_UNSUPPORTED}, /* rpm */
    {"Rar!\x1a\7", ARCHIVE_UNSUPPORTED},
};

static bool starts_with(const uint8_t *head, size_t length, const char *magic)
{
    return length >= strlen(magic) && memcmp(head, magic, strlen(magic)) == 0;
}

/* Whether `head` is a proper prefix of `magic`. */
static bool may_start_with(const uint8_t *head, size_t length, const char *magic)
{
    return length < strlen(magic) && memcmp(head, magic, length) == 0;
}

/* The oldest tar has no magic number, so this goes by the checksum that every header has: in octal,
 * of all its bytes, with spaces in the checksum's own place. Some writers took bytes as signed. */
static bool is_tar(const uint8_t *head, size_t length)
{
    enum { NAME_END = TAR_NAME_SIZE - 1 };
    if (length < ARCHIVE_MAGIC_SIZE ||
        memchr(head + NAME_END, 0, TAR_CHECKSUM_END + 4 - NAME_END) == NULL) {
        return false;
    }
    long stated = 0;
    for (size_t at = TAR_CHECKSUM; at < TAR_CHECKSUM_END; at++) {
        if (head[at] >= '0' && head[at] <= '7') {
            stated = stated * 8 + head[at] - '0';
        } else if (head[at] != ' ' && head[at] != 0) {
            return false;
        }
    }
    long sum = 0;
    long high_bytes = 0;
    for (size_t at = 0; stated > 0 && at < ARCHIVE_MAGIC_SIZE; at++) {
        sum += at >= TAR_CHECKSUM && at < TAR_CHECKSUM_END ? ' ' : head[at];
        high_bytes += head[at] >> 7;
    }
    return stated > 0 && (stated == sum || stated == sum - 256 * high_bytes);
}

/* A name alone is like any text, so this goes by the NULs that pad it, and the mode in octal. */
static bool may_be_tar(const uint8_t *head, size_t length)
{
    enum { MODE_END = TAR_NAME_SIZE + 8 };
    const size_t end = min_size(length, MODE_END);
    const uint8_t *nul = memchr(head, 0, end);
    if (length >= ARCHIVE_MAGIC_SIZE || nul == NULL || nul == head) {
        return false;
    }
    for (size_t at = min_size((size_t)(nul - head), TAR_NAME_SIZE); at < end; at++) {
        if (head[at] != 0 && (at < TAR_NAME_SIZE || strchr(" 01234567", head[at]) == NULL)) {
            return false;
        }
    }
    return true;
}

static bool has_binary_cpio_magic(const uint8_t *head, size_t length)
{
    return starts_with(head, length, "\xc7\x71") || starts_with(head, length, "\x71\xc7");
}

/* The size of the cpio header in ASCII with which `head` agrees as far as both go, or 0. Text can
 * start with its magic number, so the rest must be digits too. */
static size_t cpio_header_size(const uint8_t *head, size_t length)
{
    const size_t size = starts_with(head, length, "070707") ? CPIO_OLD_HEADER
                        : starts_with(head, length, "070701") || starts_with(head, length, "070702")
                            ? CPIO_NEW_HEADER
                            : 0;
    for (size_t at = 0; at < min_size(size, length); at++) {
        if (!isxdigit(head[at])) {
            return 0;
        }
    }
    return size;
}

static bool is_cpio(const uint8_t *head, size_t length)
{
    if (has_binary_cpio_magic(head, length)) {
        return length >= CPIO_BINARY_HEADER && memchr(head + 20, 0, 2) != NULL; /* a short name */
    }
    const size_t size = cpio_header_size(head, length);
    return size > 0 && length > size && memchr(head + size, 0, length - size) != NULL;
}

static bool may_be_cpio(const uint8_t *head, size_t length)
{
    if (has_binary_cpio_magic(head, length) || may_start_with(head, length, "\xc7\x71")) {
        return length < CPIO_BINARY_HEADER;
    }
    return may_start_with(head, length, "070707") ||
           (cpio_header_size(head, length) > 0 && memchr(head, '\n', length) == NULL);
}

static bool is_iso(const uint8_t *head, size_t length)
{
    enum { FIRST_DESCRIPTOR = 32768 };
    return length > FIRST_DESCRIPTOR &&
           starts_with(head + FIRST_DESCRIPTOR, length - FIRST_DESCRIPTOR, "\1CD001\1");
}

enum archive_format archive_detect(const uint8_t *head, size_t length)
{
    if (is_tar(head, length)) {
        return ARCHIVE_IS_TAR;
    }
    for (size_t i = 0; length > 0 && i < LENGTH_OF(MAGICS); i++) {
        if (head[0] == (uint8_t)MAGICS[i].magic[0] && starts_with(head, length, MAGICS[i].magic)) {
            return MAGICS[i].format;
        }
    }
    return is_cpio(head, length)  ? ARCHIVE_IS_CPIO
           : is_iso(head, length) ? ARCHIVE_UNSUPPORTED
                                  : NO_ARCHIVE;
}

bool archive_is_undecided(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length == 0 || may_start_with(head, length, MAGICS[i].magic)) {
            return true;
        }
    }
    return may_be_tar(head, length) || may_be_cpio(head, length);
}

/* The record that ends the index states the length of the comment, which is all that follows it. */
bool archive_ends_in_zip(const uint8_t *tail, size_t length)
{
    enum { RECORD_SIZE = ZIP_TAIL_SIZE - UINT16_MAX };
    const size_t first = length - min_size(length, ZIP_TAIL_SIZE);
    for (size_t end = length; end > first;) {
        const uint8_t *last = find_last_byte(tail + first, '\6', end - first);
        end = last != NULL ? (size_t)(last - tail) : first;
        const size_t at = end - min_size(end, 3);
        if (length - at >= RECORD_SIZE && starts_with(tail + at, RECORD_SIZE, "PK\5\6") &&
            tail[at + 20] + 256U * tail[at + 21] == length - at - RECORD_SIZE) {
            return true;
        }
    }
    return false;
}
