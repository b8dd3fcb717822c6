/* A streamed value comes in many parts. The margins of a chunk cannot make up for that, since any
 * number of line ends may lie in a match. So the middle of each part is searched by itself, and its
 * edges are carried over here and searched in order. */
#ifndef SELECT_RECORDS_CARRY_H
#define SELECT_RECORDS_CARRY_H

#include "input/chunk.h"

/* The end of the value so far. Its owner sets `max_span`, and frees `text`. */
struct carry {
    size_t max_span;
    struct buffer text; /* the latest bytes of the value */
    size_t next;        /* those before this have been searched */
    uint64_t position;  /* of the first in the value */
};

/* How many bytes at each edge of a part are left to the carry: all of a short one. */
static inline size_t carry_edge(size_t length, size_t max_span)
{
    return length > 2 * max_span ? max_span : length;
}

/* The position in the value at which the next part starts. */
static inline uint64_t carry_end(const struct carry *carry)
{
    return carry->position + carry->text.length;
}

/* These return false if memory runs out. */

/* Starts on a value, with its first part. */
bool carry_start(struct carry *carry, kmp_bytes part);

/* Takes the front edge of the next part, and stores what is now due to be searched, which may be
 * nothing. Its offset is a position. carry_advance must follow, unless the part is the `last`. */
bool carry_extend(struct carry *carry, kmp_bytes part, bool last, struct chunk *due);
bool carry_advance(struct carry *carry, kmp_bytes part);

#endif
