#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"
#include "base/platform.h"
#include "input/chunker.h"

/* Below this size, setting up a mapping and tearing it down costs more than copying. */
enum { MIN_MAPPED_CHUNKS = 4 };

/* A search that ends at an early match should not pay for a whole chunk. */
enum { FIRST_CHUNK_SIZE = 16 * 1024 };

/* One file can be cached in pages of several sizes, so a slow mapping is tried again. The gap
 * between timings is one region at first, and doubles up to this many times. */
enum { MAX_DOUBLINGS = 3 };

static const char truncated[] = "file was truncated while it was being read";

/* Processors differ severalfold, so the mapping is timed against a copy on this one. The head has
 * just been read, so neither the disk nor a page fault is in this time. */
static uint64_t time_a_copy(struct file_part file, const struct buffer *head)
{
    const size_t length = min_size(head->length, MAPPING_FAULT_SIZE);
    const uint64_t start = clock_now();
    file_part_read(file, head->data, length, 0);
    /* The 1 keeps the result from being 0, which means "do not time the mapping". */
    return (clock_now() - start) * MAPPING_FAULT_SIZE / length + 1;
}

void file_chunker_open(struct file_chunker *chunker, struct file_part file,
                       const struct stat *status, struct chunking chunking,
                       enum access_method access, const struct buffer *head)
{
    enum { STAT_BLOCK = 512 };
    const bool is_sparse = status->st_blocks < status->st_size / STAT_BLOCK;
    /* A skip that ends at 0 has the first chunk look for a hole. */
    const uint64_t first_skip = is_sparse && chunking.skips_holes ? 0 : UINT64_MAX;
    *chunker = (struct file_chunker){.file = file,
                                     .is_device = S_ISBLK(status->st_mode),
                                     .chunking = chunking,
                                     .skip_start = first_skip,
                                     .skip_end = first_skip};
    file_advise_sequential(file.fd);
    const bool adapts = access == ACCESS_AUTO && file.size / MIN_MAPPED_CHUNKS >= chunking.size;
    if (!chunker->is_device && (access == ACCESS_MAP || adapts)) {
        chunker->uses_mapping = mapping_open(&chunker->mapping, file.fd, file.base + file.size);
        chunker->copy_time = chunker->uses_mapping && adapts ? time_a_copy(file, head) : 0;
    }
}

static void time_mapping(struct file_chunker *chunker)
{
    const uint64_t at = chunker->file.base + chunker->next;
    if (at < chunker->next_timing) {
        return;
    }
    const size_t region = (size_t)(at - at % MAPPING_REGION_SIZE);
    chunker->uses_mapping = mapping_is_faster(&chunker->mapping, region, chunker->copy_time);
    size_t doublings = 0;
    if (chunker->uses_mapping) {
        chunker->slow_timings = 0;
    } else {
        doublings = min_size(chunker->slow_timings, MAX_DOUBLINGS);
        chunker->slow_timings++;
    }
    chunker->next_timing = region + ((uint64_t)MAPPING_REGION_SIZE << doublings);
}

/* Finds the next hole, and plans to skip all of it but a margin at each end, in which any match
 * that touches it lies. */
static void plan_skip(struct file_chunker *chunker)
{
    enum { MARGINS = 4 };
    const struct file_part *file = &chunker->file;
    const uint64_t margin =
        MARGINS * (uint64_t)(chunker->chunking.behind + chunker->chunking.ahead);
    uint64_t start = 0;
    uint64_t end = 0;
    find_hole(file->fd, file->base + chunker->next, file->base + file->size, &start, &end);
    lseek(file->fd, (off_t)file->base, SEEK_SET); /* find_hole moves the descriptor's offset */
    const bool is_long = end - start > 2 * margin + chunker->chunking.size;
    chunker->skip_end = end - file->base - (is_long ? margin : 0);
    chunker->skip_start = is_long ? start - file->base + margin : chunker->skip_end;
}

/* Moves past a hole if the next chunk would begin in one, and returns by how much. */
static uint64_t skip_hole(struct file_chunker *chunker)
{
    if (chunker->next >= chunker->skip_end) {
        plan_skip(chunker);
    }
    const uint64_t length =
        chunker->next >= chunker->skip_start ? chunker->skip_end - chunker->next : 0;
    chunker->next += length;
    return length;
}

bool file_chunker_next(struct file_chunker *chunker, struct chunk_buffer *buffer, size_t size)
{
    if (chunker->next >= chunker->file.size) {
        return false;
    }
    const uint64_t hole = skip_hole(chunker);
    if (chunker->copy_time > 0) {
        time_mapping(chunker);
    }
    const struct chunking *chunking = &chunker->chunking;
    const uint64_t left = chunker->file.size - chunker->next;
    const size_t behind = size_up_to(chunker->next, chunking->behind);
    /* The first chunk is small. Later ones end at multiples of `size`. */
    size = chunker->next == 0 ? min_size(size, FIRST_CHUNK_SIZE)
                              : size - (size_t)(chunker->next % size);
    const size_t onward = size_up_to(left, size + chunking->ahead);
    const size_t owned = min_size(onward, size);
    const struct chunk chunk = {.length = behind + onward,
                                .begin = behind,
                                .end = behind + owned,
                                .offset = chunker->next - behind};
    *buffer = (struct chunk_buffer){
        .chunk = chunk, .storage = buffer->storage, .hole = hole, .mapped = chunker->uses_mapping};
    chunker->next += owned;
    return true;
}

/* Room for the chunk in the buffer's storage, aligned as it is in the file, which is how the kernel
 * copies quickest. NULL if memory runs out. */
static uint8_t *make_room(const struct file_chunker *chunker, struct chunk_buffer *buffer)
{
    enum { CACHE_LINE = 64 };
    if (!buffer_reset(&buffer->storage, buffer->chunk.length + CACHE_LINE)) {
        buffer->error = ENOMEM;
        return NULL;
    }
    uint8_t *data = buffer->storage.data;
    return data + (chunker->file.base + buffer->chunk.offset - (uintptr_t)data) % CACHE_LINE;
}

void file_chunker_load(const struct file_chunker *chunker, struct chunk_buffer *buffer)
{
    struct chunk *chunk = &buffer->chunk;
    if (buffer->mapped) {
        chunk->text = chunker->mapping.data + chunker->file.base + chunk->offset;
        return;
    }
    uint8_t *text = make_room(chunker, buffer);
    if (text == NULL) {
        return;
    }
    const ssize_t count = file_part_read(chunker->file, text, chunk->length, chunk->offset);
    if (count < 0) {
        buffer->error = errno;
        return;
    }
    /* Files in /sys hold less than their size says. If this one shrank, file_chunker_verify will
     * tell. */
    buffer->is_short = (size_t)count < chunk->length;
    chunk->text = text;
    chunk->length = (size_t)count;
    chunk->end = min_size(chunk->end, chunk->length);
    chunk->begin = min_size(chunk->begin, chunk->end);
}

const char *file_chunker_verify(const struct file_chunker *chunker)
{
    struct stat status;
    if (fstat(chunker->file.fd, &status) != 0) {
        return strerror(errno);
    }
    if (!chunker->is_device && (uint64_t)status.st_size < chunker->file.base + chunker->file.size) {
        return truncated;
    }
    return mapping_has_failed(&chunker->mapping) ? "file was truncated, or could not be read"
                                                 : NULL;
}

const char *file_chunker_fetch(const struct file_chunker *chunker, uint8_t *data, size_t length,
                               uint64_t offset)
{
    const ssize_t count = file_part_read(chunker->file, data, length, offset);
    if (count < 0) {
        return strerror(errno);
    }
    return (size_t)count < length ? truncated : NULL;
}
