/* Finding embedded archives and the indexes of zips gives the same from a file as from a stream of
 * short reads. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "fuzz.h"
#include "input/archive/program_reader.h"
#include "input/archive/zip.h"
#include "input/archive/zip_index.h"

/* A reader that gives `step` bytes at a time. */
struct slow_reader {
    struct reader reader;
    kmp_bytes rest;
    size_t step;
};

static ssize_t read_slowly(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct slow_reader *self = (struct slow_reader *)reader;
    const kmp_bytes next = take_bytes(&self->rest, min_size(self->step, capacity));
    memcpy(data, next.data, next.length);
    return (ssize_t)next.length;
}

/* The file lasts for the whole run. */
static struct file_part file_of(kmp_bytes bytes)
{
    static FILE *file;
    file = file != NULL ? file : tmpfile();
    REQUIRE(file != NULL && ftruncate(fileno(file), 0) == 0);
    REQUIRE(pwrite(fileno(file), bytes.data, bytes.length, 0) == (ssize_t)bytes.length);
    return (struct file_part){fileno(file), 0, bytes.length};
}

static void check_start(kmp_bytes bytes, struct file_part file, struct slow_reader stream)
{
    const struct embedded found = embedded_find(bytes);
    const struct embedded in_file = embedded_find_in_file(file);
    REQUIRE(in_file.format == found.format && in_file.offset == found.offset);
    struct program_reader program;
    program_reader_init(&program, &stream.reader);
    const bool is_found = program_reader_reach_archive(&program);
    REQUIRE(is_found == (found.format != NO_ARCHIVE));
    REQUIRE(is_found ? program.length >= found.offset : program.length == bytes.length);
    /* A short header may be complete before a longer one that it lies in. */
    REQUIRE(!is_found || program.length < found.offset + EMBEDDED_PROBE_SIZE);
    program_reader_free(&program);
}

static void check_index(kmp_bytes bytes, struct file_part file, struct slow_reader stream)
{
    static struct archive_bytes of_file;
    static struct archive_bytes of_stream;
    archive_bytes_init(&of_file, &(struct archive_input){.file = file, .tail = bytes});
    archive_bytes_init(&of_stream,
                       &(struct archive_input){.file.fd = -1, .reader = &stream.reader});
    uint64_t in_file = 0;
    uint64_t in_stream = 0;
    REQUIRE(zip_index_skip(&of_file, &in_file) == zip_index_skip(&of_stream, &in_stream));
    REQUIRE(in_file == in_stream && in_file <= bytes.length / ZIP_ENTRY_SIZE);
    REQUIRE(min_u64(archive_bytes_tell(&of_file), bytes.length) == archive_bytes_tell(&of_stream));
    REQUIRE(bytes.length == 0 || archive_bytes_tell(&of_stream) > 0);
    struct indexed_zip zip;
    if (zip_index_find(&of_file, &zip)) {
        REQUIRE(zip.origin <= zip.first_member && zip.first_member < zip.end);
        REQUIRE(zip.end <= zip.comment_end && zip.end <= bytes.length);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes bytes = {data, size};
    const size_t step = 1 + (size_t)take_byte(&bytes);
    const struct slow_reader stream = {{.read = read_slowly}, bytes, step};
    const struct file_part file = file_of(bytes);
    check_start(bytes, file, stream);
    check_index(bytes, file, stream);
    REQUIRE(zip_name_at_end(bytes).length <= bytes.length);
    REQUIRE(!zip_ends_input(bytes) || bytes.length >= ZIP_END_SIZE);
    return 0;
}
