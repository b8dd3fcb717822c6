/* The other strand of DNA or RNA. */
#ifndef CLI_PATTERNS_STRANDS_H
#define CLI_PATTERNS_STRANDS_H

#include "base/buffer.h"

/* Writes the reverse complement of `bases`, in the codes of the IUPAC and in the same case. It is
 * RNA if they have U and no T. Returns false if one is no such code. */
bool reverse_complement(kmp_bytes bases, uint8_t *out);

#endif
