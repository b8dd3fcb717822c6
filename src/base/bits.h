/* Small helpers for integers: sizes, hashes, masks of 64 bits, and eight bytes at a time. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* For a function whose constant arguments must shape the code of each caller. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* For a rare path, whose registers would otherwise be saved on the common one. */
#define NEVER_INLINE __attribute__((noinline))

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { MASK_BITS = 64 };

/* 2^64 over the golden ratio: the top bits of a product depend on all of the other factor. */
#define HASH_FACTOR UINT64_C(0x9e3779b97f4a7c15)

/* For a table whose keys the user chooses. A seed that varies from run to run, such as an address,
 * keeps them from choosing keys that collide. */
static inline uint64_t hash_mix(uint64_t seed, uint64_t key)
{
    const uint64_t product = (seed ^ key) * HASH_FACTOR;
    return (product ^ product >> 32) * HASH_FACTOR;
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* A count of 64 bits as a size, but no more than `most`. */
static inline size_t size_up_to(uint64_t count, size_t most)
{
    return (size_t)min_u64(count, most);
}

/* A mask of the lowest `count` bits, or of all if there are not so many. */
static inline uint64_t low_bits(size_t count)
{
    return count >= MASK_BITS ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

/* `mask` is not zero. */
static inline size_t lowest_bit(uint64_t mask)
{
    return (size_t)__builtin_ctzll(mask);
}

/* `mask` is not zero. */
static inline size_t highest_bit(uint64_t mask)
{
    return MASK_BITS - 1 - (size_t)__builtin_clzll(mask);
}

static inline size_t count_bits(uint64_t mask)
{
    return (size_t)__builtin_popcountll(mask);
}

/* How many masks hold this many bits. */
static inline size_t masks_for(size_t bits)
{
    return (bits + MASK_BITS - 1) / MASK_BITS;
}

/* Eight bytes, the first of them in the low bits on every processor. */
static inline uint64_t load_u64(const uint8_t *from)
{
    uint64_t word = 0;
    memcpy(&word, from, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

static inline void store_u64(uint8_t *to, uint64_t word)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(to, &word, sizeof word);
}

#endif
