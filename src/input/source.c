#include "input/source.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "input/decode/decoder.h"

/* A compressed file of this size has several blocks, if it is in blocks at all. */
enum { LARGE_FILE = 1 << 20 };

/* Reads the last bytes of a file. If that fails, so will the search. */
static void read_tail(const struct source *source, struct buffer *tail)
{
    const size_t length = source->size < ZIP_TAIL_SIZE ? (size_t)source->size : ZIP_TAIL_SIZE;
    if (length > 0 && buffer_reserve(tail, length) &&
        io_read_at(source->fd, tail->data, length,
                   (uint64_t)source->base + source->size - length) == (ssize_t)length) {
        tail->length = length;
    }
}

/* Reads the head of a file, and says whether the file can be sliced. */
static bool can_slice(struct source *source, const struct input_settings *settings,
                      struct chunking chunking)
{
    struct buffer *head = &source->sliced_head;
    if (source->size <= (settings->access == ACCESS_MAP ? 0 : chunking.size) ||
        !buffer_reserve(head, HEAD_SIZE)) {
        return false;
    }
    const ssize_t count = io_read_at(source->fd, head->data, HEAD_SIZE, (uint64_t)source->base);
    head->length = count > 0 ? (size_t)count : 0;
    return count > 0 && input_is_plain(settings, buffer_bytes(head), buffer_bytes(&source->tail));
}

static void open_stack(struct source *source, struct bottom bottom,
                       const struct input_settings *settings, struct chunking chunking)
{
    reader_stack_open(&source->stack, bottom, settings);
    source->feed =
        (struct stream_chunker){.reader = &source->stack.top->reader, .chunking = chunking};
}

void source_open(struct source *source, int fd, const struct stat *status,
                 const struct input_settings *settings, struct chunking chunking)
{
    enum { STAT_BLOCK = 512 };
    source->fd = fd;
    source->live = !S_ISREG(status->st_mode) && !S_ISBLK(status->st_mode);
    source->base = source->live ? -1 : lseek(fd, 0, SEEK_CUR);
    const off_t end = source->base < 0 ? 0 : io_size(fd, status);
    source->size = end > source->base && source->base >= 0 ? (uint64_t)(end - source->base) : 0;
    source->sliced_head = source->tail = (struct buffer){0};
    if (settings->requires_text) {
        read_tail(source, &source->tail);
    }
    source->sliced = can_slice(source, settings, chunking);
    if (source->sliced) {
        const struct file_part file = {fd, (uint64_t)source->base, source->size,
                                       S_ISBLK(status->st_mode),
                                       status->st_blocks < status->st_size / STAT_BLOCK};
        file_chunker_open(&source->slices, file, chunking, settings->access, &source->sliced_head);
        return;
    }
    if (S_ISFIFO(status->st_mode)) {
        pipe_enlarge(fd);
    }
    /* Some files in /proc and /sys wait for events, and those all claim to be empty. */
    const bool may_wait = source->live || end == 0;
    struct reader *reader = descriptor_reader_init(&source->file, fd, may_wait);
    open_stack(source,
               (struct bottom){reader, may_wait ? fd : -1, source->size >= LARGE_FILE,
                               buffer_bytes(&source->tail)},
               settings, chunking);
}

void source_open_member(struct source *source, const struct source *parent, struct reader *reader,
                        const struct input_settings *settings, struct chunking chunking)
{
    source->fd = -1;
    source->live = parent->live;
    source->base = -1;
    source->size = 0;
    source->sliced_head = source->tail = (struct buffer){0};
    source->sliced = false;
    open_stack(source, (struct bottom){reader, .wait_fd = -1}, settings, chunking);
}

void source_close(struct source *source)
{
    buffer_free(&source->sliced_head);
    buffer_free(&source->tail);
    if (source->sliced) {
        file_chunker_close(&source->slices);
    } else {
        buffer_free(&source->feed.pending);
        reader_stack_close(&source->stack);
    }
}

const struct buffer *source_head(const struct source *source)
{
    return source->sliced ? &source->sliced_head : &source->stack.top->head;
}

bool source_is_all_in_head(const struct source *source)
{
    return !source->sliced && source->stack.top->ended && !source->stack.top->failed;
}

bool source_is_archive(struct source *source, struct packed_bytes *bytes)
{
    if (source->sliced || source->stack.archive == NO_ARCHIVE) {
        return false;
    }
    const bool seeks = source->size > 0 && reader_stack_is_plain(&source->stack);
    *bytes =
        (struct packed_bytes){source->stack.archive, seeks ? source->fd : -1,
                              (uint64_t)source->base, source->size, &source->stack.top->reader};
    return true;
}

const struct encoding *source_encoding(const struct source *source)
{
    return !source->sliced && source->stack.decoder != NULL ? source->stack.encoding : NULL;
}

const struct buffer *source_undecoded_head(const struct source *source)
{
    return &source->stack.top[-1].head;
}

bool source_has_undecodable(const struct source *source)
{
    return decoder_has_replaced(source->stack.decoder);
}

bool source_is_mapped(const struct source *source)
{
    return source->sliced && source->slices.mapping.data != NULL;
}

uint64_t source_size(const struct source *source)
{
    return source->sliced ? source->size : 0;
}

const char *source_fetch(const struct source *source, uint8_t *data, size_t length, uint64_t offset)
{
    return file_chunker_fetch(&source->slices, data, length, offset);
}

uint64_t source_skip_to(struct source *source, uint64_t offset)
{
    if (!source->sliced) {
        return 0;
    }
    source->slices.next = offset;
    return offset;
}

static bool is_plain(const struct source *source)
{
    return source->sliced || reader_stack_is_plain(&source->stack);
}

bool source_can_read_ahead(const struct source *source)
{
    return !source->live || (is_plain(source) && source->fd >= 0);
}

enum supply source_next(struct source *source, struct chunk_buffer *loaded, struct demand demand)
{
    if (source->sliced) {
        return file_chunker_next(&source->slices, loaded, demand.size) ? SUPPLY_CHUNK : SUPPLY_END;
    }
    source->feed.chunking.size = demand.size;
    do {
        if (source->stack.bottom.wait_fd >= 0 && !demand.may_wait && !io_is_ready(source->fd, 0)) {
            return SUPPLY_LATER;
        }
        if (stream_chunker_read(&source->feed, loaded, demand.settler)) {
            return SUPPLY_CHUNK;
        }
    } while (!source->feed.ended && source->feed.error == NULL);
    return SUPPLY_END;
}

void source_load(const struct source *source, struct chunk_buffer *loaded)
{
    if (source->sliced) {
        file_chunker_load(&source->slices, loaded);
    }
}

void source_release(struct source *source, const struct chunk_buffer *loaded)
{
    if (source->sliced) {
        file_chunker_release(&source->slices, loaded);
    }
}

enum block_offer source_offer_blocks(struct source *source)
{
    if (source->sliced || source->live || source->stack.top->ended ||
        source->stack.top->from->blocks == NULL) {
        return BLOCKS_NEVER;
    }
    const struct peeker *top = source->stack.top;
    const enum block_offer offer = top->from->blocks->offer(top->from);
    return offer == BLOCKS_NOW && top->replayed < top->head.length ? BLOCKS_LATER : offer;
}

bool source_cut_block(struct source *source, struct block *block, size_t wanted, size_t most)
{
    struct reader *reader = source->stack.top->from;
    return reader->blocks->cut(reader, block, wanted, most);
}

void source_convert_block(struct source *source, struct block *block)
{
    struct reader *reader = source->stack.top->from;
    block->text.length = 0;
    block->error[0] = '\0';
    reader->blocks->convert(reader, block);
}

void source_take_block(struct source *source, const struct block *block,
                       struct chunk_buffer *loaded, size_t size)
{
    source->feed.chunking.size = size;
    stream_chunker_take_block(&source->feed, block, loaded);
}

const char *source_verify(const struct source *source)
{
    return source_is_mapped(source) ? file_chunker_verify(&source->slices) : NULL;
}

const char *source_check_end(const struct source *source)
{
    return source->sliced ? file_chunker_verify(&source->slices) : source->feed.error;
}

int source_leave_at(const struct source *source, uint64_t offset)
{
    if (source->base < 0 || !is_plain(source)) {
        return 0;
    }
    return lseek(source->fd, source->base + (off_t)offset, SEEK_SET) < 0 ? errno : 0;
}

int source_leave_at_end(const struct source *source)
{
    if (source->sliced) { /* what has been appended since is left for the next reader */
        return source_leave_at(source, source->size);
    }
    if (source->stack.peekers[0].ended) {
        return 0;
    }
    if (source->base >= 0) { /* files in /proc refuse this with EINVAL */
        return lseek(source->fd, 0, SEEK_END) < 0 && errno != EINVAL ? errno : 0;
    }
    return io_drain(source->fd);
}

/* Few files are longer than this, and asking each for its size costs more than reading to
 * its end. */
enum { FIRST_READ = 64 * 1024 };

static bool is_regular_below(int fd, size_t size)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size < size;
}

bool small_file_read(int fd, uint8_t *text, size_t capacity, size_t *length)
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
