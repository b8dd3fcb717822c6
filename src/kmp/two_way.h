/* The Two-Way search of Crochemore and Perrin, which is linear and needs no table. */
#ifndef KMP_TWO_WAY_H
#define KMP_TWO_WAY_H

#include "kmp/simd/glance.h"

/* The start of the first match, or `length` if there is none. */
size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length);

#endif
