/* Reading the members of each archive in an input through libarchive. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/platform.h"
#include "input/archive/libarchive.h"
#include "input/archive/parts.h"
#include "input/archive/zip.h"

#define ENUMERATOR(name, value) name = (value),
#define NAME(result, name, ...) #name,
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define POINTER(result, name, ...) result (*name)(__VA_ARGS__);

enum { LIBARCHIVE_CONSTANTS(ENUMERATOR) };

/* The libarchive that comes with macOS has the version 2, and that of FreeBSD has 7. */
static const struct library ARCHIVE = {LIBRARY_ARCHIVE,
                                       "archive",
                                       {SHARED_LIBRARY("archive", "13"),
                                        SHARED_LIBRARY("archive", "7"),
                                        SHARED_LIBRARY("archive", "2")},
                                       {LIBARCHIVE_FUNCTIONS(NAME)}};

/* What the next call of archive_reader_next reads. */
enum stage { STAGE_NEXT_PART, STAGE_MEMBERS, STAGE_END };

/* How far the data of a member has been read. It comes in blocks, with holes if it is sparse. */
struct member_data {
    kmp_bytes block;
    uint64_t block_offset;
    uint64_t offset;
    uint64_t least_size; /* as its header states it, or 0 */
    int result;          /* of the call that gave the block */
};

/* What the members so far have shown of the current archive. */
struct members_seen {
    uint64_t count;
    /* Where the data of an iso's last file ends. libarchive does not move there unless it reads it.
     */
    uint64_t data_end;
    bool has_early_link; /* a hard link has come before its data */
    bool lacks_deb_data; /* it is a deb, and its data.tar has not come */
};

/* An open input, and the archive in it that is being read. */
struct archive_reader {
    struct reader reader; /* of the current member */
    struct {
        LIBARCHIVE_FUNCTIONS(POINTER)
    } call;
    locale_t locale; /* in which libarchive gives names */
    enum stage stage;
    struct archive *archive;
    struct members_seen seen;
    bool is_resyncing;               /* after a damaged header */
    struct archive_entry *postponed; /* it came with damage, which is reported first */
    bool is_encrypted;               /* the current member is, or its header */
    bool must_be_read;               /* only reading the current member finds its end */
    struct buffer raw_name;          /* of the current member, if libarchive gives none */
    struct member_data data;
    struct parts parts;
};

static ssize_t on_read(struct archive *archive, void *context, const void **data)
{
    (void)archive;
    struct parts *parts = context;
    const uint64_t left = parts->end - min_u64(parts->end, archive_bytes_tell(&parts->bytes));
    const kmp_bytes next = archive_bytes_peek(&parts->bytes, 1);
    const size_t length = size_up_to(left, next.length);
    archive_bytes_take(&parts->bytes, length);
    *data = next.data;
    return length > 0 || parts->bytes.error == NULL ? (ssize_t)length : ARCHIVE_FATAL;
}

static int64_t on_seek(struct archive *archive, void *context, int64_t offset, int whence)
{
    (void)archive;
    struct parts *parts = context;
    uint64_t origin = parts->end;
    if (whence == SEEK_SET) {
        origin = parts->start;
    } else if (whence == SEEK_CUR) {
        origin = archive_bytes_tell(&parts->bytes);
    }
    const uint64_t target = origin + (uint64_t)offset;
    if (target > parts->end || target < parts->start) {
        return ARCHIVE_FATAL;
    }
    archive_bytes_seek(&parts->bytes, target);
    return (int64_t)(target - parts->start);
}

/* If this skips nothing, libarchive reads on, and finds a truncated file for itself. */
static int64_t on_skip(struct archive *archive, void *context, int64_t length)
{
    return on_seek(archive, context, length, SEEK_CUR) >= 0 ? length : 0;
}

/* Returns NULL unless libarchive's message is about a method of compression that it lacks. It then
 * returns the method's usual name, or the whole message if that name is not known. */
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

/* Puts the reason for a failure into reader.error, and returns that. If `message` is NULL, the
 * reason is libarchive's. */
static const char *format_error(struct archive_reader *self, const char *message)
{
    char *error = self->reader.error;
    if (message == NULL && self->archive != NULL) {
        message = self->call.archive_error_string(self->archive);
    }
    message = message != NULL ? message : "it is cut short, or malformed";
    if (self->parts.bytes.error != NULL) {
        reader_fail(&self->reader, self->parts.bytes.error);
    } else if (self->is_encrypted) {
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
        format_error(self, NULL);
        if (data->result == ARCHIVE_FATAL) {
            self->stage = STAGE_END;
        }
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

/* Starts libarchive on the current part, with only the format that was detected. Its decompressors
 * stay off, since ours check more, such as the CRC of gzip. So it reads an rpm as one member, the
 * payload, which is then opened like any other input. */
static bool start_archive(struct archive_reader *self)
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
    struct parts *parts = &self->parts;
    const enum archive_format format = parts->bytes.input.format;
    libarchive_skip *skip = parts->bytes.input.file.fd >= 0 ? on_skip : NULL;
    self->seen = (struct members_seen){0};
    self->call.archive_read_free(self->archive);
    struct archive *archive = self->archive = self->call.archive_read_new();
    if (archive == NULL) {
        parts->bytes.error = strerror(ENOMEM);
        return false;
    }
    if (support[format](archive) != ARCHIVE_OK) {
        return false;
    }
    if (format == ARCHIVE_IS_RPM &&
        self->call.archive_read_support_filter_rpm(archive) != ARCHIVE_OK) {
        return false;
    }
    /* On macOS, libarchive would take the members under __MACOSX for attributes of the others. */
    if (format == ARCHIVE_IS_ZIP) {
        self->call.archive_read_set_format_option(archive, "zip", "mac-ext", NULL);
    }
    if (parts->can_seek &&
        self->call.archive_read_set_seek_callback(archive, on_seek) != ARCHIVE_OK) {
        return false;
    }
    return self->call.archive_read_open2(archive, parts, NULL, on_read, skip, NULL) == ARCHIVE_OK;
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
    memset(self, 0, offsetof(struct archive_reader, parts));
    if (!libraries_load(libraries, &ARCHIVE, &self->call)) {
        const char *failure = libraries_failure(libraries, &ARCHIVE);
        *error = failure != NULL
                     ? failure
                     : "--archives needs libarchive; on Debian, install the package libarchive13";
        free(self);
        return NULL;
    }
    self->reader.read = read_member;
    self->locale = libraries_utf8_locale(libraries);
    parts_init(&self->parts, input);
    return self;
}

void archive_reader_close(struct archive_reader *reader)
{
    if (reader != NULL) {
        reader->call.archive_read_free(reader->archive);
        buffer_free(&reader->raw_name);
        free(reader);
    }
}

static enum archive_format format_of(const struct archive_reader *self)
{
    return self->parts.bytes.input.format;
}

/* How many bytes of the current archive libarchive has used. */
static uint64_t bytes_used(const struct archive_reader *self)
{
    return (uint64_t)self->call.archive_filter_bytes(self->archive, -1);
}

/* libarchive gives no name if a zip says that it is UTF-8 and it is not. The bytes of the name are
 * then taken from the header that has just been read. */
static const char *name_of(struct archive_reader *self, struct archive_entry *entry)
{
    const char *path = self->call.archive_entry_pathname(entry);
    if (path != NULL || format_of(self) != ARCHIVE_IS_ZIP) {
        return path != NULL ? path : "?";
    }
    const kmp_bytes name = zip_name_at_end(
        archive_bytes_before(&self->parts.bytes, self->parts.start + bytes_used(self)));
    self->raw_name.length = 0;
    const bool is_copied = name.length > 0 &&
                           buffer_append(&self->raw_name, name.data, name.length) &&
                           buffer_append_string(&self->raw_name, "");
    return is_copied ? buffer_string(&self->raw_name) : "?";
}

/* ar lists its tables of symbols and of names as if they were files. */
static bool is_table_of_ar(const char *path)
{
    static const char *const NAMES[] = {"/",
                                        "//",
                                        "/SYM64",
                                        "__.SYMDEF",
                                        "__.SYMDEF SORTED",
                                        "__.SYMDEF_64",
                                        "__.SYMDEF_64 SORTED"};
    for (size_t i = 0; i < LENGTH_OF(NAMES); i++) {
        if (strcmp(path, NAMES[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* ar has no mark at its end, so a cut between two members shows only in a deb. */
static void note_ar_member(struct members_seen *seen, const char *path)
{
    if (seen->count == 0) {
        seen->lacks_deb_data = strcmp(path, "debian-binary") == 0;
    } else if (strncmp(path, "data.tar", strlen("data.tar")) == 0) {
        seen->lacks_deb_data = false;
    }
}

/* The newer cpio formats store the data of hard links only with the last name. The earlier names
 * look like empty files, and are not searched. The older formats store the data with every name,
 * so each is treated as a file of its own. */
static void apply_cpio_links(struct members_seen *seen, unsigned name_count,
                             struct archive_member *member)
{
    if (member->size == 0 && name_count > 1) {
        seen->has_early_link |= member->reader != NULL;
        member->reader = NULL;
    } else if (!seen->has_early_link) {
        member->link = NULL;
    }
}

/* Fills in the member, and gets ready to read its data. Some writers give a file no type, or that
 * of the pipe that they read it from. So any entry with data is searched, unless it is a directory
 * or a symbolic link. In a zip or a cpio archive, a directory that has data is a damaged file. */
static enum member_status describe(struct archive_reader *self, struct archive_entry *entry,
                                   struct archive_member *member)
{
    const enum archive_format format = format_of(self);
    const char *path = name_of(self, entry);
    const char *link = self->call.archive_entry_hardlink(entry);
    const mode_t type = self->call.archive_entry_filetype(entry);
    const bool has_size = self->call.archive_entry_size_is_set(entry);
    const uint64_t size = has_size ? (uint64_t)self->call.archive_entry_size(entry) : UINT64_MAX;
    const bool size_makes_file =
        has_size && (format == ARCHIVE_IS_ZIP || format == ARCHIVE_IS_CPIO);
    const bool is_directory = type == AE_IFDIR && !size_makes_file;
    const bool has_data = size > 0 ? !is_directory && type != AE_IFLNK
                                   : link == NULL && (type == AE_IFREG || type == 0);
    /* A hard link in an iso comes with no size, and not with a size of 0. */
    const bool is_bare_link = format == ARCHIVE_IS_ISO && link != NULL;
    const bool is_table = format == ARCHIVE_IS_AR && is_table_of_ar(path);
    const bool is_searched = has_data && !is_bare_link && !is_table;
    *member = (struct archive_member){.part = self->parts.name[0] != '\0' ? self->parts.name : NULL,
                                      .path = format != ARCHIVE_IS_RPM ? path : NULL,
                                      .link = link,
                                      .size = size,
                                      .reader = is_searched ? &self->reader : NULL};
    if (format == ARCHIVE_IS_AR) {
        note_ar_member(&self->seen, path);
    } else if (format == ARCHIVE_IS_CPIO) {
        apply_cpio_links(&self->seen, self->call.archive_entry_nlink(entry), member);
    } else if (format == ARCHIVE_IS_ISO && has_size) {
        self->seen.data_end = max_u64(self->seen.data_end, bytes_used(self) + size);
    }
    self->seen.count++;
    /* An empty member is not read, since libarchive fails on one that LZMA has compressed. */
    self->data = (struct member_data){.least_size = has_size ? size : 0,
                                      .result = size > 0 ? ARCHIVE_OK : ARCHIVE_EOF};
    self->must_be_read = format == ARCHIVE_IS_ZIP && !has_size && !self->is_encrypted;
    return MEMBER_FOUND;
}

/* Without the index, libarchive skips a stored member of a zip by looking for the mark that ends
 * one, and a zip inside it has such marks too. Reading it tests the checksum at each mark. Returns
 * false if libarchive cannot go on. */
static bool finish_member(struct archive_reader *self)
{
    if (!self->must_be_read) {
        return true;
    }
    self->must_be_read = false;
    while (self->data.result == ARCHIVE_OK) {
        next_block(self);
    }
    return self->data.result != ARCHIVE_FATAL;
}

/* Checks the end of the current archive. Returns MEMBER_END if it is sound. */
static enum member_status end_archive(struct archive_reader *self, const char **reason)
{
    /* A payload that is shorter than this cannot even show how it is compressed. */
    enum { LEAST_RPM_PAYLOAD = 14 };
    const struct archive_end end = {
        .last_header = (uint64_t)self->call.archive_read_header_position(self->archive),
        .used = max_u64(bytes_used(self), self->seen.data_end),
        .members = self->seen.count};
    const bool lacks_payload = format_of(self) == ARCHIVE_IS_RPM &&
                               self->data.result == ARCHIVE_EOF &&
                               self->data.offset < LEAST_RPM_PAYLOAD;
    const enum member_status status = parts_end_archive(&self->parts, end, reason);
    if (status == MEMBER_END && (self->seen.lacks_deb_data || lacks_payload)) {
        *reason = "it is cut short before its data";
        return MEMBER_DAMAGED;
    }
    return status;
}

/* Most warnings are about names and attributes. These say that some data was skipped. */
static bool warns_of_damage(const struct archive_reader *self)
{
    const char *message = self->call.archive_error_string(self->archive);
    return message != NULL &&
           (strstr(message, "Skipped") != NULL || strstr(message, "malformed") != NULL);
}

/* This and read_part return MEMBER_END where they have nothing to report. They store a reason only
 * if it is not libarchive's. */
static enum member_status read_header(struct archive_reader *self, struct archive_member *member,
                                      const char **reason)
{
    struct archive_entry *entry = NULL;
    int result = ARCHIVE_FATAL;
    if (finish_member(self)) {
        do {
            result = self->call.archive_read_next_header(self->archive, &entry);
        } while (result == ARCHIVE_RETRY && self->is_resyncing);
    }
    self->is_resyncing = result == ARCHIVE_RETRY;
    self->is_encrypted = entry != NULL && self->call.archive_entry_is_encrypted(entry);
    if (result == ARCHIVE_EOF) {
        self->stage = STAGE_NEXT_PART;
        return end_archive(self, reason);
    }
    if (result == ARCHIVE_OK || (result == ARCHIVE_WARN && !warns_of_damage(self))) {
        return describe(self, entry, member);
    }
    self->postponed = result == ARCHIVE_WARN ? entry : NULL;
    self->stage = result == ARCHIVE_FATAL ? STAGE_END : STAGE_MEMBERS;
    return MEMBER_DAMAGED;
}

static enum member_status read_part(struct archive_reader *self, struct archive_member *member)
{
    const enum part_kind kind = parts_next(&self->parts, member);
    if (kind == PART_LOOSE) {
        return MEMBER_FOUND;
    }
    if (kind == PART_ARCHIVE && start_archive(self)) {
        self->stage = STAGE_MEMBERS;
        return MEMBER_END;
    }
    self->stage = STAGE_END;
    return kind == PART_NONE && self->parts.bytes.error == NULL ? MEMBER_END : MEMBER_DAMAGED;
}

enum member_status archive_reader_next(struct archive_reader *reader, struct archive_member *member,
                                       const char **error)
{
    /* In a locale that is not UTF-8, libarchive would give no name that goes beyond ASCII. */
    const locale_t usual = uselocale(reader->locale);
    enum member_status status =
        reader->postponed != NULL ? describe(reader, reader->postponed, member) : MEMBER_END;
    reader->postponed = NULL;
    *error = NULL;
    while (status == MEMBER_END && reader->stage != STAGE_END) {
        status = reader->stage == STAGE_MEMBERS ? read_header(reader, member, error)
                                                : read_part(reader, member);
    }
    uselocale(usual);
    if (status == MEMBER_DAMAGED) {
        *error = format_error(reader, *error);
        /* A failed read is reported once, and nothing can follow it. */
        if (reader->parts.bytes.error != NULL) {
            reader->stage = STAGE_END;
        }
    }
    return status;
}

const char *archive_reader_failure(const struct archive_reader *reader)
{
    return reader->stage == STAGE_END ? reader->reader.error : NULL;
}
