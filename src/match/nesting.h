/* Which terms are prefixes or suffixes of which.
 *
 * An engine gives the longest match at a place. If -w or -x rejects it, or all matches are wanted,
 * the shorter ones are its prefixes or suffixes. Under -w, the suffix "york" can match in
 * "new york" but never in "newyork". That depends on the bytes of the longer term and not on the
 * text, so it is worked out once for each term, on first use.
 *
 * The answer is exact for the suffixes of a match that the boundary has accepted. Even if the match
 * starts inside a character, that character is no letter, or the match would have been rejected.
 * The one exception is a match that starts in the file's byte-order mark under -x. */
#ifndef MATCH_NESTING_H
#define MATCH_NESTING_H

#include "match/boundary.h"

#define NO_TERM SIZE_MAX

enum side { SIDE_SUFFIX, SIDE_PREFIX };

/* The arguments must outlive the result, which threads may share. NULL if memory runs out. */
struct nesting *nesting_new(const kmp_dict *dict, const kmp_bytes *terms, size_t count,
                            const struct boundary *boundary);
void nesting_free(struct nesting *nesting);

/* The longest term that is a proper prefix or suffix of `term`, and that the boundary allows within
 * the bytes of `term`; or NO_TERM. `nesting` may be NULL, for a set whose terms are all equal. */
size_t nesting_next(struct nesting *nesting, size_t term, enum side side);

/* As nesting_next, whatever the boundary says. */
size_t nesting_longest(struct nesting *nesting, size_t term, enum side side);

/* The length of the chain of suffixes from `term` on, itself included. */
size_t nesting_count(struct nesting *nesting, size_t term);

#endif
