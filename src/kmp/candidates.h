/* The sieve holds a filter's verdict on some consecutive starts: a bit for each, set if it is a
 * candidate. These functions walk through the candidates, and run the filter again as needed. */
#ifndef KMP_CANDIDATES_H
#define KMP_CANDIDATES_H

#include <kmpgrep/stream.h>

#include "base/bits.h"

enum { SIEVE_MASKS = KMP_SIEVE_MASKS, SIEVE_STARTS = SIEVE_MASKS * MASK_BITS };

/* How many bytes a matcher reads without its filter after that has proved useless. It is the length
 * of one verdict, so that trying the filter again costs a constant for each byte. */
enum { SIEVE_REST = SIEVE_STARTS };

/* Gives a verdict that ends past `from`, which is below `covered`. It may begin later than `from`
 * if there is no candidate between. */
typedef void sieve_filter(void *context, struct kmp_sieve *sieve, size_t from);

/* Forgets the current verdict, as when the filter has changed. */
static inline void sieve_forget(struct kmp_sieve *sieve)
{
    sieve->end = 0;
}

/* Prepares for a text on which a verdict needs `span` bytes from a start. If more text may follow,
 * the starts too near the end are all candidates. */
static inline void sieve_reset(struct kmp_sieve *sieve, size_t length, size_t span, bool last)
{
    sieve->covered = length >= span ? length - span + 1 : 0;
    sieve->beyond = last ? length : sieve->covered;
    sieve_forget(sieve);
}

/* For a filter: places the verdict on up to `most` starts from `base`, and returns how many. */
static inline size_t sieve_place(struct kmp_sieve *sieve, size_t base, size_t most)
{
    sieve->base = base;
    sieve->end = base + min_size(sieve->covered - base, most);
    return sieve->end - base;
}

/* The first candidate at or after `from`, or the length of the text. `from` never goes back. */
static ALWAYS_INLINE size_t sieve_next(struct kmp_sieve *sieve, size_t from, sieve_filter *filter,
                                       void *context)
{
    for (;;) {
        if (from < sieve->end) {
            const size_t index = from > sieve->base ? from - sieve->base : 0;
            const size_t w = index / MASK_BITS;
            const uint64_t here = sieve->masks[w] & UINT64_MAX << index % MASK_BITS;
            const uint64_t later = sieve->summary & (UINT64_MAX - 1) << w;
            if (here != 0) {
                return sieve->base + w * MASK_BITS + lowest_bit(here);
            }
            if (later != 0) {
                const size_t next = lowest_bit(later);
                return sieve->base + next * MASK_BITS + lowest_bit(sieve->masks[next]);
            }
            from = sieve->end;
        }
        if (from >= sieve->covered) {
            return max_size(from, sieve->beyond);
        }
        filter(context, sieve, from);
    }
}

#endif
