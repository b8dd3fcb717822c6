/* Cutting a regular file or a block device into chunks that can be loaded in any order, from a
 * mapping while that is the quicker way and by pread otherwise. It counts as being the size it had
 * at the start. */
#ifndef INPUT_FILE_CHUNKER_H
#define INPUT_FILE_CHUNKER_H

#include "input/chunk.h"
#include "input/mapping.h"
#include "input/settings.h"

/* A part of an open file. */
struct file_part {
    int fd;
    uint64_t base; /* the file offset at which the input starts */
    uint64_t size; /* of the input */
    bool is_device;
    bool is_sparse;
};

struct file_chunker {
    struct file_part file;
    struct chunking chunking;
    uint64_t next;       /* the offset in the input at which the next chunk begins */
    uint64_t skip_start; /* the next stretch of the input that is skipped as a hole */
    uint64_t skip_end;
    struct mapping mapping;
    uint64_t copy_time;   /* see mapping_is_quick; 0 if the mapping is not to be timed */
    bool mapping_pays;    /* for the chunks that begin below `next_trial` */
    uint64_t next_trial;  /* the file offset at which the mapping is timed again */
    unsigned slow_trials; /* in a row */
};

/* `head` holds the first bytes of the input, and may be read again. */
void file_chunker_open(struct file_chunker *slices, struct file_part file, struct chunking chunking,
                       enum access access, const struct buffer *head);
void file_chunker_close(struct file_chunker *slices);

/* Places the next chunk, of at most `size` bytes, or returns false at the end. */
bool file_chunker_next(struct file_chunker *slices, struct chunk_buffer *loaded, size_t size);

/* Loads a placed chunk. Any number of threads may do so at once. */
void file_chunker_load(const struct file_chunker *slices, struct chunk_buffer *loaded);

/* Call for each chunk in order, when it is done with. */
void file_chunker_release(struct file_chunker *slices, const struct chunk_buffer *loaded);

/* NULL if all that has been read so far is the file's own, or else the reason. */
const char *file_chunker_verify(const struct file_chunker *slices);

/* Reads some of the input again. Returns NULL or the reason for a failure. */
const char *file_chunker_fetch(const struct file_chunker *slices, uint8_t *data, size_t length,
                               uint64_t offset);

#endif
