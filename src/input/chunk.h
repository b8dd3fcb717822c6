/* Every input reaches the search as a sequence of chunks, however it was read. */
#ifndef INPUT_CHUNK_H
#define INPUT_CHUNK_H

#include <assert.h>

#include "base/bits.h"
#include "base/buffer.h"

/* A chunk owns the bytes [begin, end) of `text`. The margins around them overlap its neighbours by
 * enough that it can be searched alone. Chunks take no notice of lines. */
struct chunk {
    const uint8_t *text;
    size_t length;
    size_t begin;
    size_t end;
    uint64_t offset;     /* of text[0] in the input */
    bool is_whole_input; /* so a scan that finds nothing can stop there */
};

enum { NO_BARRIER = -1 };

/* How to divide an input into chunks. A margin is shorter only at an end of the input, or at a
 * barrier. */
struct chunking {
    size_t size;      /* the most bytes that a chunk owns */
    size_t behind;    /* the length of the margin before those bytes */
    size_t ahead;     /* and of the margin after them */
    bool skips_holes; /* the middle of a long run of NULs need not be seen */
    int barrier;      /* a byte that no match holds, or NO_BARRIER */
};

/* A chunk together with the memory that it is read into. */
struct chunk_buffer {
    struct chunk chunk;
    struct buffer storage; /* holds the text, unless it is mapped */
    uint64_t hole;         /* how many NULs were skipped just before the chunk */
    bool mapped;
    bool is_short;     /* the file had fewer bytes than its size promised */
    bool before_pause; /* live input paused after it, so it may own no bytes */
    int error;         /* an errno value, if the text could not be loaded */
};

/* The part of `chunk` that owns [begin, end), with margins of up to `behind` and `ahead`. */
static inline struct chunk chunk_part(const struct chunk *chunk, size_t begin, size_t end,
                                      size_t behind, size_t ahead)
{
    assert(begin <= end && end <= chunk->length);
    const size_t first = begin - min_size(begin, behind);
    return (struct chunk){.text = chunk->text + first,
                          .length = end + min_size(chunk->length - end, ahead) - first,
                          .begin = begin - first,
                          .end = end - first,
                          .offset = chunk->offset + first};
}

/* A chunk that owns all of `text`. */
static inline struct chunk chunk_whole(const uint8_t *text, size_t length, uint64_t offset)
{
    return (struct chunk){.text = text, .length = length, .end = length, .offset = offset};
}

#endif
