#include "input/source.h"

#include <errno.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "input/archive/zip.h"

/* A compressed file of this size has several blocks, if it is in blocks at all. */
enum { LARGE_FILE = 1 << 20 };

/* Reads the last bytes of a file. If that fails, so will the search. */
static void read_tail(struct source *source, size_t most)
{
    struct buffer *tail = &source->tail;
    const size_t length = size_up_to(source->part.size, most);
    if (length > 0 && buffer_reserve(tail, length) &&
        file_part_read(source->part, tail->data, length, source->part.size - length) ==
            (ssize_t)length) {
        tail->length = length;
    }
}

/* Finds an archive that stands behind other bytes in a file. A file that begins as an archive or as
 * compressed data is opened as that, whatever it holds. */
static struct embedded find_embedded(struct source *source)
{
    struct buffer *head = &source->file_head;
    if (source->part.size == 0 || !buffer_reserve(head, HEAD_SIZE)) {
        return (struct embedded){0};
    }
    const ssize_t count = file_part_read(source->part, head->data, HEAD_SIZE, 0);
    const kmp_bytes bytes = {head->data, bytes_read(count)};
    const enum content_kind kind = content_identify(bytes, NO_BYTES).kind;
    if (kind == CONTENT_ARCHIVE || kind == CONTENT_COMPRESSED ||
        !embedded_is_likely(bytes, buffer_bytes(&source->tail))) {
        return (struct embedded){0};
    }
    return embedded_find_in_file(source->part);
}

/* Reads the head of a file, and says whether its chunks can be read straight from it. */
static bool allows_random_access(struct source *source, enum access_method access,
                                 const struct input_settings *settings, struct chunking chunking)
{
    struct buffer *head = &source->file_head;
    if (source->part.size <= (access == ACCESS_MAP ? 0 : chunking.size) ||
        !buffer_reserve(head, HEAD_SIZE)) {
        return false;
    }
    const ssize_t count = file_part_read(source->part, head->data, HEAD_SIZE, 0);
    head->length = bytes_read(count);
    return count > 0 && input_is_plain(settings, buffer_bytes(head), buffer_bytes(&source->tail));
}

static void open_stack(struct source *source, struct raw_input raw,
                       const struct input_settings *settings, struct chunking chunking)
{
    reader_stack_open(&source->stack, raw, settings);
    source->stream = (struct stream_chunker){&source->stack.top->reader, raw.wait_fd,
                                             !settings->requires_text, .chunking = chunking};
    source->head = buffer_bytes(&source->stack.top->head);
}

void source_open(struct source *source, int fd, const struct stat *status,
                 enum access_method access, const struct input_settings *settings,
                 struct chunking chunking)
{
    const bool live = !S_ISREG(status->st_mode) && !S_ISBLK(status->st_mode);
    const off_t base = live ? -1 : lseek(fd, 0, SEEK_CUR);
    const off_t end = base < 0 ? 0 : io_size(fd, status);
    const uint64_t size = end > base && base >= 0 ? (uint64_t)(end - base) : 0;
    *source = (struct source){{fd, (uint64_t)base, size}, base >= 0, .live = live};
    if (input_needs_tail(settings)) {
        read_tail(source, ZIP_TAIL_SIZE);
    }
    const struct embedded embedded =
        settings->archives ? find_embedded(source) : (struct embedded){0};
    source->random_access =
        embedded.format == NO_ARCHIVE && allows_random_access(source, access, settings, chunking);
    if (source->random_access) {
        file_chunker_open(&source->file, source->part, status, chunking, access,
                          &source->file_head);
        source->head = buffer_bytes(&source->file_head);
        return;
    }
    if (S_ISFIFO(status->st_mode)) {
        pipe_enlarge(fd);
    }
    /* Some files in /proc and /sys wait for events, and those all claim to be empty. */
    const bool may_wait = source->live || end == 0;
    struct reader *reader = descriptor_reader_init(&source->descriptor, fd, may_wait);
    const kmp_bytes tail = buffer_bytes(&source->tail);
    open_stack(source,
               (struct raw_input){reader, may_wait ? fd : -1, size >= LARGE_FILE, tail, embedded},
               settings, chunking);
}

void source_open_member(struct source *source, const struct source *parent, struct reader *reader,
                        const struct input_settings *settings, struct chunking chunking)
{
    *source = (struct source){.part.fd = -1, .live = parent->live};
    open_stack(source, (struct raw_input){reader, .wait_fd = -1}, settings, chunking);
}

void source_close(struct source *source)
{
    buffer_free(&source->file_head);
    buffer_free(&source->tail);
    if (source->random_access) {
        mapping_close(&source->file.mapping);
    } else {
        buffer_free(&source->stream.pending);
        reader_stack_close(&source->stack);
    }
}

bool source_is_all_in_head(const struct source *source)
{
    return !source->random_access && source->stack.top->ended && !source->stack.top->failed;
}

bool source_is_archive(struct source *source, struct archive_input *input)
{
    if (source->stack.archive == NO_ARCHIVE) {
        return false;
    }
    const bool seeks = source->part.size > 0 && reader_stack_is_plain(&source->stack);
    const size_t script = zip_script_length(source->head.data, source->head.length);
    const uint64_t prefix = source->stack.archive == ARCHIVE_IS_ZIP && script > 0
                                ? script
                                : source->stack.raw.embedded.offset;
    *input = (struct archive_input){source->stack.archive, source->part, &source->stack.top->reader,
                                    prefix, .tail = buffer_bytes(&source->tail)};
    input->file.fd = seeks ? input->file.fd : -1;
    return true;
}

bool source_has_archive_next(struct source *source, struct archive_input *input)
{
    struct program_reader *program = &source->stack.program;
    if (source->random_access || program->input.from == NULL) {
        return false;
    }
    /* Live text that only begins like a script may never end, so it is not read on. */
    if (source->live && !source->stack.top->ended && !bytes_hold(source->head, 0)) {
        return false;
    }
    const bool has_archive = program_reader_reach_archive(program);
    *input = (struct archive_input){program->next, .file.fd = -1, .reader = &program->reader,
                                    .base = program->length};
    return has_archive;
}

kmp_bytes source_tail(struct source *source)
{
    if (source->random_access && source->tail.length == 0) {
        read_tail(source, SHORT_TAIL_SIZE);
    }
    return source->random_access ? buffer_bytes(&source->tail)
                                 : (kmp_bytes){source->stack.top->last, SHORT_TAIL_SIZE};
}

uint64_t source_skip_to(struct source *source, uint64_t offset)
{
    if (!source->random_access) {
        return 0;
    }
    source->file.next = offset;
    return offset;
}

static bool is_plain(const struct source *source)
{
    return source->random_access || reader_stack_is_plain(&source->stack);
}

bool source_can_read_ahead(const struct source *source)
{
    return !source->live || (is_plain(source) && source->part.fd >= 0);
}

enum chunk_status source_next(struct source *source, struct chunk_buffer *buffer,
                              const struct chunk_request *request)
{
    if (source->random_access) {
        return file_chunker_next(&source->file, buffer, request->size) ? CHUNK_READY : CHUNK_END;
    }
    return stream_chunker_next(&source->stream, buffer, request);
}

void source_load(const struct source *source, struct chunk_buffer *buffer)
{
    if (source->random_access) {
        file_chunker_load(&source->file, buffer);
    }
}

void source_release(struct source *source, const struct chunk_buffer *buffer)
{
    mapping_release(&source->file.mapping, (size_t)(source->part.base + buffer->chunk.offset));
}

enum block_support source_block_support(struct source *source, struct reader **reader)
{
    const struct peek_reader *top = source->stack.top;
    if (source->random_access || source->live || top->ended || source->stream.ended ||
        top->from->blocks == NULL) {
        return BLOCKS_NEVER;
    }
    *reader = top->from;
    const enum block_support support = top->from->blocks->support(top->from);
    return support == BLOCKS_NOW && top->replayed < top->head.length ? BLOCKS_LATER : support;
}

const char *source_verify(const struct source *source)
{
    return source->file.mapping.data != NULL ? file_chunker_verify(&source->file) : NULL;
}

const char *source_check_end(const struct source *source)
{
    return source->random_access ? file_chunker_verify(&source->file) : source->stream.error;
}

const char *source_leave_at(const struct source *source, uint64_t offset)
{
    if (!source->can_seek || !is_plain(source)) {
        return NULL;
    }
    const off_t place = (off_t)(source->part.base + offset);
    return lseek(source->part.fd, place, SEEK_SET) < 0 ? strerror(errno) : NULL;
}

const char *source_leave_at_end(const struct source *source)
{
    if (source->random_access) { /* what has been appended since is left for the next reader */
        return source_leave_at(source, source->part.size);
    }
    if (source->stack.readers[0].ended) {
        return NULL;
    }
    if (source->can_seek) { /* files in /proc refuse this with EINVAL */
        return lseek(source->part.fd, 0, SEEK_END) < 0 && errno != EINVAL ? strerror(errno) : NULL;
    }
    const int error = io_drain(source->part.fd);
    return error != 0 ? strerror(error) : NULL;
}

/* Few files are longer than this, and asking each for its size costs more than reading to
 * its end. */
enum { FIRST_READ = 64 * 1024 };

static bool is_regular_below(int fd, size_t size)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size < size;
}

bool read_small_file(int fd, uint8_t *text, size_t capacity, size_t *length)
{
    const size_t wanted = min_size(capacity, FIRST_READ);
    const ssize_t first = io_read_at(fd, text, wanted, 0);
    *length = (size_t)first;
    if (first < (ssize_t)wanted) {
        return first > 0 || (first == 0 && is_regular_below(fd, 1));
    }
    if (!is_regular_below(fd, capacity)) {
        return false;
    }
    const ssize_t rest = io_read_at(fd, text + wanted, capacity - wanted, wanted);
    *length += (size_t)rest;
    return rest >= 0 && *length < capacity;
}
