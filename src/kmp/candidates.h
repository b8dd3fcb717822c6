/* Iterating over candidates: the starts that a filter has not ruled out.
 *
 * The filter tests a batch of consecutive starts at a time, and a struct kmp_candidates holds the
 * result, with a bit set for each candidate. */
#ifndef KMP_CANDIDATES_H
#define KMP_CANDIDATES_H

#include <kmpgrep/stream.h>

#include "base/bits.h"

enum { BATCH_MASKS = KMP_BATCH_MASKS, BATCH_STARTS = BATCH_MASKS * MASK_BITS };

/* Fills `candidates` with a batch that ends past `from`, which is below `covered`. The batch may
 * begin later than `from` if there is no candidate between. */
typedef void filter_fn(void *context, struct kmp_candidates *candidates, size_t from);

/* Discards the current batch, as when the filter has changed. */
static inline void candidates_discard(struct kmp_candidates *candidates)
{
    candidates->end = 0;
}

/* Prepares for a text in which the filter needs `span` bytes to test a start. If more text may
 * follow, the starts too near the end are all candidates. */
static inline void candidates_reset(struct kmp_candidates *candidates, size_t length, size_t span,
                                    bool last)
{
    candidates->covered = length >= span ? length - span + 1 : 0;
    candidates->beyond = last ? length : candidates->covered;
    candidates_discard(candidates);
}

/* A filter calls this to begin a batch of up to `most` starts from `base`. Returns how many the
 * batch has. */
static inline size_t candidates_begin_batch(struct kmp_candidates *candidates, size_t base,
                                            size_t most)
{
    candidates->base = base;
    candidates->end = base + min_size(candidates->covered - base, most);
    return candidates->end - base;
}

/* Returns the first candidate at or after `from`, or the length of the text, and runs `filter` as
 * needed. `from` must not decrease from call to call. */
static ALWAYS_INLINE size_t candidates_next(struct kmp_candidates *candidates, size_t from,
                                            filter_fn *filter, void *context)
{
    for (;;) {
        if (from < candidates->end) {
            const size_t index = from > candidates->base ? from - candidates->base : 0;
            const size_t w = index / MASK_BITS;
            const uint64_t here = candidates->masks[w] & UINT64_MAX << index % MASK_BITS;
            const uint64_t later = candidates->summary & (UINT64_MAX - 1) << w;
            if (here != 0) {
                return candidates->base + w * MASK_BITS + lowest_bit(here);
            }
            if (later != 0) {
                const size_t next = lowest_bit(later);
                return candidates->base + next * MASK_BITS + lowest_bit(candidates->masks[next]);
            }
            from = candidates->end;
        }
        if (from >= candidates->covered) {
            return max_size(from, candidates->beyond);
        }
        filter(context, candidates, from);
    }
}

#endif
