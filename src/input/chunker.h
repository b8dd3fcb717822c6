/* The two ways to divide an input into chunks: by offset for a file, and as the bytes arrive for
 * a stream. */
#ifndef INPUT_CHUNKER_H
#define INPUT_CHUNKER_H

#include "input/chunk.h"
#include "input/mapping.h"
#include "input/reader_stack.h"

/* Divides a regular file or a block device into chunks that can be loaded in any order: from a
 * mapping while that is faster, and otherwise by pread. The file counts as having the size that it
 * had at the start. */
struct file_chunker {
    struct file_part file;
    bool is_device;
    struct chunking chunking;
    uint64_t next;       /* the offset in the input at which the next chunk begins */
    uint64_t skip_start; /* the next hole to skip is [skip_start, skip_end) */
    uint64_t skip_end;   /* both are UINT64_MAX if holes are not sought */
    struct mapping mapping;
    uint64_t copy_time;    /* see mapping_is_faster; 0 if the mapping is not to be timed */
    bool uses_mapping;     /* for the chunks that begin below `next_timing` */
    uint64_t next_timing;  /* the file offset at which the mapping is timed again */
    unsigned slow_timings; /* in a row */
};

/* `head` holds the first bytes of the input. They may be read into it again, to time a copy. */
void file_chunker_open(struct file_chunker *chunker, struct file_part file,
                       const struct stat *status, struct chunking chunking,
                       enum access_method access, const struct buffer *head);

/* Chooses the bounds of the next chunk, which owns at most `size` bytes, or returns false at the
 * end. */
bool file_chunker_next(struct file_chunker *chunker, struct chunk_buffer *buffer, size_t size);

/* Loads the text of that chunk. Any number of threads may do so at once. */
void file_chunker_load(const struct file_chunker *chunker, struct chunk_buffer *buffer);

/* Returns NULL if the file has not shrunk and no page of the mapping has failed. Otherwise some
 * bytes may have read as zeros, and this returns the reason. */
const char *file_chunker_verify(const struct file_chunker *chunker);

/* Reads some of the input again. Returns NULL or the reason for a failure. */
const char *file_chunker_fetch(const struct file_chunker *chunker, uint8_t *data, size_t length,
                               uint64_t offset);

/* What the caller allows for the next chunk. */
struct chunk_request {
    size_t size; /* the most bytes to own; no more than the size in struct chunking */
    bool may_wait;
    /* Tells where a chunk may end when live input pauses. It is given all that has arrived, and
     * returns an offset in it up to which more text could not change the matches. */
    size_t (*safe_end)(void *context, const struct chunk *chunk);
    void *context;
};

/* Divides what a reader delivers into chunks, as soon as there is something to search. */
struct stream_chunker {
    struct reader *reader; /* not owned */
    int wait_fd;           /* see struct raw_input */
    /* If set, a failure of the reader ends the text as its end would, and is kept as `damage`. If
     * not, it sets `error` and the pending bytes are dropped: they may be the start of a secret. */
    bool salvages;
    struct chunking chunking;
    struct buffer pending; /* the margin behind the next chunk, then the bytes read since */
    size_t begin;          /* where that chunk begins */
    size_t past_barrier;   /* just after the last barrier, or 0 */
    uint64_t offset;       /* of the pending bytes */
    uint64_t emitted_at;   /* when live input last gave a chunk */
    bool paused;           /* the latest read returned READ_PAUSED */
    bool is_flushing;      /* a pause has left more than one chunk to emit */
    bool ended;
    const char *error;
    const char *damage; /* why a text that has been searched to its last byte stops short */
    char block_error[READER_ERROR_SIZE];
};

enum chunk_status { CHUNK_READY, CHUNK_WOULD_BLOCK, CHUNK_END };

/* Reads until there is a chunk, and puts it in `buffer`. After CHUNK_END, `error` may be set. */
enum chunk_status stream_chunker_next(struct stream_chunker *chunker, struct chunk_buffer *buffer,
                                      const struct chunk_request *request);

/* Takes the text of a block in place of a read. `buffer` then has a chunk that owns from 0 to
 * `size` bytes. Its `is_short` is set if an earlier block has ended in an error. */
void stream_chunker_add_block(struct stream_chunker *chunker, const struct block *block,
                              struct chunk_buffer *buffer, size_t size);

#endif
