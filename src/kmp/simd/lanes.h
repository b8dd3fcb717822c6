/* Walking an automaton over several parts of a text at once. One walk waits for each transition
 * before it can load the next; with a lane for each part, those waits overlap.
 *
 * A lane begins at the root, a little before its part. It has usually reached the true state by
 * then, because a state depends only on the last few bytes. */
#ifndef KMP_SIMD_LANES_H
#define KMP_SIMD_LANES_H

#include <stdatomic.h>

#include "base/bits.h"
#include "base/isa.h"

enum { LANES = 8, LANE_OVERLAP = 8, MIN_LANE_TEXT = (LANES + 1) * LANE_OVERLAP };
enum { MAX_LANE_TEXT = 63 * MASK_BITS, MAX_STRIDE = (MAX_LANE_TEXT - LANE_OVERLAP) / LANES };

/* The transitions on one byte, indexed by the row that they leave. */
typedef const _Atomic uint32_t *transition_column;

/* What the lanes found after each byte. */
struct lane_walk {
    uint32_t rows[MAX_LANE_TEXT]; /* each is the transition from the one before, or 0 if unknown */
    uint64_t even[MAX_LANE_TEXT / MASK_BITS]; /* a bit for each even row */
};

/* Walks from `row`, which may be 0 for unknown, over much of a text of at least MIN_LANE_TEXT
 * bytes, and returns how many it has read. Row 0 must have the root's transitions. */
typedef size_t walk_lanes_fn(const transition_column columns[256], uint32_t row,
                             const uint8_t *text, size_t length, struct lane_walk *walk);

walk_lanes_fn VEC_TABLES(kmp_walk_lanes);

#endif
