/* Recognising an archive by its first bytes. */
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "input/archive/archive.h"
#include "input/archive/zip.h"
#include "input/decode/encoding.h"

enum { TAR_NAME_SIZE = 100, TAR_CHECKSUM = 148, TAR_CHECKSUM_END = 156 };
enum { CPIO_BINARY_HEADER = 26, CPIO_OLD_HEADER = 76, CPIO_NEW_HEADER = 110 };

/* The descriptors of a disc image start here, one in each sector. */
enum { ISO_DESCRIPTOR = 32768, ISO_SECTOR_SIZE = 2048 };

#define ISO_MAGIC "\1CD001\1"

#define MAGIC(bytes, format)                                                                       \
    {                                                                                              \
        bytes, sizeof(bytes) - 1, format                                                           \
    }

static const struct {
    const char *bytes;
    size_t length;
    enum archive_format format;
} MAGICS[] = {
    MAGIC(ZIP_MEMBER, ARCHIVE_IS_ZIP),         MAGIC(ZIP_END, ARCHIVE_IS_ZIP),
    MAGIC("PK\7\10PK", ARCHIVE_IS_ZIP),        MAGIC("7z\xbc\xaf\x27\x1c", ARCHIVE_IS_7Z),
    MAGIC("!<arch>\n", ARCHIVE_IS_AR),         MAGIC("\xed\xab\xee\xdb", ARCHIVE_IS_RPM),
    MAGIC("Rar!\x1a\7", ARCHIVE_UNSUPPORTED),  MAGIC("MSCF\0\0\0\0", ARCHIVE_UNSUPPORTED), /* cab */
    MAGIC("MSWIM\0\0\0", ARCHIVE_UNSUPPORTED), MAGIC("xar!\0", ARCHIVE_UNSUPPORTED),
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

/* The oldest tar has no magic number, so this tests the checksum. That is the sum of the header's
 * bytes, in octal, with its own bytes counted as spaces. Some writers took bytes as signed. */
static bool is_tar(const uint8_t *head, size_t length)
{
    enum { NAME_END = TAR_NAME_SIZE - 1 };
    /* A header has a NUL between the end of its name and just after its checksum. Text has none,
     * and is ruled out without a sum. */
    if (length < TAR_BLOCK_SIZE ||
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
    for (size_t at = 0; stated > 0 && at < TAR_BLOCK_SIZE; at++) {
        sum += at >= TAR_CHECKSUM && at < TAR_CHECKSUM_END ? ' ' : head[at];
        high_bytes += head[at] >> 7;
    }
    return stated > 0 && (stated == sum || stated == sum - 256 * high_bytes);
}

/* Whether `head` has the magic number of POSIX's tar or of GNU's, and a mode or a checksum. A first
 * header that has that and a wrong checksum is damaged, and libarchive will not open it. */
static bool has_tar_magic(const uint8_t *head, size_t length)
{
    enum { MAGIC_AT = 257 };
    if (length < TAR_BLOCK_SIZE || !(isdigit(head[TAR_NAME_SIZE]) || isdigit(head[TAR_CHECKSUM]))) {
        return false;
    }
    return (memcmp(head + MAGIC_AT, "ustar\00000", 8) == 0 ||
            memcmp(head + MAGIC_AT, "ustar  ", 8) == 0);
}

/* Whether `head` is less than a block, and holds a name, the NULs that pad it, and then only octal
 * numbers, as far as it goes. */
static bool has_tar_fields(const uint8_t *head, size_t length)
{
    const size_t end = min_size(length, TAR_CHECKSUM_END);
    const uint8_t *nul = memchr(head, 0, end);
    if (length >= TAR_BLOCK_SIZE || nul == NULL || nul == head) {
        return false;
    }
    for (size_t at = min_size((size_t)(nul - head), TAR_NAME_SIZE); at < end; at++) {
        if (head[at] != 0 && (at < TAR_NAME_SIZE || strchr(" 01234567", head[at]) == NULL)) {
            return false;
        }
    }
    return true;
}

/* Whether `head` is a first header that is cut short after its checksum. */
static bool is_cut_tar(const uint8_t *head, size_t length)
{
    return length >= TAR_CHECKSUM_END && isdigit(head[TAR_CHECKSUM + 4]) &&
           has_tar_fields(head, length);
}

static bool may_be_tar(const uint8_t *head, size_t length)
{
    enum { MODE_END = TAR_NAME_SIZE + 8 };
    return length < TAR_BLOCK_SIZE && has_tar_fields(head, min_size(length, MODE_END));
}

static bool has_binary_cpio_magic(const uint8_t *head, size_t length)
{
    return starts_with(head, length, "\xc7\x71") || starts_with(head, length, "\x71\xc7");
}

/* The size of the cpio header in ASCII with which `head` agrees as far as both go, or 0. Text can
 * start with its magic number, so the rest must be digits too. */
static size_t cpio_header_size(const uint8_t *head, size_t length)
{
    size_t size = 0;
    if (starts_with(head, length, "070707")) {
        size = CPIO_OLD_HEADER;
    } else if (starts_with(head, length, "070701") || starts_with(head, length, "070702")) {
        size = CPIO_NEW_HEADER;
    }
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
        /* The length of the name has two bytes. In either order, one is 0 if the name is short. */
        enum { NAME_SIZE_AT = 20 };
        return length >= CPIO_BINARY_HEADER && memchr(head + NAME_SIZE_AT, 0, 2) != NULL;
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
    return length > ISO_DESCRIPTOR &&
           starts_with(head + ISO_DESCRIPTOR, length - ISO_DESCRIPTOR, ISO_MAGIC);
}

/* A whole boot sector ends in a mark. A part of one is machine code, with NULs and high bytes. */
static bool may_be_boot_sector(const uint8_t *head, size_t length)
{
    enum { MARK_AT = 510, SECTOR_SIZE = 512 };
    if (length >= SECTOR_SIZE) {
        return starts_with(head + MARK_AT, 2, "\x55\xaa");
    }
    return memchr(head, 0, length) != NULL && ascii_prefix(head, length) < length &&
           encoding_from_bom(head, length) == NULL && encoding_guess_wide(head, length) == NULL;
}

static bool ends_before_iso_magic(size_t length)
{
    return length < ISO_DESCRIPTOR + strlen(ISO_MAGIC);
}

/* Unless it can be booted, an image begins with zeros. */
static bool may_be_iso(const uint8_t *head, size_t length)
{
    return ends_before_iso_magic(length) && head[0] == 0 &&
           memcmp(head, head + 1, min_size(length, ISO_DESCRIPTOR) - 1) == 0;
}

/* UDF's descriptor comes after those of ISO 9660, if there are any. It has a type byte of 0, and
 * then the name NSR02 or NSR03. */
bool archive_has_udf(const uint8_t *head, size_t length)
{
    for (size_t at = ISO_DESCRIPTOR; at + 1 < length; at += ISO_SECTOR_SIZE) {
        if (head[at] == 0 && (starts_with(head + at + 1, length - at - 1, "NSR02\1") ||
                              starts_with(head + at + 1, length - at - 1, "NSR03\1"))) {
            return true;
        }
    }
    return false;
}

enum archive_format archive_detect(const uint8_t *head, size_t length)
{
    if (is_tar(head, length) || is_cut_tar(head, length)) {
        return ARCHIVE_IS_TAR;
    }
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length >= MAGICS[i].length && head[0] == (uint8_t)MAGICS[i].bytes[0] &&
            memcmp(head, MAGICS[i].bytes, MAGICS[i].length) == 0) {
            return MAGICS[i].format;
        }
    }
    if (is_cpio(head, length)) {
        return ARCHIVE_IS_CPIO;
    }
    if (is_iso(head, length)) {
        return ARCHIVE_IS_ISO;
    }
    /* An iso that follows another archive has lost its first zeros, which were taken for padding.
     */
    if (archive_has_udf(head, length) || starts_with(head, length, ISO_MAGIC) ||
        has_tar_magic(head, length)) {
        return ARCHIVE_UNSUPPORTED;
    }
    return zip_script_length(head, length) > 0 ? ARCHIVE_IS_ZIP : NO_ARCHIVE;
}

bool archive_is_undecided(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length == 0 ||
            (length < MAGICS[i].length && memcmp(head, MAGICS[i].bytes, length) == 0)) {
            return true;
        }
    }
    const bool may_be_script = may_start_with(head, length, "#!") ||
                               (starts_with(head, length, "#!") && memchr(head, 0, length) == NULL);
    return may_be_script || may_be_tar(head, length) || may_be_cpio(head, length) ||
           may_be_iso(head, length);
}

bool archive_may_show_later(const uint8_t *head, size_t length)
{
    const kmp_bytes bytes = {head, length};
    if (length < TAR_BLOCK_SIZE && !bytes_hold(bytes, 0) && !bytes_hold(bytes, '\n')) {
        return true;
    }
    return ends_before_iso_magic(length) && may_be_boot_sector(head, length);
}
