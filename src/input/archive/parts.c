#include "input/archive/parts.h"

#include <inttypes.h>
#include <stdio.h>

#include "input/archive/embedded.h"
#include "input/archive/zip.h"
#include "input/compress/compression.h"

/* The next loose bytes, up to `most`. There are none at their end. */
static kmp_bytes peek_loose(struct parts *parts, size_t most)
{
    struct archive_bytes *bytes = &parts->bytes;
    if (parts->loose == LOOSE_PREFIX) {
        most = size_up_to(bytes->input.prefix - archive_bytes_tell(bytes), most);
    }
    if (parts->loose != LOOSE_UNTIL_ZIP) {
        const kmp_bytes next = archive_bytes_peek(bytes, min_size(most, 1));
        return (kmp_bytes){next.data, min_size(next.length, most)};
    }
    /* Unless the input ends, the last bytes wait, since a header may start among them. */
    const kmp_bytes next = archive_bytes_peek(bytes, ZIP_PROBE_SIZE + 1);
    const size_t held = next.length > ZIP_PROBE_SIZE ? ZIP_PROBE_SIZE : 0;
    const size_t length = min_size(next.length - held, most);
    const size_t header =
        zip_find_member(next.data, min_size(next.length, length + ZIP_PROBE_SIZE));
    return (kmp_bytes){next.data, min_size(length, header)};
}

static ssize_t read_loose(struct reader *reader, uint8_t *out, size_t capacity)
{
    struct parts *parts = (struct parts *)reader;
    const kmp_bytes next = peek_loose(parts, capacity);
    if (next.length == 0 && parts->bytes.error != NULL) {
        return reader_fail(reader, parts->bytes.error);
    }
    memcpy(out, next.data, next.length);
    archive_bytes_take(&parts->bytes, next.length);
    return (ssize_t)next.length;
}

void parts_init(struct parts *parts, const struct archive_input *input)
{
    memset(parts, 0, offsetof(struct parts, bytes));
    parts->loose_reader.read = read_loose;
    archive_bytes_init(&parts->bytes, input);
    if (input->format == ARCHIVE_IS_ZIP && input->file.fd >= 0) {
        parts->has_index = zip_index_find(&parts->bytes, &parts->indexed);
        archive_bytes_seek(&parts->bytes, 0);
    }
    if (parts->has_index) {
        parts->bytes.input.prefix = min_u64(input->prefix, parts->indexed.first_member);
    }
}

/* Skips zeros, and says whether anything follows them. */
static bool skip_padding(struct archive_bytes *bytes)
{
    for (kmp_bytes next; (next = archive_bytes_peek(bytes, 1)).length > 0;) {
        size_t zeros = 0;
        while (zeros < next.length && ((const uint8_t *)next.data)[zeros] == 0) {
            zeros++;
        }
        archive_bytes_take(bytes, zeros);
        if (zeros < next.length) {
            return true;
        }
    }
    return false;
}

/* No more than a block is judged, so that the result does not depend on the sizes of reads. */
static kmp_bytes peek_block(struct archive_bytes *bytes)
{
    const kmp_bytes next = archive_bytes_peek(bytes, TAR_BLOCK_SIZE);
    return (kmp_bytes){next.data, min_size(next.length, TAR_BLOCK_SIZE)};
}

static bool is_same_format_next(struct archive_bytes *bytes)
{
    const kmp_bytes next = peek_block(bytes);
    return archive_detect(next.data, next.length) == bytes->input.format &&
           zip_script_length(next.data, next.length) == 0;
}

/* Whether an archive of any format comes next, or compressed data. */
static bool is_packed_next(struct archive_bytes *bytes)
{
    const kmp_bytes next = peek_block(bytes);
    return archive_detect(next.data, next.length) != NO_ARCHIVE ||
           compression_detect(next.data, next.length) != NULL;
}

/* A zip is read by an index only if that starts with the member that comes next. Otherwise the
 * index belongs to a later zip, or to one that is stored in this one. */
static enum part_kind begin_archive(struct parts *parts)
{
    const struct archive_input *input = &parts->bytes.input;
    const uint64_t offset = archive_bytes_tell(&parts->bytes);
    const uint64_t first = parts->indexed.first_member;
    /* A zip that could have been split has one more magic number before its first member. */
    const bool is_indexed = parts->has_index && first >= offset && first - offset <= ZIP_MAGIC_SIZE;
    if (is_indexed) {
        parts->start = parts->indexed.origin;
        parts->end = parts->indexed.end;
    } else {
        parts->start = offset;
        parts->end = input->file.fd >= 0 ? input->file.size : UINT64_MAX;
    }
    parts->can_seek = is_indexed || (input->file.fd >= 0 && input->format != ARCHIVE_IS_ZIP);
    if (input->format != ARCHIVE_IS_CPIO) {
        parts->name[0] = '\0';
    }
    archive_bytes_seek(&parts->bytes, parts->start);
    return PART_ARCHIVE;
}

/* What follows a cpio archive is a member like any other. Other loose bytes have no path, and so
 * are listed only if they match. */
static enum part_kind begin_loose(struct parts *parts, enum loose_end end,
                                  struct archive_member *member)
{
    const char *name = end != LOOSE_PREFIX ? parts->name : NULL;
    *member = (struct archive_member){.size = UINT64_MAX, .reader = &parts->loose_reader};
    if (parts->bytes.input.format == ARCHIVE_IS_CPIO) {
        member->path = name;
    } else {
        member->part = name;
    }
    parts->loose = end;
    return PART_LOOSE;
}

/* Skips the loose bytes that the search has left unread. */
static void end_loose(struct parts *parts)
{
    for (kmp_bytes next; (next = peek_loose(parts, ARCHIVE_READ_SIZE)).length > 0;) {
        archive_bytes_take(&parts->bytes, next.length);
    }
    parts->loose = LOOSE_NONE;
}

enum part_kind parts_next(struct parts *parts, struct archive_member *member)
{
    struct archive_bytes *bytes = &parts->bytes;
    const enum loose_end loose = parts->loose;
    if (!parts->has_begun) {
        parts->has_begun = true;
        return bytes->input.prefix > 0 ? begin_loose(parts, LOOSE_PREFIX, member)
                                       : begin_archive(parts);
    }
    if (parts->has_ended || loose == LOOSE_REST) {
        return PART_NONE;
    }
    if (loose != LOOSE_NONE) {
        end_loose(parts);
    }
    if (loose == LOOSE_PREFIX) {
        return begin_archive(parts);
    }
    if (!skip_padding(bytes)) {
        return PART_NONE;
    }
    snprintf(parts->name, sizeof parts->name, "+%" PRIu64,
             bytes->input.base + archive_bytes_tell(bytes));
    if (is_same_format_next(bytes) || loose == LOOSE_UNTIL_ZIP) {
        return begin_archive(parts);
    }
    const bool may_hold_zip = bytes->input.format == ARCHIVE_IS_ZIP && !is_packed_next(bytes);
    return begin_loose(parts, may_hold_zip ? LOOSE_UNTIL_ZIP : LOOSE_REST, member);
}

/* What the bytes that follow an archive, and are not searched, hold. */
enum remainder { HOLDS_NOTHING, HOLDS_SAME_FORMAT, HOLDS_ARCHIVE };

/* Reads the input from `block` on, up to its end or to a block that starts an archive of its own
 * format. A zip or a 7z is noticed anywhere, and any other archive at the start of a block. */
static enum remainder skip_remainder(struct archive_bytes *bytes, uint64_t block)
{
    enum remainder found = HOLDS_NOTHING;
    for (uint64_t first = block;; block += TAR_BLOCK_SIZE) {
        archive_bytes_seek(bytes, block);
        const kmp_bytes next = peek_block(bytes);
        if (next.length == 0) {
            return found;
        }
        if (is_same_format_next(bytes)) {
            return HOLDS_SAME_FORMAT;
        }
        /* The buffer still has the end of the last block, in which a header may begin. */
        const size_t behind = block > first ? EMBEDDED_PROBE_SIZE : 0;
        const kmp_bytes joined = {(const uint8_t *)next.data - behind, behind + next.length};
        if (archive_detect(next.data, next.length) != NO_ARCHIVE ||
            embedded_find(joined).format != NO_ARCHIVE) {
            found = HOLDS_ARCHIVE;
        }
    }
}

static enum member_status report_remainder(enum remainder remainder, const char **reason)
{
    if (remainder == HOLDS_NOTHING) {
        return MEMBER_END;
    }
    *reason = "another archive lies beyond the members of this one, and was not searched";
    return MEMBER_DOUBTFUL;
}

/* Two blocks of zeros end a tar. Another archive may follow, or anything else, such as a signature.
 * But if there are fewer zeros, or a header comes later, the zeros have overwritten a header. */
static enum member_status end_tar(struct archive_bytes *bytes, uint64_t zeros_start,
                                  const char **reason)
{
    if (!skip_padding(bytes) || is_same_format_next(bytes)) {
        return MEMBER_END;
    }
    const uint64_t zeros = archive_bytes_tell(bytes) - zeros_start;
    const bool has_two_blocks = zeros >= 2 * (uint64_t)TAR_BLOCK_SIZE;
    if (has_two_blocks && is_packed_next(bytes)) {
        return MEMBER_END;
    }
    const enum remainder remainder =
        skip_remainder(bytes, zeros_start + zeros - zeros % TAR_BLOCK_SIZE);
    if (remainder == HOLDS_SAME_FORMAT || !has_two_blocks) {
        *reason = "a header is zeroed";
        return MEMBER_DAMAGED;
    }
    return report_remainder(remainder, reason);
}

/* An iso has no mark at its end, and may have unused space or a partition after its last file. */
static enum member_status end_iso(struct parts *parts, const char **reason)
{
    const uint64_t used = archive_bytes_tell(&parts->bytes) - parts->start;
    const uint64_t blocks = (used + TAR_BLOCK_SIZE - 1) / TAR_BLOCK_SIZE;
    parts->has_ended = true;
    return report_remainder(skip_remainder(&parts->bytes, parts->start + blocks * TAR_BLOCK_SIZE),
                            reason);
}

/* This and the next three return NULL, or what is damaged. */
static const char *end_zip(struct parts *parts, uint64_t members)
{
    uint64_t listed = 0;
    if (parts->can_seek) {
        listed = parts->indexed.count;
        archive_bytes_seek(&parts->bytes, parts->indexed.comment_end);
    } else if (!zip_index_skip(&parts->bytes, &listed)) {
        return "its index is cut short, or malformed";
    }
    return listed > members ? "its index lists members that were not found" : NULL;
}

/* The first header of a 7z states where its index lies, and that is its last part. A writer fills
 * that header in last of all, and libarchive takes a blank one for that of an empty archive. */
static const char *end_7z(struct parts *parts)
{
    enum { CHECKSUM_AT = 8, INDEX_OFFSET_AT = 12, INDEX_SIZE_AT = 20, HEADER_SIZE = 32 };
    archive_bytes_seek(&parts->bytes, parts->start);
    const kmp_bytes next = archive_bytes_peek(&parts->bytes, HEADER_SIZE);
    const uint8_t *header = next.data;
    if (next.length < HEADER_SIZE) {
        return "it is cut short";
    }
    const uint64_t offset = min_u64(load_u64(header + INDEX_OFFSET_AT), parts->end);
    const uint64_t size = min_u64(load_u64(header + INDEX_SIZE_AT), parts->end);
    if (size == 0 && (offset > 0 || load_u64(header + CHECKSUM_AT) == 0)) {
        parts->has_ended = true;
        return "it has no index, so its writing may have been interrupted";
    }
    const uint64_t end = parts->start + HEADER_SIZE + offset + size;
    archive_bytes_seek(&parts->bytes, min_u64(end, parts->end));
    return end > parts->end ? "it is cut short" : NULL;
}

/* libarchive skips from a damaged header to the next sound one, and says so unless that is the
 * trailer. Such a skip shows only in how much was read for the trailer. */
static const char *end_cpio(struct archive_end end)
{
    enum { LONGEST_TRAILER = 128 };
    return end.used - end.last_header > LONGEST_TRAILER ? "a header is malformed" : NULL;
}

static const char *end_other(struct parts *parts, struct archive_end end)
{
    struct archive_bytes *bytes = &parts->bytes;
    switch (bytes->input.format) {
    case ARCHIVE_IS_ZIP:
        return end_zip(parts, end.members);
    case ARCHIVE_IS_7Z:
        return end_7z(parts);
    case ARCHIVE_IS_CPIO:
        return end_cpio(end);
    case ARCHIVE_IS_AR: /* libarchive takes a part of a header for the end */
        parts->has_ended = true;
        return skip_padding(bytes) ? "it is cut short in a header" : NULL;
    default: /* a stream is read to its end, since a checksum may follow the archive */
        parts->has_ended = true;
        archive_bytes_seek(bytes, UINT64_MAX);
        return NULL;
    }
}

enum member_status parts_end_archive(struct parts *parts, struct archive_end end,
                                     const char **reason)
{
    archive_bytes_seek(&parts->bytes, parts->start + end.used);
    if (parts->bytes.input.format == ARCHIVE_IS_TAR && end.used == end.last_header) {
        *reason = "this tar lacks the zeros that end one, so it may be truncated";
        return MEMBER_DOUBTFUL;
    }
    if (parts->bytes.input.format == ARCHIVE_IS_TAR) {
        return end_tar(&parts->bytes, parts->start + end.last_header, reason);
    }
    if (parts->bytes.input.format == ARCHIVE_IS_ISO) {
        return end_iso(parts, reason);
    }
    *reason = end_other(parts, end);
    return *reason != NULL ? MEMBER_DAMAGED : MEMBER_END;
}
