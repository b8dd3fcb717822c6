/* Recognising an archive by its first bytes, or a zip by its last. */
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include <kmpgrep/kmp.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "input/archive/archive.h"

enum { TAR_NAME_SIZE = 100, TAR_CHECKSUM = 148, TAR_CHECKSUM_END = 156 };
enum { CPIO_BINARY_HEADER = 26, CPIO_OLD_HEADER = 76, CPIO_NEW_HEADER = 110 };

enum { ISO_DESCRIPTOR = 32768, ZIP_END_SIZE = ZIP_TAIL_SIZE - UINT16_MAX };

#define ISO_MAGIC  "\1CD001\1"
#define ZIP_MEMBER "PK\3\4"

#define MAGIC(bytes, format)                                                                       \
    {                                                                                              \
        bytes, sizeof(bytes) - 1, format                                                           \
    }

static const struct {
    const char *bytes;
    size_t length;
    enum archive_format format;
} MAGICS[] = {
    MAGIC(ZIP_MEMBER, ARCHIVE_IS_ZIP),         MAGIC("PK\5\6", ARCHIVE_IS_ZIP),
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

/* The oldest tar has no magic number, so this goes by the checksum that every header has: in octal,
 * of all its bytes, with spaces in the checksum's own place. Some writers took bytes as signed. */
static bool is_tar(const uint8_t *head, size_t length)
{
    enum { NAME_END = TAR_NAME_SIZE - 1 };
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

/* A name alone is like any text, so this goes by the NULs that pad it, and the mode in octal. */
static bool may_be_tar(const uint8_t *head, size_t length)
{
    enum { MODE_END = TAR_NAME_SIZE + 8 };
    const size_t end = min_size(length, MODE_END);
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
    return length > ISO_DESCRIPTOR &&
           starts_with(head + ISO_DESCRIPTOR, length - ISO_DESCRIPTOR, ISO_MAGIC);
}

/* Unless it can be booted, an image begins with zeros. */
static bool may_be_iso(const uint8_t *head, size_t length)
{
    return length < ISO_DESCRIPTOR + strlen(ISO_MAGIC) && head[0] == 0 &&
           memcmp(head, head + 1, min_size(length, ISO_DESCRIPTOR) - 1) == 0;
}

enum archive_format archive_detect(const uint8_t *head, size_t length)
{
    if (is_tar(head, length)) {
        return ARCHIVE_IS_TAR;
    }
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length >= MAGICS[i].length && head[0] == (uint8_t)MAGICS[i].bytes[0] &&
            memcmp(head, MAGICS[i].bytes, MAGICS[i].length) == 0) {
            return MAGICS[i].format;
        }
    }
    return is_cpio(head, length)                 ? ARCHIVE_IS_CPIO
           : is_iso(head, length)                ? ARCHIVE_IS_ISO
           : zip_script_length(head, length) > 0 ? ARCHIVE_IS_ZIP
                                                 : NO_ARCHIVE;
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

/* The first NUL is in the header of the first member: in the version that it needs, or its flags.
 */
size_t zip_script_length(const uint8_t *head, size_t length)
{
    enum { HEADER_START = 10 };
    const uint8_t *nul = starts_with(head, length, "#!") ? memchr(head, 0, length) : NULL;
    const size_t end = nul != NULL ? (size_t)(nul - head) : 0;
    const size_t from = end - min_size(end, HEADER_START);
    const uint8_t *zip = end > 0 ? kmp_memmem(head + from, end - from, ZIP_MEMBER, 4) : NULL;
    return zip != NULL ? (size_t)(zip - head) : 0;
}

/* That record states the length of the comment, which only zeros may follow. */
const uint8_t *zip_find_end(const uint8_t *tail, size_t length)
{
    const size_t first = length - min_size(length, ZIP_TAIL_SIZE);
    size_t unpadded = length;
    while (unpadded > first && tail[unpadded - 1] == 0) {
        unpadded--;
    }
    for (size_t end = length; end > first;) {
        const uint8_t *last = find_last_byte(tail + first, '\6', end - first);
        end = last != NULL ? (size_t)(last - tail) : first;
        const size_t at = end - min_size(end, 3);
        if (length - at >= ZIP_END_SIZE && starts_with(tail + at, ZIP_END_SIZE, "PK\5\6")) {
            const size_t stated = at + ZIP_END_SIZE + tail[at + 20] + 256 * (size_t)tail[at + 21];
            if (unpadded <= stated && stated <= length) {
                return tail + at;
            }
        }
    }
    return NULL;
}

/* The offsets in the index may count from the start of the file, or from that of the zip. */
uint64_t zip_prefix_length(struct file_part file, kmp_bytes tail)
{
    enum { INDEX_SIZE_AT = 12, ENTRY_SIZE = 46 };
    const uint8_t *end = zip_find_end(tail.data, tail.length);
    if (end == NULL) {
        return 0;
    }
    const uint64_t end_at = file.size - (uint64_t)((const uint8_t *)tail.data + tail.length - end);
    const uint64_t index_size = load_u64(end + INDEX_SIZE_AT) & UINT32_MAX;
    const uint64_t stated_index = load_u64(end + INDEX_SIZE_AT) >> 32;
    uint8_t entry[ENTRY_SIZE];
    if (index_size + stated_index > end_at ||
        file_part_read(file, entry, ENTRY_SIZE, end_at - index_size) != ENTRY_SIZE) {
        return 0;
    }
    const uint64_t stated_member = load_u64(entry + ENTRY_SIZE - sizeof(uint64_t)) >> 32;
    const uint64_t member = end_at - index_size - stated_index + stated_member;
    const bool is_read = file_part_read(file, entry, 4, member) == 4;
    return is_read && starts_with(entry, 4, ZIP_MEMBER) ? member : 0;
}
