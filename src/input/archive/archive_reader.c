#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/platform.h"
#include "input/archive/archive_bytes.h"
#include "input/archive/libarchive.h"

#define ENUMERATOR(name, value) name = (value),
#define NAME(result, name, ...) #name,
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define POINTER(result, name, ...) result (*name)(__VA_ARGS__);

enum { LIBARCHIVE_CONSTANTS(ENUMERATOR) };

static const struct library ARCHIVE = {
    LIBRARY_ARCHIVE, "archive", SHARED_LIBRARY("archive", "13"), {LIBARCHIVE_FUNCTIONS(NAME)}};

/* What the next call of archive_reader_next does. */
enum stage { STAGE_PREFIX, STAGE_START, STAGE_MEMBERS, STAGE_END };

/* How far the data of a member has been read. It comes in blocks, which may have holes between
 * them.
 */
struct member_data {
    kmp_bytes block;
    uint64_t block_offset;
    uint64_t offset;
    uint64_t least_size; /* as its header states it, or 0 */
    int result;          /* of the call that gave the block */
};

/* An open archive. */
struct archive_reader {
    struct reader reader; /* of the current member */
    struct {
        LIBARCHIVE_FUNCTIONS(POINTER)
    } call;
    locale_t locale; /* in which libarchive gives names */
    enum stage stage;
    struct archive *archive; /* of the current part, if several archives follow each other */
    uint64_t start;          /* of that part */
    char part_name[sizeof "+18446744073709551615"];
    bool is_resyncing;               /* after a damaged header */
    struct archive_entry *postponed; /* it came with damage, which is reported first */
    bool is_encrypted;               /* the current member is */
    struct member_data data;
    uint64_t raw_end; /* of a member that is some of the archive's own bytes */
    struct archive_bytes bytes;
};

static ssize_t on_read(struct archive *archive, void *context, const void **data)
{
    (void)archive;
    struct archive_reader *self = context;
    const kmp_bytes next = archive_bytes_peek(&self->bytes, 1);
    archive_bytes_take(&self->bytes, next.length);
    *data = next.data;
    return next.length > 0 || self->bytes.error == NULL ? (ssize_t)next.length : ARCHIVE_FATAL;
}

static int64_t on_seek(struct archive *archive, void *context, int64_t offset, int whence)
{
    (void)archive;
    struct archive_reader *self = context;
    const uint64_t size = self->bytes.input.file.size;
    const uint64_t origin = whence == SEEK_SET   ? self->start
                            : whence == SEEK_CUR ? archive_bytes_tell(&self->bytes)
                                                 : size;
    const uint64_t target = origin + (uint64_t)offset;
    if (target > size || target < self->start) {
        return ARCHIVE_FATAL;
    }
    archive_bytes_seek(&self->bytes, target);
    return (int64_t)(target - self->start);
}

/* If this skips nothing, libarchive reads on, and finds a truncated file for itself. */
static int64_t on_skip(struct archive *archive, void *context, int64_t length)
{
    return on_seek(archive, context, length, SEEK_CUR) >= 0 ? length : 0;
}

/* If libarchive's message is about a method of compression that it lacks, this returns the name by
 * which people know that, or else the message. Otherwise it returns NULL. */
static const char *unsupported_method(const char *message)
{
    static const char *const NAMES[][2] = {
        {"deflation-64", "Deflate64"}, {"ID: 40109", "Deflate64"}, {"ID: 4f71101", "zstd"}};
    for (size_t i = 0; i < LENGTH_OF(NAMES); i++) {
        if (strstr(message, NAMES[i][0]) != NULL) {
            return NAMES[i][1];
        }
    }
    return strstr(message, "compression method") != NULL || strstr(message, "codec") != NULL
               ? message
               : NULL;
}

/* Puts the reason for a failure into reader.error, and returns that. */
static const char *format_error(struct archive_reader *self)
{
    const char *message =
        self->archive != NULL ? self->call.archive_error_string(self->archive) : NULL;
    char *error = self->reader.error;
    message = message != NULL ? message : "it is cut short, or malformed";
    if (self->bytes.error != NULL) {
        reader_fail(&self->reader, self->bytes.error);
    } else if (strstr(message, "ncrypted") != NULL) {
        reader_fail(&self->reader, "it is encrypted");
    } else if (unsupported_method(message) != NULL) {
        snprintf(error, READER_ERROR_SIZE, "libarchive lacks its method of compression: %s",
                 unsupported_method(message));
    } else {
        snprintf(error, READER_ERROR_SIZE, "damaged archive: %s", message);
    }
    error[strcspn(error, "\n")] = '\0';
    return error;
}

/* A last block may come with the news that its checksum is wrong, and is still delivered. */
static void next_block(struct archive_reader *self)
{
    struct member_data *data = &self->data;
    int64_t offset = (int64_t)data->offset;
    data->result = self->call.archive_read_data_block(self->archive, &data->block.data,
                                                      &data->block.length, &offset);
    if (data->result == ARCHIVE_FATAL || data->result == ARCHIVE_EOF || data->block.data == NULL) {
        data->block.length = 0;
    }
    const bool is_placed = data->result >= ARCHIVE_OK && offset > (int64_t)data->offset;
    data->block_offset = is_placed ? (uint64_t)offset : data->offset;
}

static ssize_t read_member(struct reader *reader, uint8_t *out, size_t capacity)
{
    struct archive_reader *self = (struct archive_reader *)reader;
    struct member_data *data = &self->data;
    if (self->is_encrypted) {
        return reader_fail(reader, "it is encrypted");
    }
    while (data->offset == data->block_offset + data->block.length && data->result == ARCHIVE_OK) {
        next_block(self);
    }
    const bool is_hole = data->offset < data->block_offset;
    const uint64_t left = data->block_offset + (is_hole ? 0 : data->block.length) - data->offset;
    const size_t count = size_up_to(left, capacity);
    if (count == 0 && data->result != ARCHIVE_EOF) {
        format_error(self);
        self->stage = data->result == ARCHIVE_FATAL ? STAGE_END : self->stage;
        return READ_FAILED;
    }
    if (count == 0 && data->offset < data->least_size) { /* as for a device in a zip */
        return reader_fail(reader, "libarchive does not give all of its data");
    }
    if (is_hole || count == 0) {
        memset(out, 0, count);
    } else {
        memcpy(out, (const uint8_t *)data->block.data + (data->offset - data->block_offset), count);
    }
    data->offset += count;
    return (ssize_t)count;
}

static ssize_t read_raw(struct reader *reader, uint8_t *out, size_t capacity)
{
    struct archive_reader *self = (struct archive_reader *)reader;
    const uint64_t left = self->raw_end - archive_bytes_tell(&self->bytes);
    const kmp_bytes next = archive_bytes_peek(&self->bytes, left > 0);
    const size_t count = size_up_to(left, min_size(next.length, capacity));
    if (count == 0 && self->bytes.error != NULL) {
        return reader_fail(reader, self->bytes.error);
    }
    memcpy(out, next.data, count);
    archive_bytes_take(&self->bytes, count);
    return (ssize_t)count;
}

/* Makes a member of the archive's own bytes, from the next up to `end`. */
static enum member_status take_raw(struct archive_reader *self, const char *path, uint64_t end,
                                   struct archive_member *member)
{
    self->reader.read = read_raw;
    self->raw_end = end;
    *member = (struct archive_member){.path = path, .size = UINT64_MAX, &self->reader};
    return MEMBER_FOUND;
}

/* Only the format that was detected is enabled, and none of libarchive's own decompressors: ours
 * lie below it, and check what libarchive 3.6 does not, such as the CRC of gzip. So it only strips
 * the headers of an rpm. */
static bool start_part(struct archive_reader *self)
{
    int (*const support[])(struct archive *) = {
        [ARCHIVE_IS_TAR] = self->call.archive_read_support_format_tar,
        [ARCHIVE_IS_ZIP] = self->call.archive_read_support_format_zip,
        [ARCHIVE_IS_7Z] = self->call.archive_read_support_format_7zip,
        [ARCHIVE_IS_CPIO] = self->call.archive_read_support_format_cpio,
        [ARCHIVE_IS_AR] = self->call.archive_read_support_format_ar,
        [ARCHIVE_IS_RPM] = self->call.archive_read_support_format_raw,
        [ARCHIVE_IS_ISO] = self->call.archive_read_support_format_iso9660,
    };
    const enum archive_format format = self->bytes.input.format;
    const bool seeks = self->bytes.input.file.fd >= 0;
    archive_bytes_seek(&self->bytes, self->start);
    self->call.archive_read_free(self->archive);
    struct archive *archive = self->archive = self->call.archive_read_new();
    self->bytes.error = archive == NULL ? strerror(ENOMEM) : self->bytes.error;
    return archive != NULL && support[format](archive) == ARCHIVE_OK &&
           (format != ARCHIVE_IS_RPM ||
            self->call.archive_read_support_filter_rpm(archive) == ARCHIVE_OK) &&
           (!seeks || self->call.archive_read_set_seek_callback(archive, on_seek) == ARCHIVE_OK) &&
           self->call.archive_read_open2(archive, self, NULL, on_read, seeks ? on_skip : NULL,
                                         NULL) == ARCHIVE_OK;
}

struct archive_reader *archive_reader_open(const struct archive_input *input,
                                           struct libraries *libraries, const char **error)
{
    if (input->format == ARCHIVE_IS_7Z && input->file.fd < 0) {
        *error =
            "a 7z archive can be searched only as a file of its own, since its index is at its end";
        return NULL;
    }
    *error = strerror(ENOMEM);
    struct archive_reader *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    memset(self, 0, offsetof(struct archive_reader, bytes));
    if (!libraries_load(libraries, &ARCHIVE, &self->call)) {
        *error = "--archives needs libarchive; on Debian, install the package libarchive13";
        free(self);
        return NULL;
    }
    self->locale = libraries_utf8_locale(libraries);
    self->stage = input->prefix > 0 ? STAGE_PREFIX : STAGE_START;
    self->start = input->has_index ? 0 : input->prefix;
    archive_bytes_init(&self->bytes, input);
    return self;
}

void archive_reader_close(struct archive_reader *reader)
{
    if (reader != NULL) {
        reader->call.archive_read_free(reader->archive);
        free(reader);
    }
}

/* ar lists its tables of symbols and of names as if they were files. */
static bool is_table_of_ar(const char *path)
{
    return path[0] == '/' && (path[1] == '\0' || path[1] == '/' || strcmp(path, "/SYM64") == 0);
}

/* Some writers give no type, or that of the pipe that they read. */
static enum member_status describe(struct archive_reader *self, struct archive_entry *entry,
                                   struct archive_member *member)
{
    const enum archive_format format = self->bytes.input.format;
    const char *path = self->call.archive_entry_pathname(entry);
    const char *link = self->call.archive_entry_hardlink(entry);
    const mode_t type = self->call.archive_entry_filetype(entry);
    const bool has_size = self->call.archive_entry_size_is_set(entry);
    const uint64_t size = has_size ? (uint64_t)self->call.archive_entry_size(entry) : UINT64_MAX;
    path = path != NULL ? path : "?";
    const bool has_data = size > 0 ? type != AE_IFDIR && type != AE_IFLNK
                                   : link == NULL && (type == AE_IFREG || type == 0);
    const bool is_searched = has_data && !(format == ARCHIVE_IS_AR && is_table_of_ar(path));
    *member = (struct archive_member){self->part_name[0] != '\0' ? self->part_name : NULL,
                                      format != ARCHIVE_IS_RPM ? path : NULL, link, size,
                                      is_searched ? &self->reader : NULL};
    self->reader.read = read_member;
    self->data = (struct member_data){.least_size = has_size ? size : 0, .result = ARCHIVE_OK};
    self->is_encrypted = self->call.archive_entry_is_data_encrypted(entry);
    return MEMBER_FOUND;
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

/* If an archive of the same format comes next, this makes that the next part. */
static bool find_next_part(struct archive_reader *self)
{
    const kmp_bytes next = archive_bytes_peek(&self->bytes, TAR_BLOCK_SIZE);
    const size_t length = min_size(next.length, TAR_BLOCK_SIZE);
    if (archive_detect(next.data, length) != self->bytes.input.format) {
        return false;
    }
    self->start = archive_bytes_tell(&self->bytes);
    self->stage = STAGE_START;
    return true;
}

/* An initramfs is several cpio archives in a row, some of them compressed. Each is named by its
 * offset, and anything else that follows is a last member. */
static enum member_status read_after_cpio(struct archive_reader *self,
                                          struct archive_member *member)
{
    if (!skip_padding(&self->bytes)) {
        return MEMBER_END;
    }
    snprintf(self->part_name, sizeof self->part_name, "+%" PRIu64,
             archive_bytes_tell(&self->bytes));
    return find_next_part(self) ? MEMBER_END : take_raw(self, self->part_name, UINT64_MAX, member);
}

/* Two blocks of zeros end a tar. Another tar may follow, or anything else, such as a signature. But
 * zeros that are fewer, or that data and then a header follow, have taken the place of a header. */
static enum member_status read_after_tar(struct archive_reader *self)
{
    struct archive_bytes *bytes = &self->bytes;
    const uint64_t end =
        self->start + (uint64_t)self->call.archive_read_header_position(self->archive);
    if (!skip_padding(bytes) || find_next_part(self)) {
        return MEMBER_END;
    }
    const uint64_t zeros = archive_bytes_tell(bytes) - end;
    for (uint64_t at = end + zeros - zeros % TAR_BLOCK_SIZE;
         archive_bytes_peek(bytes, 1).length > 0;) {
        archive_bytes_seek(bytes, at += TAR_BLOCK_SIZE);
        if (find_next_part(self)) {
            return MEMBER_DAMAGED;
        }
    }
    return zeros < 2 * (uint64_t)TAR_BLOCK_SIZE ? MEMBER_DAMAGED : MEMBER_END;
}

/* A stream is read to its end, since a checksum may follow the archive. */
static enum member_status read_after_part(struct archive_reader *self,
                                          struct archive_member *member)
{
    struct archive_bytes *bytes = &self->bytes;
    const enum archive_format format = bytes->input.format;
    enum member_status status = MEMBER_END;
    if (format == ARCHIVE_IS_TAR || format == ARCHIVE_IS_CPIO) {
        archive_bytes_seek(bytes, self->start +
                                      (uint64_t)self->call.archive_filter_bytes(self->archive, -1));
        status = format == ARCHIVE_IS_TAR ? read_after_tar(self) : read_after_cpio(self, member);
    } else {
        archive_bytes_seek(bytes, UINT64_MAX);
    }
    return status == MEMBER_END && self->stage == STAGE_END && bytes->error != NULL ? MEMBER_DAMAGED
                                                                                    : status;
}

/* Most warnings are about names and attributes. These say that some data was skipped. */
static bool warns_of_damage(const struct archive_reader *self)
{
    const char *message = self->call.archive_error_string(self->archive);
    return message != NULL &&
           (strstr(message, "Skipped") != NULL || strstr(message, "malformed") != NULL);
}

/* MEMBER_END is only that of a part, if the stage is then STAGE_START. */
static enum member_status read_header(struct archive_reader *self, struct archive_member *member)
{
    struct archive_entry *entry = NULL;
    int result = ARCHIVE_FATAL;
    if (self->stage == STAGE_MEMBERS || start_part(self)) {
        do {
            result = self->call.archive_read_next_header(self->archive, &entry);
        } while (result == ARCHIVE_RETRY && self->is_resyncing);
    }
    self->is_resyncing = result == ARCHIVE_RETRY;
    self->stage = result == ARCHIVE_EOF || result == ARCHIVE_FATAL ? STAGE_END : STAGE_MEMBERS;
    if (result == ARCHIVE_WARN && warns_of_damage(self)) {
        self->postponed = entry;
        return MEMBER_DAMAGED;
    }
    return result == ARCHIVE_OK || result == ARCHIVE_WARN ? describe(self, entry, member)
           : result == ARCHIVE_EOF                        ? read_after_part(self, member)
                                                          : MEMBER_DAMAGED;
}

enum member_status archive_reader_next(struct archive_reader *reader, struct archive_member *member,
                                       const char **error)
{
    if (reader->stage == STAGE_PREFIX) {
        reader->stage = STAGE_START;
        return take_raw(reader, NULL, reader->bytes.input.prefix, member);
    }
    /* In a locale that is not UTF-8, libarchive would give no name that goes beyond ASCII. */
    const locale_t usual = uselocale(reader->locale);
    enum member_status status =
        reader->postponed != NULL ? describe(reader, reader->postponed, member) : MEMBER_END;
    reader->postponed = NULL;
    while (status == MEMBER_END && reader->stage != STAGE_END) {
        status = read_header(reader, member);
    }
    uselocale(usual);
    *error = status == MEMBER_DAMAGED ? format_error(reader) : NULL;
    return status;
}
