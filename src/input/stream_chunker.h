/* Cutting what a reader delivers into chunks, as soon as there is something to search. */
#ifndef INPUT_STREAM_CHUNKER_H
#define INPUT_STREAM_CHUNKER_H

#include "input/chunk.h"
#include "input/reader/reader.h"

/* Tells where a chunk may end if no text follows it for a while. `settled` is given all that has
 * come, and returns an offset in it up to which more text could not change the matches. */
struct settler {
    size_t (*settled)(void *context, const struct chunk *chunk);
    void *context;
};

struct stream_chunker {
    struct reader *reader;
    struct chunking chunking;
    struct buffer pending; /* the margin behind the next chunk, and then what has come of it */
    size_t begin;          /* where that chunk begins */
    size_t past_barrier;   /* just after the last barrier, or 0 */
    uint64_t offset;       /* of the pending bytes */
    bool paused;           /* the latest read said so */
    bool settling;         /* more than one chunk may be settled, and the rest is still to go */
    bool ended;
    const char *error;
    char block_error[READER_ERROR_SIZE];
};

/* Reads at most once. Returns true if there is a chunk, which is then in `loaded`. If not, it is
 * worth calling again unless `ended` or `error` is set. */
bool stream_chunker_read(struct stream_chunker *feed, struct chunk_buffer *loaded,
                         struct settler settler);

/* Takes the text of a block in place of a read. The parcel then has a chunk, which may be empty; it
 * is short if an earlier block has failed. */
void stream_chunker_take_block(struct stream_chunker *feed, const struct block *block,
                               struct chunk_buffer *loaded);

#endif
