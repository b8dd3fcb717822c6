/* Which terms lie at the start or the end of which.
 *
 * The matchers give the longest match at a place. If -w or -x rejects it, or all matches are
 * wanted, the shorter ones are its prefixes or suffixes. Whether those pass depends on the bytes
 * of the longer term and not on the text, so it is worked out once for each term, on first use.
 *
 * That is exact for the suffixes of a match that the boundary has accepted. If its first bytes are
 * the end of a broken character, that character is no letter, or the match would have been
 * rejected. The one exception is a match that starts in the file's byte-order mark under -x. */
#ifndef MATCH_NESTING_H
#define MATCH_NESTING_H

#include "match/boundary.h"

#define NO_TERM SIZE_MAX

enum side { SIDE_SUFFIX, SIDE_PREFIX };

/* The arguments must outlive the result, which threads may share. NULL if memory runs out. */
struct nesting *nesting_new(const kmp_dict *dict, const kmp_bytes *terms, size_t count,
                            const struct boundary *boundary);
void nesting_free(struct nesting *nesting);

/* The longest term on that side of `term` which the bytes of `term` do not rule out, or NO_TERM.
 * A NULL nesting is that of a lone term. */
size_t nesting_next(struct nesting *nesting, size_t term, enum side side);

/* As nesting_next, whatever the boundary says. */
size_t nesting_longest(struct nesting *nesting, size_t term, enum side side);

/* The length of the chain of suffixes from `term` on, itself included. */
size_t nesting_count(struct nesting *nesting, size_t term);

#endif
