#include "input/slices.h"

#include <errno.h>
#include <sys/stat.h>

#include "base/io.h"

/* Below this size, setting up a mapping and tearing it down costs more than copying. */
enum { LEAST_MAPPED_CHUNKS = 4 };

/* A search that ends at an early match should not pay for a whole chunk. */
enum { FIRST_CHUNK_SIZE = 16 * 1024 };

/* One file can be cached in pages of several sizes, so a slow mapping is tried again. The gap
 * between trials is one stretch at first, and doubles up to this many times. */
enum { MOST_DOUBLINGS = 3 };

static const char truncated[] = "file was truncated while it was being read";

void slices_open(struct slices *slices, int fd, uint64_t base, uint64_t size, struct cut cut,
                 enum access access)
{
    *slices = (struct slices){.fd = fd, .cut = cut, .base = base, .size = size};
    slices->adapts = access == ACCESS_AUTO;
    if (access == ACCESS_MAP || (slices->adapts && size / LEAST_MAPPED_CHUNKS >= cut.size)) {
        slices->mapping_pays = mapping_open(&slices->mapping, fd, base + size);
    }
}

void slices_close(struct slices *slices)
{
    mapping_close(&slices->mapping);
}

static void time_mapping(struct slices *slices)
{
    const uint64_t at = slices->base + slices->next;
    if (at < slices->next_trial) {
        return;
    }
    const size_t stretch = (size_t)(at - at % MAPPING_STRETCH);
    slices->mapping_pays = mapping_is_quick(&slices->mapping, stretch);
    const size_t doublings =
        slices->mapping_pays ? 0 : min_size(slices->slow_trials, MOST_DOUBLINGS);
    slices->slow_trials = slices->mapping_pays ? 0 : slices->slow_trials + 1;
    slices->next_trial = stretch + ((uint64_t)MAPPING_STRETCH << doublings);
}

bool slices_next(struct slices *slices, struct parcel *parcel, size_t size)
{
    if (slices->next >= slices->size) {
        return false;
    }
    if (slices->adapts && slices->mapping.data != NULL) {
        time_mapping(slices);
    }
    const struct cut *cut = &slices->cut;
    const uint64_t left = slices->size - slices->next;
    const size_t behind = slices->next < cut->behind ? (size_t)slices->next : cut->behind;
    size =
        slices->next == 0 ? min_size(size, FIRST_CHUNK_SIZE) : size - (size_t)(slices->next % size);
    const size_t onward = left < size + cut->ahead ? (size_t)left : size + cut->ahead;
    const size_t owned = min_size(onward, size);
    parcel->chunk = (struct chunk){.length = behind + onward,
                                   .begin = behind,
                                   .end = behind + owned,
                                   .offset = slices->next - behind};
    parcel->mapped = slices->mapping_pays;
    parcel->is_short = false;
    parcel->before_pause = false;
    parcel->error = 0;
    slices->next += owned;
    return true;
}

/* Room for the chunk in the parcel's storage, aligned as it is in the file, which is how the kernel
 * copies quickest. NULL if memory runs out. */
static uint8_t *make_room(const struct slices *slices, struct parcel *parcel)
{
    enum { CACHE_LINE = 64 };
    parcel->storage.length = 0;
    if (!buffer_reserve(&parcel->storage, parcel->chunk.length + CACHE_LINE)) {
        parcel->error = ENOMEM;
        return NULL;
    }
    uint8_t *data = parcel->storage.data;
    return data + (slices->base + parcel->chunk.offset - (uintptr_t)data) % CACHE_LINE;
}

void slices_load(const struct slices *slices, struct parcel *parcel)
{
    struct chunk *chunk = &parcel->chunk;
    if (parcel->mapped) {
        chunk->text = slices->mapping.data + slices->base + chunk->offset;
        return;
    }
    uint8_t *text = make_room(slices, parcel);
    if (text == NULL) {
        return;
    }
    const ssize_t count = io_read_at(slices->fd, text, chunk->length, slices->base + chunk->offset);
    if (count < 0) {
        parcel->error = errno;
        return;
    }
    /* Files in /sys hold less than their size says. If this one shrank, slices_verify will tell. */
    parcel->is_short = (size_t)count < chunk->length;
    chunk->text = text;
    chunk->length = (size_t)count;
    chunk->end = min_size(chunk->end, chunk->length);
    chunk->begin = min_size(chunk->begin, chunk->end);
}

const char *slices_verify(const struct slices *slices)
{
    struct stat status;
    if (fstat(slices->fd, &status) != 0) {
        return strerror(errno);
    }
    if ((uint64_t)status.st_size < slices->base + slices->size) {
        return truncated;
    }
    return mapping_has_failed(&slices->mapping) ? "file was truncated, or could not be read" : NULL;
}

void slices_release(struct slices *slices, const struct parcel *parcel)
{
    mapping_release(&slices->mapping, (size_t)(slices->base + parcel->chunk.offset));
}

const char *slices_fetch(const struct slices *slices, uint8_t *data, size_t length, uint64_t offset)
{
    const ssize_t count = io_read_at(slices->fd, data, length, slices->base + offset);
    return count < 0 ? strerror(errno) : (size_t)count < length ? truncated : NULL;
}
