#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"
#include "base/platform.h"
#include "input/chunker.h"

/* Below this size, setting up a mapping and tearing it down costs more than copying. */
enum { LEAST_MAPPED_CHUNKS = 4 };

/* A search that ends at an early match should not pay for a whole chunk. */
enum { FIRST_CHUNK_SIZE = 16 * 1024 };

/* One file can be cached in pages of several sizes, so a slow mapping is tried again. The gap
 * between trials is one stretch at first, and doubles up to this many times. */
enum { MOST_DOUBLINGS = 3 };

static const char truncated[] = "file was truncated while it was being read";

/* Processors differ severalfold, so the mapping is timed against a copy on this one. The head has
 * just been read, so neither the disk nor a page fault is in this time. */
static uint64_t time_a_copy(struct file_part file, const struct buffer *head)
{
    const size_t length = min_size(head->length, MAPPING_FAULT_SIZE);
    const uint64_t start = clock_now();
    io_read_at(file.fd, head->data, length, file.base);
    return (clock_now() - start) * MAPPING_FAULT_SIZE / length + 1;
}

void file_chunker_open(struct file_chunker *slices, struct file_part file, struct chunking chunking,
                       enum access access, const struct buffer *head)
{
    const uint64_t never = file.is_sparse && chunking.skips_holes ? 0 : UINT64_MAX;
    *slices = (struct file_chunker){
        .file = file, .chunking = chunking, .skip_start = never, .skip_end = never};
    const bool adapts = access == ACCESS_AUTO && file.size / LEAST_MAPPED_CHUNKS >= chunking.size;
    if (!file.is_device && (access == ACCESS_MAP || adapts)) {
        slices->mapping_pays = mapping_open(&slices->mapping, file.fd, file.base + file.size);
        slices->copy_time = slices->mapping_pays && adapts ? time_a_copy(file, head) : 0;
    }
}

void file_chunker_close(struct file_chunker *slices)
{
    mapping_close(&slices->mapping);
}

static void time_mapping(struct file_chunker *slices)
{
    const uint64_t at = slices->file.base + slices->next;
    if (at < slices->next_trial) {
        return;
    }
    const size_t stretch = (size_t)(at - at % MAPPING_STRETCH);
    slices->mapping_pays = mapping_is_quick(&slices->mapping, stretch, slices->copy_time);
    const size_t doublings =
        slices->mapping_pays ? 0 : min_size(slices->slow_trials, MOST_DOUBLINGS);
    slices->slow_trials = slices->mapping_pays ? 0 : slices->slow_trials + 1;
    slices->next_trial = stretch + ((uint64_t)MAPPING_STRETCH << doublings);
}

/* Finds the next hole, and plans to skip all of it but a margin at each end, in which any match
 * that touches it lies. */
static void plan_skip(struct file_chunker *slices)
{
    enum { MARGINS = 4 };
    const struct file_part *file = &slices->file;
    const uint64_t margin = MARGINS * (uint64_t)(slices->chunking.behind + slices->chunking.ahead);
    uint64_t start = 0;
    uint64_t end = 0;
    find_hole(file->fd, file->base + slices->next, file->base + file->size, &start, &end);
    lseek(file->fd, (off_t)file->base, SEEK_SET);
    const bool is_long = end - start > 2 * margin + slices->chunking.size;
    slices->skip_end = end - file->base - (is_long ? margin : 0);
    slices->skip_start = is_long ? start - file->base + margin : slices->skip_end;
}

/* Moves past a hole if the next chunk would begin in one, and returns by how much. */
static uint64_t skip_hole(struct file_chunker *slices)
{
    if (slices->next >= slices->skip_end) {
        plan_skip(slices);
    }
    const uint64_t length =
        slices->next >= slices->skip_start ? slices->skip_end - slices->next : 0;
    slices->next += length;
    return length;
}

bool file_chunker_next(struct file_chunker *slices, struct chunk_buffer *loaded, size_t size)
{
    if (slices->next >= slices->file.size) {
        return false;
    }
    loaded->hole = skip_hole(slices);
    if (slices->copy_time > 0) {
        time_mapping(slices);
    }
    const struct chunking *chunking = &slices->chunking;
    const uint64_t left = slices->file.size - slices->next;
    const size_t behind = slices->next < chunking->behind ? (size_t)slices->next : chunking->behind;
    size =
        slices->next == 0 ? min_size(size, FIRST_CHUNK_SIZE) : size - (size_t)(slices->next % size);
    const size_t onward = left < size + chunking->ahead ? (size_t)left : size + chunking->ahead;
    const size_t owned = min_size(onward, size);
    loaded->chunk = (struct chunk){.length = behind + onward,
                                   .begin = behind,
                                   .end = behind + owned,
                                   .offset = slices->next - behind};
    loaded->mapped = slices->mapping_pays;
    loaded->is_short = false;
    loaded->before_pause = false;
    loaded->error = 0;
    slices->next += owned;
    return true;
}

/* Room for the chunk in the parcel's storage, aligned as it is in the file, which is how the kernel
 * copies quickest. NULL if memory runs out. */
static uint8_t *make_room(const struct file_chunker *slices, struct chunk_buffer *loaded)
{
    enum { CACHE_LINE = 64 };
    loaded->storage.length = 0;
    if (!buffer_reserve(&loaded->storage, loaded->chunk.length + CACHE_LINE)) {
        loaded->error = ENOMEM;
        return NULL;
    }
    uint8_t *data = loaded->storage.data;
    return data + (slices->file.base + loaded->chunk.offset - (uintptr_t)data) % CACHE_LINE;
}

void file_chunker_load(const struct file_chunker *slices, struct chunk_buffer *loaded)
{
    struct chunk *chunk = &loaded->chunk;
    if (loaded->mapped) {
        chunk->text = slices->mapping.data + slices->file.base + chunk->offset;
        return;
    }
    uint8_t *text = make_room(slices, loaded);
    if (text == NULL) {
        return;
    }
    const ssize_t count =
        io_read_at(slices->file.fd, text, chunk->length, slices->file.base + chunk->offset);
    if (count < 0) {
        loaded->error = errno;
        return;
    }
    /* Files in /sys hold less than their size says. If this one shrank, file_chunker_verify will
     * tell. */
    loaded->is_short = (size_t)count < chunk->length;
    chunk->text = text;
    chunk->length = (size_t)count;
    chunk->end = min_size(chunk->end, chunk->length);
    chunk->begin = min_size(chunk->begin, chunk->end);
}

const char *file_chunker_verify(const struct file_chunker *slices)
{
    struct stat status;
    if (fstat(slices->file.fd, &status) != 0) {
        return strerror(errno);
    }
    if (!slices->file.is_device &&
        (uint64_t)status.st_size < slices->file.base + slices->file.size) {
        return truncated;
    }
    return mapping_has_failed(&slices->mapping) ? "file was truncated, or could not be read" : NULL;
}

void file_chunker_release(struct file_chunker *slices, const struct chunk_buffer *loaded)
{
    mapping_release(&slices->mapping, (size_t)(slices->file.base + loaded->chunk.offset));
}

const char *file_chunker_fetch(const struct file_chunker *slices, uint8_t *data, size_t length,
                               uint64_t offset)
{
    const ssize_t count = io_read_at(slices->file.fd, data, length, slices->file.base + offset);
    return count < 0 ? strerror(errno) : (size_t)count < length ? truncated : NULL;
}
