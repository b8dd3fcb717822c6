/* Writing a pattern's bytes as digits, of base64 or of hex. `digits` is the alphabet. The bytes of
 * each spelling are put in `out`, which has room for twice as many as the pattern has. */
#ifndef MATCH_SPELLING_DIGITS_H
#define MATCH_SPELLING_DIGITS_H

#include "match/spelling/spelling.h"

/* The base64 of a pattern at one of its three alignments. `shared` is 0, 2 or 4: how many bits of
 * the first digit belong to the byte before the pattern. */
struct spelling spell_base64(kmp_bytes pattern, size_t shared, const char *digits, uint8_t *out);

struct spelling spell_hex(kmp_bytes pattern, const char *digits, uint8_t *out);

#endif
