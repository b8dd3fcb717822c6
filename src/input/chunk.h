/* Every input reaches the search as a row of chunks, however it was read. */
#ifndef INPUT_CHUNK_H
#define INPUT_CHUNK_H

#include "base/bits.h"
#include "base/buffer.h"

/* A chunk owns the bytes [begin, end) of `text`. The margins around them repeat its neighbours'
 * bytes, enough that it can be searched by itself. Chunks take no notice of lines. */
struct chunk {
    const uint8_t *text;
    size_t length;
    size_t begin;
    size_t end;
    uint64_t offset; /* of text[0] in the input */
    bool is_all;     /* of its input, and reported only if it adds to the results */
};

enum { NO_BARRIER = -1 };

/* How to cut an input. A margin is shorter only at an end of the input, or at a barrier. */
struct cut {
    size_t size; /* the most bytes that a chunk owns */
    size_t behind;
    size_t ahead;
    int barrier; /* a byte that no match holds, or NO_BARRIER */
};

/* A chunk on its way through the search. */
struct parcel {
    struct chunk chunk;
    struct buffer storage; /* holds the text, unless it is mapped */
    bool mapped;
    bool before_pause; /* live input fell silent after it, so it may own no bytes */
    int error;         /* an errno value, if the text could not be loaded */
};

/* What the results will take from a chunk. */
enum reliance { RELY_ON_NOTHING, RELY_ON_FINDINGS, RELY_ON_TEXT };

/* The part of `chunk` that owns [begin, end), with margins of up to `behind` and `ahead`. */
static inline struct chunk chunk_part(const struct chunk *chunk, size_t begin, size_t end,
                                      size_t behind, size_t ahead)
{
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
