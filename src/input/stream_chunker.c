#include <errno.h>

#include "base/io.h"
#include "base/platform.h"
#include "input/chunker.h"

/* Margins up to this size are searched again for each read, however short. */
enum { CHEAP_MARGIN = 4096 };

/* How long live text may be held back before is_overdue lets it go. */
#define MOST_DELAY (NANOSECONDS_PER_SECOND / 20)

/* Where the next chunk can end; `begin` if it should wait for more. */
static size_t choose_end(const struct stream_chunker *chunker)
{
    const size_t length = chunker->pending.length;
    if (chunker->ended) {
        return min_size(length, chunker->begin + chunker->chunking.size);
    }
    const size_t safe = length - min_size(length, chunker->chunking.ahead);
    const size_t end =
        min_size(max_size(safe, chunker->past_barrier), chunker->begin + chunker->chunking.size);
    if (end <= chunker->begin) {
        return chunker->begin;
    }
    /* Margins are searched twice. With a huge pattern on a slow pipe, that stays linear only if a
     * chunk is held back until it owns as many bytes as its margins have. */
    const size_t owned = end - chunker->begin;
    const size_t margins = length - owned;
    const bool worthwhile = margins <= CHEAP_MARGIN || owned >= margins ||
                            owned == chunker->chunking.size ||
                            chunker->past_barrier > chunker->begin;
    return worthwhile ? end : chunker->begin;
}

/* Moves the pending bytes into `buffer`, and keeps a copy of those that the next chunk needs. */
static bool emit_chunk(struct stream_chunker *chunker, size_t end, struct chunk_buffer *buffer)
{
    size_t kept = end - min_size(end, chunker->chunking.behind);
    if (chunker->past_barrier > kept && chunker->past_barrier <= end) {
        kept = chunker->past_barrier - 1;
    }
    const struct buffer full = chunker->pending;
    buffer->storage.length = 0;
    if (!buffer_append(&buffer->storage, full.data + kept, full.length - kept)) {
        chunker->error = strerror(ENOMEM);
        return false;
    }
    chunker->pending = buffer->storage;
    *buffer = (struct chunk_buffer){
        .chunk = {.text = full.data,
                  .length = min_size(full.length, end + chunker->chunking.ahead),
                  .begin = chunker->begin,
                  .end = end,
                  .offset = chunker->offset},
        .storage = full,
        .before_pause = chunker->paused,
    };
    chunker->begin = end - kept;
    chunker->past_barrier -= min_size(chunker->past_barrier, kept);
    chunker->offset += kept;
    chunker->emitted_at = chunker->wait_fd >= 0 ? clock_now() : 0;
    return true;
}

/* Looks for a barrier in the last `count` pending bytes. */
static void find_last_barrier(struct stream_chunker *chunker, size_t count)
{
    const struct buffer *pending = &chunker->pending;
    if (chunker->chunking.barrier != NO_BARRIER) {
        const uint8_t *barrier = find_last_byte(pending->data + pending->length - count,
                                                chunker->chunking.barrier, count);
        chunker->past_barrier =
            barrier ? (size_t)(barrier + 1 - pending->data) : chunker->past_barrier;
    }
}

static void fail(struct stream_chunker *chunker, const char *reason)
{
    chunker->ended = chunker->salvages;
    if (chunker->salvages) {
        chunker->damage = reason;
    } else {
        chunker->error = reason;
    }
}

static void read_more(struct stream_chunker *chunker, size_t room)
{
    struct buffer *pending = &chunker->pending;
    if (!buffer_reserve(pending, room)) {
        chunker->error = strerror(ENOMEM);
        return;
    }
    uint8_t *fresh = pending->data + pending->length;
    const ssize_t count = chunker->reader->read(chunker->reader, fresh, room);
    chunker->paused = count == READ_PAUSED;
    if (count <= 0) {
        chunker->ended = count == 0;
        if (count == READ_FAILED) {
            fail(chunker, chunker->reader->error);
        }
        return;
    }
    pending->length += (size_t)count;
    find_last_barrier(chunker, (size_t)count);
}

/* Emits the text whose matches cannot be changed by what follows, without waiting for a full margin
 * ahead. */
static bool emit_after_pause(struct stream_chunker *chunker, struct chunk_buffer *buffer,
                             const struct chunk_request *request)
{
    const struct buffer *pending = &chunker->pending;
    const struct chunk all = {
        .text = pending->data,
        .length = pending->length,
        .begin = chunker->begin,
        .end = min_size(pending->length, chunker->begin + chunker->chunking.size),
        .offset = chunker->offset};
    const size_t end = all.end > all.begin ? request->safe_end(request->context, &all) : all.begin;
    chunker->is_flushing = end > all.end;
    return emit_chunk(chunker, max_size(min_size(end, all.end), all.begin), buffer);
}

/* Live text that trickles in without a pause would stay in the margin for long. So from time to
 * time it is treated as if it had paused. */
static bool is_overdue(const struct stream_chunker *chunker)
{
    return chunker->wait_fd >= 0 && chunker->chunking.barrier == NO_BARRIER &&
           clock_now() - chunker->emitted_at >= MOST_DELAY;
}

/* Reads at most once. Returns true if that gives a chunk. */
static bool try_next(struct stream_chunker *chunker, struct chunk_buffer *buffer,
                     const struct chunk_request *request)
{
    if (chunker->error != NULL) {
        return false;
    }
    if (chunker->is_flushing) {
        return emit_after_pause(chunker, buffer, request);
    }
    if (choose_end(chunker) == chunker->begin && !chunker->ended) {
        read_more(chunker, chunker->begin + chunker->chunking.size + chunker->chunking.ahead -
                               chunker->pending.length);
        const bool is_held = !chunker->ended && choose_end(chunker) == chunker->begin;
        if ((chunker->paused || (is_held && is_overdue(chunker))) && chunker->error == NULL) {
            return emit_after_pause(chunker, buffer, request);
        }
    }
    const size_t end = choose_end(chunker);
    return chunker->error == NULL && end > chunker->begin && emit_chunk(chunker, end, buffer);
}

enum chunk_status stream_chunker_next(struct stream_chunker *chunker, struct chunk_buffer *buffer,
                                      const struct chunk_request *request)
{
    chunker->chunking.size = request->size;
    do {
        if (chunker->wait_fd >= 0 && !request->may_wait && !io_is_ready(chunker->wait_fd, 0)) {
            return CHUNK_WOULD_BLOCK;
        }
        if (try_next(chunker, buffer, request)) {
            return CHUNK_READY;
        }
    } while (!chunker->ended && chunker->error == NULL);
    return CHUNK_END;
}

void stream_chunker_add_block(struct stream_chunker *chunker, const struct block *block,
                              struct chunk_buffer *buffer, size_t size)
{
    chunker->chunking.size = size;
    if (chunker->error == NULL && !chunker->ended &&
        !buffer_append(&chunker->pending, block->text.data, block->text.length)) {
        chunker->error = strerror(ENOMEM);
    }
    *buffer = (struct chunk_buffer){.storage = buffer->storage, .is_short = chunker->error != NULL};
    if (buffer->is_short || chunker->ended) {
        return;
    }
    find_last_barrier(chunker, block->text.length);
    const size_t end = choose_end(chunker);
    if (end != chunker->begin && !emit_chunk(chunker, end, buffer)) {
        return;
    }
    if (block->error[0] != '\0') { /* it is copied, since the block is the caller's */
        memcpy(chunker->block_error, block->error, READER_ERROR_SIZE);
        fail(chunker, chunker->block_error);
    }
}
