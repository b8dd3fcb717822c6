#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/io.h"
#include "base/platform.h"
#include "input/archive/archive.h"
#include "input/archive/libarchive.h"

#define ENUMERATOR(name, value) name = (value),
#define NAME(result, name, ...) #name,
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define POINTER(result, name, ...) result (*name)(__VA_ARGS__);

enum { LIBARCHIVE_CONSTANTS(ENUMERATOR) };

static const struct library ARCHIVE = {
    LIBRARY_ARCHIVE, "archive", SHARED_LIBRARY("archive", "13"), {LIBARCHIVE_FUNCTIONS(NAME)}};

/* After a seek, often only a header is wanted. Reads grow from the first size to the second. */
enum { FIRST_READ_SIZE = 4096, READ_SIZE = 128 * 1024 };

/* An open archive, with the buffer through which libarchive reads it. */
struct archive_reader {
    struct reader reader; /* of the current member */
    struct {
        LIBARCHIVE_FUNCTIONS(POINTER)
    } call;
    struct archive *archive;
    struct archive_input input;
    locale_t locale;      /* in which libarchive gives names */
    uint64_t offset;      /* of the next read */
    size_t buffer_length; /* what the last read gave */
    size_t buffer_at;     /* for what follows a cpio archive: how much of that is used up */
    size_t read_size;
    const char *input_error;         /* it takes precedence over libarchive's message */
    bool is_encrypted;               /* the current member is */
    bool is_resyncing;               /* after a damaged header */
    struct archive_entry *postponed; /* it came with damage, which is reported first */
    bool has_started;
    bool ended;
    char rest_name[sizeof "+18446744073709551615"];
    uint8_t buffer[READ_SIZE];
};

static ssize_t read_stream(struct archive_reader *self)
{
    struct reader *from = self->input.reader;
    ssize_t count = READ_PAUSED;
    while (count == READ_PAUSED) {
        count = from->read(from, self->buffer, READ_SIZE);
    }
    self->input_error = count < 0 ? from->error : NULL;
    return count;
}

static ssize_t read_file(struct archive_reader *self)
{
    const ssize_t count =
        io_read_at(self->input.fd, self->buffer, self->read_size, self->input.base + self->offset);
    self->input_error = count < 0 ? strerror(errno) : self->input_error;
    self->read_size = min_size(2 * self->read_size, READ_SIZE);
    return count;
}

static ssize_t fill_buffer(struct archive_reader *self)
{
    const ssize_t count = self->input.fd < 0 ? read_stream(self) : read_file(self);
    self->buffer_at = 0;
    self->buffer_length = count > 0 ? (size_t)count : 0;
    self->offset += self->buffer_length;
    return count;
}

static ssize_t on_read(struct archive *archive, void *context, const void **data)
{
    (void)archive;
    struct archive_reader *self = context;
    *data = self->buffer;
    return fill_buffer(self);
}

static int64_t on_seek(struct archive *archive, void *context, int64_t offset, int whence)
{
    (void)archive;
    struct archive_reader *self = context;
    const uint64_t origin = whence == SEEK_SET   ? 0
                            : whence == SEEK_CUR ? self->offset
                                                 : self->input.size;
    const uint64_t target = origin + (uint64_t)offset;
    if (target > self->input.size) {
        return ARCHIVE_FATAL;
    }
    self->offset = target;
    self->read_size = FIRST_READ_SIZE;
    return (int64_t)target;
}

/* If this skips nothing, libarchive reads on, and finds a truncated file for itself. */
static int64_t on_skip(struct archive *archive, void *context, int64_t length)
{
    return on_seek(archive, context, length, SEEK_CUR) >= 0 ? length : 0;
}

/* Puts the reason for a failure into reader.error, and returns that. */
static const char *format_error(struct archive_reader *self)
{
    const char *message = self->call.archive_error_string(self->archive);
    char *error = self->reader.error;
    if (self->input_error != NULL) {
        reader_fail(&self->reader, self->input_error);
    } else if (message != NULL && strstr(message, "ncrypted") != NULL) {
        reader_fail(&self->reader, "it is encrypted");
    } else {
        snprintf(error, READER_ERROR_SIZE, "damaged archive: %s",
                 message != NULL ? message : "it is cut short, or malformed");
    }
    error[strcspn(error, "\n")] = '\0';
    return error;
}

static ssize_t read_member(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct archive_reader *self = (struct archive_reader *)reader;
    if (self->is_encrypted) {
        return reader_fail(reader, "it is encrypted");
    }
    const ssize_t count = self->call.archive_read_data(self->archive, data, capacity);
    if (count >= 0) {
        return count;
    }
    format_error(self);
    self->ended = count == ARCHIVE_FATAL;
    return READ_FAILED;
}

/* Only the format that was detected is enabled, and none of libarchive's own decompressors: ours
 * lie below it, and check what libarchive 3.6 does not, such as the CRC of gzip. */
static bool start(struct archive_reader *self)
{
    int (*const support[])(struct archive *) = {
        [ARCHIVE_IS_TAR] = self->call.archive_read_support_format_tar,
        [ARCHIVE_IS_ZIP] = self->call.archive_read_support_format_zip,
        [ARCHIVE_IS_7Z] = self->call.archive_read_support_format_7zip,
        [ARCHIVE_IS_CPIO] = self->call.archive_read_support_format_cpio,
    };
    const bool seeks = self->input.fd >= 0;
    return support[self->input.format](self->archive) == ARCHIVE_OK &&
           (self->input.format != ARCHIVE_IS_TAR ||
            self->call.archive_read_set_options(self->archive, "read_concatenated_archives") ==
                ARCHIVE_OK) &&
           (!seeks ||
            self->call.archive_read_set_seek_callback(self->archive, on_seek) == ARCHIVE_OK) &&
           self->call.archive_read_open2(self->archive, self, NULL, on_read, seeks ? on_skip : NULL,
                                         NULL) == ARCHIVE_OK;
}

struct archive_reader *archive_reader_open(const struct archive_input *input,
                                           struct libraries *libraries, const char **error)
{
    if (input->format == ARCHIVE_IS_7Z && input->fd < 0) {
        *error =
            "a 7z archive can be searched only as a file of its own, since its index is at its end";
        return NULL;
    }
    *error = strerror(ENOMEM);
    struct archive_reader *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    memset(self, 0, offsetof(struct archive_reader, buffer));
    if (!libraries_load(libraries, &ARCHIVE, &self->call)) {
        *error = "--archives needs libarchive; on Debian, install the package libarchive13";
    } else if ((self->archive = self->call.archive_read_new()) != NULL) {
        self->reader.read = read_member;
        self->input = *input;
        self->locale = libraries_utf8_locale(libraries);
        self->read_size = FIRST_READ_SIZE;
        return self;
    }
    free(self);
    return NULL;
}

void archive_reader_close(struct archive_reader *reader)
{
    if (reader != NULL) {
        reader->call.archive_read_free(reader->archive);
        free(reader);
    }
}

static void describe(struct archive_reader *self, struct archive_entry *entry,
                     struct archive_member *member)
{
    const char *path = self->call.archive_entry_pathname(entry);
    const bool has_size = self->call.archive_entry_size_is_set(entry);
    const uint64_t size = has_size ? (uint64_t)self->call.archive_entry_size(entry) : UINT64_MAX;
    const bool is_mere_link = size == 0 && self->call.archive_entry_hardlink(entry) != NULL;
    const bool is_regular = self->call.archive_entry_filetype(entry) == AE_IFREG && !is_mere_link;
    *member =
        (struct archive_member){path != NULL ? path : "?", size, is_regular ? &self->reader : NULL};
    self->is_encrypted = self->call.archive_entry_is_data_encrypted(entry);
}

/* Reads a stream to its end, since a checksum may follow the archive. False means a failure. */
static bool drain_input(struct archive_reader *self)
{
    while (self->input.fd < 0 && read_stream(self) > 0) {
    }
    return self->input_error == NULL;
}

static ssize_t read_rest(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct archive_reader *self = (struct archive_reader *)reader;
    if (self->buffer_at == self->buffer_length && fill_buffer(self) < 0) {
        format_error(self);
        return READ_FAILED;
    }
    const size_t count = min_size(capacity, self->buffer_length - self->buffer_at);
    memcpy(data, self->buffer + self->buffer_at, count);
    self->buffer_at += count;
    return (ssize_t)count;
}

/* An initramfs is several cpio archives in a row, some of them compressed. So what follows the
 * first, after its padding, becomes a last member that is named by its offset. */
static bool find_rest(struct archive_reader *self, struct archive_member *member)
{
    const uint64_t used = (uint64_t)self->call.archive_filter_bytes(self->archive, -1);
    if (self->input.fd >= 0) {
        self->offset = used;
        self->buffer_length = 0;
    }
    self->buffer_at =
        self->buffer_length - min_size((size_t)(self->offset - used), self->buffer_length);
    while (self->buffer_at < self->buffer_length || fill_buffer(self) > 0) {
        if (self->buffer[self->buffer_at] != 0) {
            snprintf(self->rest_name, sizeof self->rest_name, "+%" PRIu64,
                     self->offset - (self->buffer_length - self->buffer_at));
            self->reader.read = read_rest;
            *member = (struct archive_member){self->rest_name, UINT64_MAX, &self->reader};
            return true;
        }
        self->buffer_at++;
    }
    return false;
}

/* Most warnings are about names and attributes. These say that some data was skipped. */
static bool warns_of_damage(const struct archive_reader *self)
{
    const char *message = self->call.archive_error_string(self->archive);
    return message != NULL &&
           (strstr(message, "Skipped") != NULL || strstr(message, "malformed") != NULL);
}

static enum member_status read_header(struct archive_reader *self, struct archive_member *member)
{
    struct archive_entry *entry = NULL;
    int result = self->has_started || start(self) ? ARCHIVE_RETRY : ARCHIVE_FATAL;
    self->has_started = true;
    if (result == ARCHIVE_RETRY) {
        do {
            result = self->call.archive_read_next_header(self->archive, &entry);
        } while (result == ARCHIVE_RETRY && self->is_resyncing);
    }
    self->is_resyncing = result == ARCHIVE_RETRY;
    if (result == ARCHIVE_WARN && warns_of_damage(self)) {
        self->postponed = entry;
        return MEMBER_DAMAGED;
    }
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) {
        describe(self, entry, member);
        return MEMBER_FOUND;
    }
    self->ended = result == ARCHIVE_EOF || result == ARCHIVE_FATAL;
    if (result == ARCHIVE_EOF && self->input.format == ARCHIVE_IS_CPIO) {
        return find_rest(self, member)     ? MEMBER_FOUND
               : self->input_error == NULL ? MEMBER_END
                                           : MEMBER_DAMAGED;
    }
    return result == ARCHIVE_EOF && drain_input(self) ? MEMBER_END : MEMBER_DAMAGED;
}

enum member_status archive_reader_next(struct archive_reader *reader, struct archive_member *member,
                                       const char **error)
{
    if (reader->ended) {
        return MEMBER_END;
    }
    /* In a locale that is not UTF-8, libarchive would give no name that goes beyond ASCII. */
    const locale_t usual = uselocale(reader->locale);
    enum member_status result = MEMBER_FOUND;
    if (reader->postponed != NULL) {
        describe(reader, reader->postponed, member);
        reader->postponed = NULL;
    } else {
        result = read_header(reader, member);
    }
    uselocale(usual);
    *error = result == MEMBER_DAMAGED ? format_error(reader) : NULL;
    return result;
}
