/* The other strand of a sequence of bases, in the codes of the IUPAC. */
#ifndef MATCH_SPELLING_STRANDS_H
#define MATCH_SPELLING_STRANDS_H

#include "base/buffer.h"

/* Whether each byte of a pattern is such a code, so that it has another strand. */
bool is_sequence_of_bases(kmp_bytes pattern);

/* Writes the reverse complements of `bases`, in the same case, and returns how many: one in DNA if
 * they have T, else one in RNA if they have U, else both if those differ. Returns 0 if a base is no
 * such code. `out` has room for two. */
size_t reverse_complements(kmp_bytes bases, uint8_t *out);

#endif
