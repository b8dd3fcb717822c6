/* The other strand of a sequence of bases, in the codes of the IUPAC. */
#ifndef MATCH_SPELLING_STRANDS_H
#define MATCH_SPELLING_STRANDS_H

#include "base/buffer.h"

/* Whether each byte of a pattern is such a code, so that it has another strand. */
bool is_sequence_of_bases(kmp_bytes pattern);

/* Writes the reverse complements of `bases` one after another, in the same case, and returns how
 * many. Bases with a T have one in DNA, and others with a U have one in RNA. The rest have both if
 * those differ: AAC gives GTT and GUU. Returns 0 if some base is no such code. `out` has room for
 * twice the length of `bases`. */
size_t reverse_complements(kmp_bytes bases, uint8_t *out);

#endif
