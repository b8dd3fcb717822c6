#include <errno.h>

#include "base/platform.h"
#include "input/chunker.h"

/* Margins up to this size are searched again for each read, however short. */
enum { CHEAP_MARGIN = 4096 };

/* Where the next chunk can end; `begin` if it should wait for more. */
static size_t choose_end(const struct stream_chunker *feed)
{
    const size_t length = feed->pending.length;
    if (feed->ended) {
        return min_size(length, feed->begin + feed->chunking.size);
    }
    const size_t safe = length - min_size(length, feed->chunking.ahead);
    const size_t end =
        min_size(max_size(safe, feed->past_barrier), feed->begin + feed->chunking.size);
    if (end <= feed->begin) {
        return feed->begin;
    }
    /* Margins are searched twice. With a huge pattern on a slow pipe, that stays linear only if a
     * chunk is held back until it owns as many bytes as its margins have. */
    const size_t owned = end - feed->begin;
    const size_t margins = length - owned;
    const bool worthwhile = margins <= CHEAP_MARGIN || owned >= margins ||
                            owned == feed->chunking.size || feed->past_barrier > feed->begin;
    return worthwhile ? end : feed->begin;
}

/* Hands the pending bytes to the parcel, and starts anew with those that the next chunk needs. */
static bool deliver(struct stream_chunker *feed, size_t end, struct chunk_buffer *loaded)
{
    size_t kept = end - min_size(end, feed->chunking.behind);
    if (feed->past_barrier > kept && feed->past_barrier <= end) {
        kept = feed->past_barrier - 1;
    }
    const struct buffer full = feed->pending;
    loaded->storage.length = 0;
    if (!buffer_append(&loaded->storage, full.data + kept, full.length - kept)) {
        feed->error = strerror(ENOMEM);
        return false;
    }
    feed->pending = loaded->storage;
    *loaded = (struct chunk_buffer){
        .chunk = {full.data, min_size(full.length, end + feed->chunking.ahead), feed->begin, end,
                  feed->offset, false},
        .storage = full,
        .before_pause = feed->paused,
    };
    feed->begin = end - kept;
    feed->past_barrier -= min_size(feed->past_barrier, kept);
    feed->offset += kept;
    return true;
}

static void note_fresh(struct stream_chunker *feed, size_t count)
{
    const struct buffer *pending = &feed->pending;
    if (feed->chunking.barrier != NO_BARRIER) {
        const uint8_t *barrier =
            find_last_byte(pending->data + pending->length - count, feed->chunking.barrier, count);
        feed->past_barrier = barrier ? (size_t)(barrier + 1 - pending->data) : feed->past_barrier;
    }
}

static void read_more(struct stream_chunker *feed, size_t room)
{
    struct buffer *pending = &feed->pending;
    if (!buffer_reserve(pending, room)) {
        feed->error = strerror(ENOMEM);
        return;
    }
    uint8_t *fresh = pending->data + pending->length;
    const ssize_t count = feed->reader->read(feed->reader, fresh, room);
    feed->paused = count == READ_PAUSED;
    if (count <= 0) {
        feed->ended = count == 0;
        feed->error = count == READ_FAILED ? feed->reader->error : NULL;
        return;
    }
    pending->length += (size_t)count;
    note_fresh(feed, (size_t)count);
}

static bool deliver_settled(struct stream_chunker *feed, struct chunk_buffer *loaded,
                            struct settler settler)
{
    const struct buffer *pending = &feed->pending;
    const struct chunk all = {
        pending->data, pending->length,
        feed->begin,   min_size(pending->length, feed->begin + feed->chunking.size),
        feed->offset,  false};
    const size_t end = all.end > all.begin ? settler.settled(settler.context, &all) : all.begin;
    feed->settling = end > all.end;
    return deliver(feed, max_size(min_size(end, all.end), all.begin), loaded);
}

bool stream_chunker_read(struct stream_chunker *feed, struct chunk_buffer *loaded,
                         struct settler settler)
{
    if (feed->error != NULL) {
        return false;
    }
    if (feed->settling) {
        return deliver_settled(feed, loaded, settler);
    }
    if (choose_end(feed) == feed->begin && !feed->ended) {
        read_more(feed,
                  feed->begin + feed->chunking.size + feed->chunking.ahead - feed->pending.length);
        if (feed->paused && feed->error == NULL) {
            return deliver_settled(feed, loaded, settler);
        }
    }
    const size_t end = choose_end(feed);
    return feed->error == NULL && end > feed->begin && deliver(feed, end, loaded);
}

void stream_chunker_take_block(struct stream_chunker *feed, const struct block *block,
                               struct chunk_buffer *loaded)
{
    if (feed->error == NULL &&
        !buffer_append(&feed->pending, block->text.data, block->text.length)) {
        feed->error = strerror(ENOMEM);
    }
    *loaded = (struct chunk_buffer){.storage = loaded->storage, .is_short = feed->error != NULL};
    if (loaded->is_short) {
        return;
    }
    note_fresh(feed, block->text.length);
    const size_t end = choose_end(feed);
    if ((end == feed->begin || deliver(feed, end, loaded)) && block->error[0] != '\0') {
        feed->error = memcpy(feed->block_error, block->error, READER_ERROR_SIZE);
    }
}
