/* Choosing probes: the bytes of a pattern that the filter compares at every start. */
#ifndef KMP_PROBES_H
#define KMP_PROBES_H

#include "kmp/simd/filters.h"
#include "kmp/simd/naive.h"

/* A pattern this short is probed whole, so its candidates are its matches. */
enum { EXACT_LENGTH = 4 };

/* A guess at how many of 1,000 bytes of ordinary text are `byte`. At least 1. */
unsigned kmp_byte_frequency(uint8_t byte);

/* Picks the bytes of a needle that are likely to be rare: sets its offsets, and returns as many
 * probes as the filter should start with. */
struct kmp_probes kmp_probes_choose(struct needle *needle);

#endif
