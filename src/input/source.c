#include "input/source.h"

#include <errno.h>
#include <unistd.h>

#include "base/io.h"
#include "base/platform.h"
#include "input/transform/decode.h"

/* Reads the head of a regular file, and says whether the file can be sliced. */
static bool can_slice(struct source *source, const struct stat *status,
                      const struct input_settings *settings, struct cut cut)
{
    const off_t least = settings->access == ACCESS_MAP ? 0 : (off_t)cut.size;
    struct buffer *head = &source->sliced_head;
    if (!S_ISREG(status->st_mode) || source->base < 0 || status->st_size - source->base <= least ||
        !buffer_reserve(head, HEAD_SIZE)) {
        return false;
    }
    const ssize_t count = io_read_at(source->fd, head->data, HEAD_SIZE, (uint64_t)source->base);
    head->length = count > 0 ? (size_t)count : 0;
    return count > 0 && head_is_plain(settings, head->data, head->length);
}

void source_open(struct source *source, int fd, const struct stat *status,
                 const struct input_settings *settings, struct cut cut)
{
    source->fd = fd;
    source->live = !S_ISREG(status->st_mode) && !S_ISBLK(status->st_mode);
    source->base = source->live ? -1 : lseek(fd, 0, SEEK_CUR);
    source->sliced_head = (struct buffer){0};
    source->sliced = can_slice(source, status, settings, cut);
    if (source->sliced) {
        slices_open(&source->slices, fd, (uint64_t)source->base,
                    (uint64_t)(status->st_size - source->base), cut, settings->access);
        return;
    }
    if (S_ISFIFO(status->st_mode)) {
        pipe_enlarge(fd);
    }
    /* Some files in /proc and /sys wait for events, and those all claim to be empty. */
    layers_open(&source->layers, fd, source->live || status->st_size == 0, settings);
    source->feed = (struct feed){.reader = &source->layers.top->reader, .cut = cut};
}

void source_close(struct source *source)
{
    buffer_free(&source->sliced_head);
    if (source->sliced) {
        slices_close(&source->slices);
    } else {
        buffer_free(&source->feed.pending);
        layers_close(&source->layers);
    }
}

const struct buffer *source_head(const struct source *source)
{
    return source->sliced ? &source->sliced_head : &source->layers.top->head;
}

const struct encoding *source_encoding(const struct source *source)
{
    return !source->sliced && source->layers.decoder != NULL ? source->layers.encoding : NULL;
}

const struct buffer *source_undecoded_head(const struct source *source)
{
    return &source->layers.top[-1].head;
}

bool source_has_undecodable(const struct source *source)
{
    return decoder_has_replaced(source->layers.decoder);
}

bool source_is_mapped(const struct source *source)
{
    return source->sliced && source->slices.mapping.data != NULL;
}

uint64_t source_size(const struct source *source)
{
    return source->sliced ? source->slices.size : 0;
}

const char *source_fetch(const struct source *source, uint8_t *data, size_t length, uint64_t offset)
{
    return slices_fetch(&source->slices, data, length, offset);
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
    return source->sliced || layers_are_plain(&source->layers);
}

bool source_can_read_ahead(const struct source *source)
{
    return !source->live || is_plain(source);
}

enum supply source_next(struct source *source, struct parcel *parcel, struct demand demand)
{
    if (source->sliced) {
        return slices_next(&source->slices, parcel, demand.size) ? SUPPLY_CHUNK : SUPPLY_END;
    }
    source->feed.cut.size = demand.size;
    do {
        if (source->layers.file.live && !demand.may_wait && !io_is_ready(source->fd, 0)) {
            return SUPPLY_LATER;
        }
        if (feed_read(&source->feed, parcel, demand.settler)) {
            return SUPPLY_CHUNK;
        }
    } while (!source->feed.ended && source->feed.error == NULL);
    return SUPPLY_END;
}

void source_load(const struct source *source, struct parcel *parcel)
{
    if (source->sliced) {
        slices_load(&source->slices, parcel);
    }
}

void source_release(struct source *source, const struct parcel *parcel)
{
    if (source->sliced) {
        slices_release(&source->slices, parcel);
    }
}

const char *source_vouch(const struct source *source)
{
    return source_is_mapped(source) ? slices_verify(&source->slices) : NULL;
}

const char *source_check_end(const struct source *source)
{
    return source->sliced ? slices_verify(&source->slices) : source->feed.error;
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
        return source_leave_at(source, source->slices.size);
    }
    if (source->layers.peekers[0].ended) {
        return 0;
    }
    if (source->base >= 0) { /* files in /proc refuse this with EINVAL */
        return lseek(source->fd, 0, SEEK_END) < 0 && errno != EINVAL ? errno : 0;
    }
    return io_drain(source->fd);
}
