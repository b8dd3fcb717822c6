/* The other ways in which a file may hold a pattern: a secret with other line ends or in another
 * encoding, and a sequence on its other strand. */
#ifndef CLI_PATTERNS_SPELLINGS_H
#define CLI_PATTERNS_SPELLINGS_H

#include "base/buffer.h"

/* A longer secret is sought only as it is: its spellings take 15 times its size. */
enum { LONGEST_RESPELLED = 64 * 1024 };

/* `spellings` is a list of byte strings, each of which follows its length. */

/* These two return false if memory runs out. The first adds one spelling, as it is. The second adds
 * all those of `secret` but itself; it is in UTF-8, or else is taken for Windows-1252. */
bool spellings_add(struct buffer *spellings, kmp_bytes spelling);
bool spellings_add_others(struct buffer *spellings, kmp_bytes secret);

/* Stores the spelling at `*at`, which starts at 0, and moves past it; or returns false. */
bool spellings_next(const struct buffer *spellings, size_t *at, kmp_bytes *spelling);

/* Writes the reverse complements of `bases`, in the codes of the IUPAC and in the same case, and
 * returns how many: one in DNA if they have T, else one in RNA if they have U, else both if those
 * differ. Returns 0 if a base is no such code. `out` has room for two. */
size_t reverse_complements(kmp_bytes bases, uint8_t *out);

#endif
