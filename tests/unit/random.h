/* A seeded generator (SplitMix64), so that a failing test fails the same way everywhere. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* Any state, 0 included, is a good seed. */
struct random {
    uint64_t state;
};

static inline uint64_t random_next(struct random *random)
{
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t bits = random->state;
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* A number in [0, n), or 0 if n is 0. */
static inline size_t random_below(struct random *random, size_t n)
{
    return n > 0 ? (size_t)(random_next(random) % n) : 0;
}

#endif
