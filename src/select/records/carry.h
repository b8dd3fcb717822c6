/* The search of a streamed value, such as a FASTA sequence, where one part of it meets the next.
 * The margins of a chunk do not suffice there, since any number of line ends may lie in a match. So
 * a scan searches the middle of each part, and the edges are carried over here and searched in
 * order.
 *
 *     carry_start(&carry, first_part);
 *     carry_extend(&carry, part, last, &due);    for each later part; then search `due`
 *     carry_advance(&carry, part);               unless the part was the last
 */
#ifndef SELECT_RECORDS_CARRY_H
#define SELECT_RECORDS_CARRY_H

#include "input/chunk.h"

/* The end of the value so far. Its owner sets `max_span`, and frees `text`. */
struct carry {
    size_t max_span;
    struct buffer text; /* the latest bytes of the value */
    size_t next;        /* matches that start before this offset in `text` have been sought */
    uint64_t position;  /* of the first byte of `text`, in the value */
};

/* How many bytes at each edge of a part are left to the carry. A short part is left to it whole. */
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

/* Takes the front edge of the next part, and stores the chunk that is now due to be searched, which
 * may own no bytes. That chunk points into the carry until the next call, and its `offset` is a
 * position in the value. */
bool carry_extend(struct carry *carry, kmp_bytes part, bool last, struct chunk *due);

/* Drops what has been searched, and keeps the back edge of the part that carry_extend took. */
bool carry_advance(struct carry *carry, kmp_bytes part);

#endif
