/* Dividing keys among the buckets of the filter of pairs.
 *
 * Keys of similar length start in one bucket. Each key in turn then moves to the bucket in which it
 * lets the fewest more starts pass. For 100 words, that left a third of the false candidates. */
#include <assert.h>

#include "kmp/tier.h"

enum {
    ALL_HASHES = UINT16_MAX,
    /* For 100 words, 1.4% of starts passed at first, 0.8% after a round, and 0.5% after three. */
    ROUNDS = 4,
};

/* For each test, a bit for each of the 16 hashes that pass. */
struct hash_sets {
    uint16_t of_test[PAIR_TESTS];
};

struct bucket {
    struct hash_sets sets;     /* the union of its keys' */
    uint8_t sizes[PAIR_TESTS]; /* of those sets */
    uint64_t passing;          /* the product of the sizes */
};

struct division {
    size_t key_count;
    struct hash_sets keys[MOST_FOR_PAIRS];
    uint8_t bucket_of[MOST_FOR_PAIRS]; /* BUCKETS while a key is in none */
    struct bucket buckets[BUCKETS];
};

/* A test that probes past the end of the key must pass any hash. Any other passes one. */
static struct hash_sets hashes_of_key(const struct pairs *pairs, const uint8_t *bytes,
                                      size_t length)
{
    struct hash_sets sets;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        const size_t a = pairs->offset[PAIRED_PROBES[test][0]];
        const size_t b = pairs->offset[PAIRED_PROBES[test][1]];
        sets.of_test[test] =
            (uint16_t)(max_size(a, b) < length ? 1U << hash_pair(bytes[a], bytes[b]) : ALL_HASHES);
    }
    return sets;
}

/* The size that a bucket's set for one test would have with one more key. */
static inline size_t size_with(const struct bucket *bucket, const struct hash_sets *key,
                               size_t test)
{
    const size_t is_new = (bucket->sets.of_test[test] & key->of_test[test]) == 0;
    return key->of_test[test] == ALL_HASHES ? 16 : bucket->sizes[test] + is_new;
}

/* How many of the 16^12 combinations of hashes would pass a bucket with one more key. */
static uint64_t passing_with(const struct bucket *bucket, const struct hash_sets *key)
{
    uint64_t product = 1;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        product *= size_with(bucket, key, test);
    }
    return product;
}

static void put_in(struct division *division, size_t key, size_t chosen)
{
    struct bucket *bucket = &division->buckets[chosen];
    const struct hash_sets *sets = &division->keys[key];
    bucket->passing = passing_with(bucket, sets);
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        bucket->sizes[test] = (uint8_t)size_with(bucket, sets, test);
        bucket->sets.of_test[test] |= sets->of_test[test];
    }
    division->bucket_of[key] = (uint8_t)chosen;
}

static void take_out(struct division *division, size_t key)
{
    const size_t old = division->bucket_of[key];
    division->bucket_of[key] = BUCKETS;
    struct bucket bucket = {.passing = 1};
    for (size_t other = 0; other < division->key_count; other++) {
        if (division->bucket_of[other] != old) {
            continue;
        }
        for (size_t test = 0; test < PAIR_TESTS; test++) {
            bucket.sets.of_test[test] |= division->keys[other].of_test[test];
        }
    }
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        bucket.sizes[test] = (uint8_t)count_bits(bucket.sets.of_test[test]);
        bucket.passing *= bucket.sizes[test];
    }
    division->buckets[old] = bucket;
}

static size_t best_bucket(const struct division *division, size_t key)
{
    size_t best = 0;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < BUCKETS; i++) {
        const struct bucket *bucket = &division->buckets[i];
        const uint64_t more = passing_with(bucket, &division->keys[key]) - bucket->passing;
        best = more < least ? i : best;
        least = min_u64(more, least);
    }
    return best;
}

/* A key that has fewer tests takes a larger share of a bucket. */
static size_t weight_of(const struct hash_sets *key)
{
    size_t tests = 0;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        tests += key->of_test[test] != ALL_HASHES;
    }
    return 1000 / (tests + 1);
}

static void divide_by_length(struct division *division)
{
    size_t total = 0;
    for (size_t key = 0; key < division->key_count; key++) {
        total += weight_of(&division->keys[key]);
    }
    for (size_t key = 0, before = 0; before < total; key++) {
        put_in(division, key, before * BUCKETS / total);
        before += weight_of(&division->keys[key]);
    }
}

void kmp_fill_pair_buckets(struct pairs *pairs, const struct key_range *keys)
{
    assert(keys->count <= MOST_FOR_PAIRS);
    struct division division = {.key_count = keys->count};
    for (size_t key = 0; key < keys->count; key++) {
        division.keys[key] = hashes_of_key(pairs, key_bytes(keys, key), key_length(keys, key));
    }
    divide_by_length(&division);
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t key = 0; key < keys->count; key++) {
            take_out(&division, key);
            put_in(&division, key, best_bucket(&division, key));
        }
    }
    for (size_t i = 0; i < BUCKETS; i++) {
        for (size_t test = 0; test < PAIR_TESTS; test++) {
            for (unsigned set = division.buckets[i].sets.of_test[test]; set != 0; set &= set - 1) {
                pairs->buckets[test][lowest_bit(set)] |= (uint8_t)(1U << i);
            }
        }
    }
}
