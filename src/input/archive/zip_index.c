#include "input/archive/zip_index.h"

#include "input/archive/zip.h"

/* These may stand between the entries and the end record. */
#define ZIP_SIGNATURE "PK\5\5"
#define ZIP64_END     "PK\6\6"
#define ZIP64_LOCATOR "PK\6\7"

enum { ZIP64_END_SIZE = 56, ZIP64_LOCATOR_SIZE = 20 };

/* What a pass over an index has found. */
struct index_summary {
    uint64_t count;
    uint64_t least_offset; /* of a member, as the index states it */
    uint64_t end;          /* of the end record, without its comment */
};

static bool is_record(kmp_bytes next, const char *magic, size_t least_size)
{
    return next.length >= least_size && memcmp(next.data, magic, ZIP_MAGIC_SIZE) == 0;
}

/* The size of the record that `next` starts with, if that can come before the end record; or 0. */
static uint64_t record_size(kmp_bytes next)
{
    const uint8_t *record = next.data;
    if (is_record(next, ZIP_ENTRY, ZIP_ENTRY_SIZE)) {
        enum { NAME_SIZE_AT = 28, EXTRA_SIZE_AT = 30, COMMENT_SIZE_AT = 32 };
        return ZIP_ENTRY_SIZE + zip_number(record + NAME_SIZE_AT, 2) +
               zip_number(record + EXTRA_SIZE_AT, 2) + zip_number(record + COMMENT_SIZE_AT, 2);
    }
    if (is_record(next, ZIP_SIGNATURE, ZIP_MAGIC_SIZE + 2)) {
        return ZIP_MAGIC_SIZE + 2 + zip_number(record + ZIP_MAGIC_SIZE, 2);
    }
    if (is_record(next, ZIP64_END, ZIP64_END_SIZE)) { /* its size has 8 bytes, but 4 are enough */
        return ZIP_MAGIC_SIZE + 8 + zip_number(record + ZIP_MAGIC_SIZE, 4);
    }
    return is_record(next, ZIP64_LOCATOR, ZIP64_LOCATOR_SIZE) ? ZIP64_LOCATOR_SIZE : 0;
}

/* Moves past the index that starts at the next byte. Returns whether an end record closes it. */
static bool pass_index(struct archive_bytes *bytes, struct index_summary *summary)
{
    enum { MEMBER_OFFSET_AT = 42, COMMENT_SIZE_AT = 20 };
    *summary = (struct index_summary){.least_offset = UINT32_MAX};
    kmp_bytes next = archive_bytes_peek(bytes, ZIP64_END_SIZE);
    for (uint64_t size; (size = record_size(next)) > 0;) {
        if (is_record(next, ZIP_ENTRY, ZIP_ENTRY_SIZE)) {
            const uint64_t offset = zip_number((const uint8_t *)next.data + MEMBER_OFFSET_AT, 4);
            summary->least_offset = min_u64(summary->least_offset, offset);
            summary->count++;
        }
        archive_bytes_seek(bytes, archive_bytes_tell(bytes) + size);
        next = archive_bytes_peek(bytes, ZIP64_END_SIZE);
    }
    if (!is_record(next, ZIP_END, ZIP_END_SIZE)) {
        /* If the input ends inside a record, skip that, or it could be taken for a new zip. */
        archive_bytes_take(bytes, next.length < ZIP64_END_SIZE ? next.length : 0);
        return false;
    }
    summary->end = archive_bytes_tell(bytes) + ZIP_END_SIZE;
    archive_bytes_seek(bytes,
                       summary->end + zip_number((const uint8_t *)next.data + COMMENT_SIZE_AT, 2));
    return true;
}

/* Where an index ends, and what the record after it states of it. */
struct index_place {
    uint64_t end;
    uint64_t size;
    uint64_t stated_start;
    uint64_t stated_count; /* of its entries */
};

/* `record` is the end record, which is at `offset`. That of Zip64 overrules it. */
static struct index_place read_place(struct archive_bytes *bytes, const uint8_t *record,
                                     uint64_t offset)
{
    enum { COUNT_AT = 10, SIZE_AT = 12, START_AT = 16 };
    enum { COUNT64_AT = 32, SIZE64_AT = 40, START64_AT = 48 };
    const uint64_t offset64 = offset - min_u64(offset, ZIP64_END_SIZE + ZIP64_LOCATOR_SIZE);
    archive_bytes_seek(bytes, offset64);
    const kmp_bytes next = archive_bytes_peek(bytes, ZIP64_END_SIZE);
    if (is_record(next, ZIP64_END, ZIP64_END_SIZE)) {
        const uint8_t *record64 = next.data;
        return (struct index_place){offset64, zip_number(record64 + SIZE64_AT, 8),
                                    zip_number(record64 + START64_AT, 8),
                                    zip_number(record64 + COUNT64_AT, 8)};
    }
    return (struct index_place){offset, zip_number(record + SIZE_AT, 4),
                                zip_number(record + START_AT, 4), zip_number(record + COUNT_AT, 2)};
}

bool zip_index_find(struct archive_bytes *bytes, struct indexed_zip *zip)
{
    const kmp_bytes tail = bytes->input.tail;
    const uint8_t *record = zip_find_end(tail);
    if (record == NULL) {
        return false;
    }
    const uint64_t offset =
        bytes->input.file.size - (uint64_t)((const uint8_t *)tail.data + tail.length - record);
    const struct index_place place = read_place(bytes, record, offset);
    if (place.size > place.end || place.stated_start > place.end - place.size) {
        return false;
    }
    struct index_summary summary;
    archive_bytes_seek(bytes, place.end - place.size);
    if (!pass_index(bytes, &summary) || summary.end != offset + ZIP_END_SIZE) {
        return false;
    }
    /* An entry whose size is damaged may swallow the next one. The stated count can be too low in a
     * sound zip, since it has only 16 bits. */
    if (summary.count < place.stated_count && place.stated_count != UINT16_MAX) {
        return false;
    }
    /* Zip64 may state every offset elsewhere. The first is then taken to be 0. */
    const uint64_t least = summary.least_offset < UINT32_MAX ? summary.least_offset : 0;
    const uint64_t origin = place.end - place.size - place.stated_start;
    *zip = (struct indexed_zip){.origin = origin,
                                .first_member = origin + least,
                                .end = summary.end,
                                .comment_end = archive_bytes_tell(bytes),
                                .count = summary.count};
    return summary.count > 0 && least < place.stated_start;
}

static bool starts_index(kmp_bytes next)
{
    return is_record(next, ZIP_ENTRY, ZIP_MAGIC_SIZE) || is_record(next, ZIP_END, ZIP_MAGIC_SIZE) ||
           is_record(next, ZIP64_END, ZIP_MAGIC_SIZE);
}

/* Other bytes may come first, such as the signatures of an Android package. */
bool zip_index_skip(struct archive_bytes *bytes, uint64_t *count)
{
    kmp_bytes next = archive_bytes_peek(bytes, ZIP_MAGIC_SIZE);
    while (next.length > 0 && !starts_index(next)) {
        archive_bytes_take(bytes, 1);
        next = archive_bytes_peek(bytes, ZIP_MAGIC_SIZE);
    }
    struct index_summary summary;
    const bool is_whole = pass_index(bytes, &summary);
    *count = summary.count;
    return is_whole;
}
