/* Bitmaps: arrays of 64-bit masks, with a bit for each byte of some text. Bit i of mask w stands
 * for byte 64 * w + i. A bitmap needs one spare mask at its end, since a window reads two. */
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

/* The 64 bits from `at` on. */
static inline uint64_t bitmap_window(const uint64_t *map, size_t at)
{
    const uint64_t *masks = map + at / MASK_BITS;
    /* The second mask is shifted in two steps, since one shift by 64 would be undefined. */
    return masks[0] >> at % MASK_BITS | masks[1] << 1 << (MASK_BITS - 1 - at % MASK_BITS);
}

enum { SHORT_WINDOW_BITS = MASK_BITS - 8 };

/* As bitmap_window, but only the low SHORT_WINDOW_BITS bits are certain. Each higher bit is either
 * right or zero. Where masks are little-endian, this takes one load. */
static inline uint64_t bitmap_short_window(const uint64_t *map, size_t at)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return load_u64((const uint8_t *)map + at / 8) >> at % 8;
#else
    return bitmap_window(map, at);
#endif
}

/* The first bit in [from, to) that is set, after `skipped` others; or `to`. */
static inline size_t bitmap_nth(const uint64_t *map, size_t from, size_t to, size_t skipped)
{
    for (; from < to; from += MASK_BITS) {
        uint64_t mask = bitmap_window(map, from);
        for (; skipped > 0 && mask != 0; skipped--) {
            mask &= mask - 1;
        }
        if (mask != 0) {
            return min_size(from + lowest_bit(mask), to);
        }
    }
    return to;
}

static inline size_t bitmap_next(const uint64_t *map, size_t from, size_t to)
{
    return bitmap_nth(map, from, to, 0);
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

enum { LISTED_AT_ONCE = 4 };

/* Stores the offsets of the bits that are set in up to 64 masks, and returns their number. Bit i of
 * `summary` says whether mask i has any. Offsets are written LISTED_AT_ONCE at a time, even if a
 * mask has fewer, which leaves few branches to mispredict. So `offsets` must have room for that
 * many more than there are bits. */
static inline size_t bitmap_list(const uint64_t *map, uint64_t summary, uint16_t *offsets)
{
    size_t total = 0;
    for (; summary != 0; summary &= summary - 1) {
        const size_t w = lowest_bit(summary);
        uint64_t mask = map[w];
        uint16_t *next = offsets + total;
        total += count_bits(mask);
        do {
#pragma GCC unroll 4
            for (size_t i = 0; i < LISTED_AT_ONCE; i++) {
                /* The top bit keeps lowest_bit defined once the mask is empty. */
                *next++ = (uint16_t)(w * MASK_BITS + lowest_bit(mask | UINT64_C(1) << 63));
                mask &= mask - 1;
            }
        } while (mask != 0);
    }
    return total;
}

#endif
