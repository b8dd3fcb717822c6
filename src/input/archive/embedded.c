#include "input/archive/embedded.h"

#include <assert.h>

#include <kmpgrep/kmp.h>

#include "input/archive/zip.h"

static_assert((int)EMBEDDED_PROBE_SIZE >= (int)ZIP_PROBE_SIZE, "it must be enough for a zip");

/* The magic number of 7z, and the major version. */
static const uint8_t START_OF_7Z[] = {'7', 'z', 0xbc, 0xaf, 0x27, 0x1c, 0};

bool embedded_is_likely(kmp_bytes head, kmp_bytes tail)
{
    /* A script, ELF, a program for Windows, and Mach-O of 32 bits, of 64 and of both. */
    static const char *const PROGRAMS[] = {
        "#!", "\177ELF", "MZ", "\xce\xfa\xed\xfe", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"};
    for (size_t i = 0; i < LENGTH_OF(PROGRAMS); i++) {
        const size_t length = strlen(PROGRAMS[i]);
        if (head.length >= length && memcmp(head.data, PROGRAMS[i], length) == 0) {
            return true;
        }
    }
    return zip_find_end(tail) != NULL;
}

/* A self-extractor's own code holds the magic number too, so the fields after it must make sense:
 * the minor version, a checksum, and the place and size of the index. */
static bool is_likely_7z(const uint8_t *header, size_t length)
{
    enum { MINOR_AT = 7, CHECKSUM_AT = 8, INDEX_OFFSET_AT = 12, INDEX_SIZE_AT = 20, SIZE = 32 };
    if (length < SIZE) {
        return false;
    }
    const uint64_t index_size = load_u64(header + INDEX_SIZE_AT);
    return header[MINOR_AT] >= 2 && header[MINOR_AT] <= 4 &&
           (load_u64(header + CHECKSUM_AT) & UINT32_MAX) != 0 &&
           load_u64(header + INDEX_OFFSET_AT) >> 40 == 0 && index_size > 0 &&
           index_size <= UINT32_MAX;
}

/* The offset of the first likely 7z, or `length`. */
static size_t find_7z(const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length; at += sizeof START_OF_7Z) {
        const uint8_t *magic = kmp_memmem(bytes + at, length - at, START_OF_7Z, sizeof START_OF_7Z);
        if (magic == NULL) {
            break;
        }
        at = (size_t)(magic - bytes);
        if (is_likely_7z(magic, length - at)) {
            return at;
        }
    }
    return length;
}

struct embedded embedded_find(kmp_bytes bytes)
{
    const size_t zip = zip_find_member(bytes.data, bytes.length);
    const size_t seven = find_7z(bytes.data, min_size(bytes.length, zip + EMBEDDED_PROBE_SIZE));
    if (seven < zip) {
        return (struct embedded){ARCHIVE_IS_7Z, seven};
    }
    return zip < bytes.length ? (struct embedded){ARCHIVE_IS_ZIP, zip} : (struct embedded){0};
}

/* Whether the bytes agree with a magic number as far as both go. */
static bool may_start_archive(const uint8_t *bytes, size_t length)
{
    return memcmp(bytes, ZIP_MEMBER, min_size(length, ZIP_MAGIC_SIZE)) == 0 ||
           memcmp(bytes, START_OF_7Z, min_size(length, sizeof START_OF_7Z)) == 0;
}

size_t embedded_clear_length(kmp_bytes bytes)
{
    const uint8_t *data = bytes.data;
    size_t at = bytes.length - min_size(bytes.length, EMBEDDED_PROBE_SIZE - 1);
    while (at < bytes.length && !may_start_archive(data + at, bytes.length - at)) {
        at++;
    }
    return at;
}

struct embedded embedded_find_in_file(struct file_part file)
{
    uint8_t block[32 * 1024];
    for (uint64_t offset = 0; offset < file.size; offset += sizeof block - EMBEDDED_PROBE_SIZE) {
        const size_t length = bytes_read(file_part_read(file, block, sizeof block, offset));
        const struct embedded found = embedded_find((kmp_bytes){block, length});
        if (found.format != NO_ARCHIVE) {
            return (struct embedded){found.format, offset + found.offset};
        }
        if (length < sizeof block) {
            break;
        }
    }
    return (struct embedded){0};
}
