/* A filter's verdict on a stretch of text, and the walk through its candidates. */
#ifndef KMP_SIEVE_H
#define KMP_SIEVE_H

#include <stdbool.h>

#include "base/bits.h"

enum { SIEVE_MASKS = 64, SIEVE_STARTS = SIEVE_MASKS * MASK_BITS };

/* How many bytes a matcher reads unaided after its filter has proved useless. As long as one
 * verdict, so that asking again costs a constant for each byte. */
enum { SIEVE_REST = SIEVE_STARTS };

struct sieve {
    size_t covered; /* the filter can judge the starts below this */
    size_t beyond;  /* the first of the other starts at which a match may begin */
    size_t base;    /* `masks` has a bit for each of the starts [base, end) */
    size_t end;
    uint64_t summary; /* bit i says whether masks[i] has a candidate */
    uint64_t masks[SIEVE_MASKS];
};

/* Gives a verdict that ends past `from`, which is below `covered`. It may begin later than `from`
 * if there is no candidate between. */
typedef void sieve_filter(void *context, struct sieve *sieve, size_t from);

/* Forgets the current verdict, as when the filter has changed. */
static inline void sieve_forget(struct sieve *sieve)
{
    sieve->end = 0;
}

/* Prepares for a text on which a verdict needs `span` bytes from a start. If more text may follow,
 * the starts too near the end are all candidates. */
static inline void sieve_reset(struct sieve *sieve, size_t length, size_t span, bool last)
{
    sieve->covered = length >= span ? length - span + 1 : 0;
    sieve->beyond = last ? length : sieve->covered;
    sieve_forget(sieve);
}

/* For a filter: places the verdict on up to `most` starts from `base`, and returns how many. */
static inline size_t sieve_place(struct sieve *sieve, size_t base, size_t most)
{
    sieve->base = base;
    sieve->end = base + min_size(sieve->covered - base, most);
    return sieve->end - base;
}

/* The first candidate at or after `from`, or the length of the text. `from` never goes back. */
static ALWAYS_INLINE size_t sieve_next(struct sieve *sieve, size_t from, sieve_filter *filter,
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
