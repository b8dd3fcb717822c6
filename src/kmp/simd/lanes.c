#include "kmp/simd/lanes.h"

#include "base/vec.h"

/* Takes each lane over `count` bytes. Lane i reads and writes `stride` * i past the first. */
static ALWAYS_INLINE void advance(const transition_column columns[256], size_t lanes[LANES],
                                  const uint8_t *text, uint32_t *rows, size_t count, size_t stride)
{
    for (const uint8_t *end = text + count; text < end; text++, rows++) {
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANES; lane++) {
            const transition_column column = columns[text[lane * stride]];
            lanes[lane] = atomic_load_explicit(&column[lanes[lane]], memory_order_acquire);
            rows[lane * stride] = (uint32_t)lanes[lane];
        }
    }
}

static void mark_even_rows(struct lane_walk *walk, size_t length)
{
    enum { ROWS = VEC_BYTES / sizeof(uint32_t) };
    const size_t count = masks_for(length);
    /* The rest of the last mask is filled with odd rows. */
    memset(walk->rows + length, 1, (count * MASK_BITS - length) * sizeof *walk->rows);
    for (size_t w = 0; w < count; w++) {
        uint64_t odd = 0;
#pragma GCC unroll 8
        for (size_t at = 0; at < MASK_BITS; at += ROWS) {
            odd |= vec_odd_words(walk->rows + w * MASK_BITS + at) << at;
        }
        walk->even[w] = ~odd;
    }
}

static ALWAYS_INLINE size_t walk_with(size_t stride, const transition_column columns[256],
                                      uint32_t row, const uint8_t *text, struct lane_walk *walk)
{
    size_t lanes[LANES] = {row};
    size_t assumed[LANES];
    advance(columns, lanes, text, walk->rows, LANE_OVERLAP, stride);
    memcpy(assumed, lanes, sizeof assumed);
    /* The last rows of each lane replace the first of the next, which may be wrong. */
    advance(columns, lanes, text + LANE_OVERLAP, walk->rows + LANE_OVERLAP, stride, stride);
#pragma GCC unroll 16
    for (size_t lane = 1; lane < LANES; lane++) {
        /* A lane that had not reached the true state by then has its first row marked unknown. */
        const bool was_right = assumed[lane] == lanes[lane - 1];
        walk->rows[lane * stride + LANE_OVERLAP] *= was_right;
    }
    return LANES * stride + LANE_OVERLAP;
}

size_t VEC_NAME(kmp_walk_lanes)(const transition_column columns[256], uint32_t row,
                                const uint8_t *text, size_t length, struct lane_walk *walk)
{
    /* With a constant stride, the lanes need no registers for their addresses. */
    const size_t most = (length - LANE_OVERLAP) / LANES;
#define WALK(stride) most >= (stride) ? walk_with(stride, columns, row, text, walk)
    length = WALK(MAX_STRIDE)
        : WALK(248)
        : WALK(120)
        : WALK(72)
        : WALK(48)
        : WALK(32) : WALK(24) : WALK(16) : walk_with(LANE_OVERLAP, columns, row, text, walk);
    walk->rows[0] *= row != 0; /* a step from an unknown row is unknown too */
    mark_even_rows(walk, length);
    return length;
}
