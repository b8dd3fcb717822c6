#include "input/archive/zip.h"

#include <kmpgrep/kmp.h>

#include "base/platform.h"

/* Offsets in the header of a member. */
enum { VERSION_AT = 4, METHOD_AT = 8, NAME_SIZE_AT = 26, EXTRA_SIZE_AT = 28, NAME_AT = 30 };

/* Offsets in the end record. */
enum { DISKS_AT = 4, COUNT_HERE_AT = 8, COUNT_AT = 10, INDEX_SIZE_AT = 12, COMMENT_SIZE_AT = 20 };

static bool is_known_method(uint64_t method)
{
    return method <= 20 || (method >= 93 && method <= 99);
}

/* Programs that read zips hold the magic number too, so the fields after it must make sense. */
static bool is_likely_member(const uint8_t *header, size_t length)
{
    enum { LATEST_VERSION = 63, LONGEST_NAME = 4096 };
    if (length < NAME_AT) {
        return false;
    }
    const size_t name_size = (size_t)zip_number(header + NAME_SIZE_AT, 2);
    const size_t end = min_size(NAME_AT + name_size, ZIP_PROBE_SIZE);
    if (header[VERSION_AT] > LATEST_VERSION || name_size == 0 || name_size > LONGEST_NAME ||
        !is_known_method(zip_number(header + METHOD_AT, 2)) || length < end) {
        return false;
    }
    for (size_t at = NAME_AT; at < end; at++) {
        if (header[at] < ' ') {
            return false;
        }
    }
    return true;
}

size_t zip_find_member(const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length; at += ZIP_MAGIC_SIZE) {
        const uint8_t *magic = kmp_memmem(bytes + at, length - at, ZIP_MEMBER, ZIP_MAGIC_SIZE);
        if (magic == NULL) {
            break;
        }
        at = (size_t)(magic - bytes);
        if (is_likely_member(magic, length - at)) {
            return at;
        }
    }
    return length;
}

kmp_bytes zip_name_at_end(kmp_bytes bytes)
{
    const uint8_t *end = (const uint8_t *)bytes.data + bytes.length;
    for (size_t size = NAME_AT; size <= bytes.length; size++) {
        const uint8_t *header = end - size;
        const size_t name_size = (size_t)zip_number(header + NAME_SIZE_AT, 2);
        if (memcmp(header, ZIP_MEMBER, ZIP_MAGIC_SIZE) == 0 &&
            NAME_AT + name_size + zip_number(header + EXTRA_SIZE_AT, 2) == size) {
            return (kmp_bytes){header + NAME_AT, name_size};
        }
    }
    return NO_BYTES;
}

static bool starts_with(kmp_bytes head, const char *magic)
{
    return head.length >= strlen(magic) && memcmp(head.data, magic, strlen(magic)) == 0;
}

/* A script has no NUL, and the header of the first member has one among its first ten bytes. */
size_t zip_script_length(const uint8_t *head, size_t length)
{
    enum { HEADER_START = 10 };
    const bool is_script = starts_with((kmp_bytes){head, length}, "#!");
    const uint8_t *nul = is_script ? memchr(head, 0, length) : NULL;
    if (nul == NULL) {
        return 0;
    }
    const size_t end = (size_t)(nul - head);
    const size_t from = end - min_size(end, HEADER_START);
    const uint8_t *zip = kmp_memmem(head + from, end - from, ZIP_MEMBER, ZIP_MAGIC_SIZE);
    return zip != NULL ? (size_t)(zip - head) : 0;
}

/* The last magic number of an end record that starts before `limit` and near enough to the end of
 * `tail`, with room for the record; or NULL. `limit` is NULL for no limit. */
static const uint8_t *previous_end(kmp_bytes tail, const uint8_t *limit)
{
    enum { LAST = ZIP_MAGIC_SIZE - 1 };
    if (tail.length < ZIP_END_SIZE) {
        return NULL;
    }
    const uint8_t *end = (const uint8_t *)tail.data + tail.length;
    const uint8_t *first = end - min_size(tail.length, ZIP_TAIL_SIZE);
    limit = limit != NULL ? limit : end - ZIP_END_SIZE + 1;
    while (limit > first) {
        const uint8_t *last = find_last_byte(first + LAST, ZIP_END[LAST], (size_t)(limit - first));
        if (last == NULL) {
            break;
        }
        limit = last - LAST;
        if (memcmp(limit, ZIP_END, ZIP_MAGIC_SIZE) == 0) {
            return limit;
        }
    }
    return NULL;
}

bool zip_ends_input(kmp_bytes tail)
{
    const uint8_t *bytes = tail.data;
    const uint8_t *record = previous_end(tail, NULL);
    size_t unpadded = tail.length;
    while (record != NULL && bytes[unpadded - 1] == 0) {
        unpadded--;
    }
    for (; record != NULL; record = previous_end(tail, record)) {
        const uint64_t comment_end =
            (size_t)(record - bytes) + ZIP_END_SIZE + zip_number(record + COMMENT_SIZE_AT, 2);
        if (unpadded <= comment_end && comment_end <= tail.length) {
            return true;
        }
    }
    return false;
}

/* The zip is on one disk, has members, and its index has room for them. Zip64 may fill any of these
 * fields with ones. */
static bool is_likely_end(const uint8_t *record)
{
    const uint64_t disks = zip_number(record + DISKS_AT, 4);
    const uint64_t count = zip_number(record + COUNT_AT, 2);
    return (disks == 0 || disks == UINT32_MAX) && count > 0 &&
           count == zip_number(record + COUNT_HERE_AT, 2) &&
           (count == UINT16_MAX || zip_number(record + INDEX_SIZE_AT, 4) >= count * ZIP_ENTRY_SIZE);
}

const uint8_t *zip_find_end(kmp_bytes tail)
{
    const uint8_t *record = previous_end(tail, NULL);
    while (record != NULL && !is_likely_end(record)) {
        record = previous_end(tail, record);
    }
    return record;
}
