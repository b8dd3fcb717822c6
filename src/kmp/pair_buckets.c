/* Dividing keys among the buckets of the filter of pairs.
 *
 * Keys of similar length start in one bucket. Each key in turn then moves to the bucket in which it
 * lets the fewest more starts pass. For 100 words, that left a third of the false candidates. */
#include <assert.h>

#include "kmp/tier.h"

enum {
    HASHES = 16,
    ANY_HASH = HASHES, /* stands for that of a test which probes past the end of a key */
    /* For 100 words, 1.4% of starts passed at first, 0.8% after a round, and 0.5% after three. */
    ROUNDS = 3,
};

struct key_hashes {
    uint8_t of_test[PAIR_TESTS];
};

struct bucket {
    uint8_t uses[PAIR_TESTS][HASHES + 1]; /* how many of its keys have each hash, or ANY_HASH */
    uint8_t distinct[PAIR_TESTS];         /* how many hashes are in use, other than ANY_HASH */
    uint64_t passing;                     /* how many of the 16^12 combinations of hashes pass */
};

static struct key_hashes hash_key(const struct pairs *pairs, const uint8_t *bytes, size_t length)
{
    struct key_hashes key;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        const size_t a = pairs->offset[PAIRED_PROBES[test][0]];
        const size_t b = pairs->offset[PAIRED_PROBES[test][1]];
        key.of_test[test] =
            (uint8_t)(max_size(a, b) < length ? hash_pair(bytes[a], bytes[b]) : ANY_HASH);
    }
    return key;
}

/* Adds a key to a bucket if `change` is 1, and takes it out if that is -1. */
static void change_bucket(struct bucket *bucket, const struct key_hashes *key, int change)
{
    uint64_t passing = 1;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        const size_t hash = key->of_test[test];
        uint8_t *uses = bucket->uses[test];
        const int was_used = uses[hash] > 0;
        uses[hash] = (uint8_t)(uses[hash] + change);
        const int gained = hash != ANY_HASH ? (uses[hash] > 0) - was_used : 0;
        bucket->distinct[test] = (uint8_t)(bucket->distinct[test] + gained);
        passing *= uses[ANY_HASH] > 0 ? HASHES : bucket->distinct[test];
    }
    bucket->passing = passing;
}

/* What bucket->passing would be with one more key. */
static uint64_t passing_with(const struct bucket *bucket, const struct key_hashes *key)
{
    uint64_t passing = 1;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        const size_t hash = key->of_test[test];
        const uint8_t *uses = bucket->uses[test];
        const size_t distinct = bucket->distinct[test] + (size_t)(uses[hash] == 0);
        passing *= hash == ANY_HASH || uses[ANY_HASH] > 0 ? HASHES : distinct;
    }
    return passing;
}

static size_t best_bucket(const struct bucket buckets[BUCKETS], const struct key_hashes *key)
{
    size_t best = 0;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < BUCKETS; i++) {
        const uint64_t more = passing_with(&buckets[i], key) - buckets[i].passing;
        best = more < least ? i : best;
        least = min_u64(more, least);
    }
    return best;
}

/* A key that has fewer tests takes a larger share of a bucket. */
static size_t weight_of(const struct key_hashes *key)
{
    size_t tests = 0;
    for (size_t test = 0; test < PAIR_TESTS; test++) {
        tests += key->of_test[test] != ANY_HASH;
    }
    return 1000 / (tests + 1);
}

static void divide_keys(struct bucket buckets[BUCKETS], const struct key_hashes *keys, size_t count)
{
    size_t total = 0;
    for (size_t key = 0; key < count; key++) {
        total += weight_of(&keys[key]);
    }
    size_t bucket_of[MOST_FOR_PAIRS] = {0};
    for (size_t key = 0, before = 0; key < count && before < total; key++) {
        bucket_of[key] = before * BUCKETS / total;
        change_bucket(&buckets[bucket_of[key]], &keys[key], 1);
        before += weight_of(&keys[key]);
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t key = 0; key < count; key++) {
            change_bucket(&buckets[bucket_of[key]], &keys[key], -1);
            bucket_of[key] = best_bucket(buckets, &keys[key]);
            change_bucket(&buckets[bucket_of[key]], &keys[key], 1);
        }
    }
}

void kmp_fill_pair_buckets(struct pairs *pairs, const struct key_range *keys)
{
    assert(keys->count <= MOST_FOR_PAIRS);
    struct key_hashes hashes[MOST_FOR_PAIRS];
    for (size_t key = 0; key < keys->count; key++) {
        hashes[key] = hash_key(pairs, key_bytes(keys, key), key_length(keys, key));
    }
    struct bucket buckets[BUCKETS] = {0};
    divide_keys(buckets, hashes, keys->count);
    for (size_t i = 0; i < BUCKETS; i++) {
        for (size_t test = 0; test < PAIR_TESTS; test++) {
            const uint8_t *uses = buckets[i].uses[test];
            for (size_t hash = 0; hash < HASHES; hash++) {
                const unsigned passes = (uses[hash] | uses[ANY_HASH]) != 0;
                pairs->buckets[test][hash] |= (uint8_t)(passes << i);
            }
        }
    }
}
