/* Arrays of masks, with a bit for each byte of some text. */
#ifndef BASE_BITMAP_H
#define BASE_BITMAP_H

#include <stdbool.h>

#include "base/bits.h"

static inline bool bitmap_has(const uint64_t *map, size_t at)
{
    return (map[at / MASK_BITS] >> at % MASK_BITS & 1) != 0;
}

static inline void bitmap_set(uint64_t *map, size_t at)
{
    map[at / MASK_BITS] |= UINT64_C(1) << at % MASK_BITS;
}

static inline void bitmap_unset(uint64_t *map, size_t at)
{
    map[at / MASK_BITS] &= ~(UINT64_C(1) << at % MASK_BITS);
}

/* The first bit in [from, to) that is set, or `to`. */
static inline size_t bitmap_next(const uint64_t *map, size_t from, size_t to)
{
    while (from < to) {
        const uint64_t mask = map[from / MASK_BITS] >> from % MASK_BITS;
        if (mask != 0) {
            return min_size(from + lowest_bit(mask), to);
        }
        from += MASK_BITS - from % MASK_BITS;
    }
    return to;
}

/* The offset just past the last bit in [from, to) that is set, or `from`. */
static inline size_t bitmap_past_last(const uint64_t *map, size_t from, size_t to)
{
    while (from < to) {
        const size_t base = (to - 1) - (to - 1) % MASK_BITS;
        const uint64_t mask = map[base / MASK_BITS] & low_bits(to - base);
        if (mask != 0) {
            return max_size(base + highest_bit(mask) + 1, from);
        }
        to = base;
    }
    return from;
}

/* How many bits in [from, to) are set. */
static inline size_t bitmap_count(const uint64_t *map, size_t from, size_t to)
{
    size_t count = 0;
    for (; from < to; from += MASK_BITS - from % MASK_BITS) {
        count += count_bits(map[from / MASK_BITS] >> from % MASK_BITS & low_bits(to - from));
    }
    return count;
}

#endif
