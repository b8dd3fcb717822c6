/* A FASTA sequence may come in many parts. The margins of a chunk cannot make up for that, since
 * any number of line ends may lie in a match. So the middle of each part is searched by itself, and
 * the edges are sewn together here, in order. */
#ifndef SELECT_RECORDS_OPEN_RECORD_H
#define SELECT_RECORDS_OPEN_RECORD_H

#include "input/chunk.h"

/* It starts zeroed, but for its reach. */
struct seam {
    size_t max_span;
    struct buffer text; /* the latest letters of the sequence */
    size_t next;        /* those before this have been searched */
    uint64_t position;  /* of the first in the sequence */
};

/* How many letters at each edge of a part are left to the seam: all of a short one. */
static inline size_t seam_share(size_t length, size_t max_span)
{
    return length > 2 * max_span ? max_span : length;
}

/* The position in the sequence at which the next part starts. */
static inline uint64_t seam_end(const struct seam *seam)
{
    return seam->position + seam->text.length;
}

/* These return false if memory runs out. */

/* Starts on a sequence, with its first part. */
bool seam_start(struct seam *seam, kmp_bytes part);

/* Takes the front edge of the next part, and stores what is now due to be searched, which may be
 * nothing. Its offset is a position. seam_pass must follow, unless the part is the `last`. */
bool seam_sew(struct seam *seam, kmp_bytes part, bool last, struct chunk *due);
bool seam_pass(struct seam *seam, kmp_bytes part);

#endif
