/* A hash table of a dictionary's keys, which says what keys start at a place in a text.
 *
 * A walk down the trie waits for memory at every branch. Here the look-ups of many starts are
 * independent, so their cache misses overlap. Each goes in three steps:
 *
 * 1. The *head*, up to eight bytes that every key of a tier has, gives the lengths of the keys with
 *    that head, rounded down to *classes*.
 * 2. For each class, a *fingerprint* hashes the head and the last eight bytes of that length. A
 *    Bloom filter rules out most fingerprints that no key has.
 * 3. The keys in the fingerprint's chain are compared with the text.
 *
 * The Bloom filter also has each key's fingerprint for the shortest class of its head. So one test
 * rules out a start, and the dictionary's filter ends with that test. */
#ifndef KMP_KEY_TABLE_H
#define KMP_KEY_TABLE_H

#include "kmp/trie.h"

enum { MAX_TIERS = 2, LENGTH_CLASSES = 16 };

/* The longest class exceeds the shortest by this many bytes. */
enum { CLASS_RANGE = 48 };

/* The keys of `length` bytes or more that are in no longer class. */
struct length_class {
    uint64_t tail_mask; /* the bits that count of the word at `tail_offset` */
    uint32_t tail_offset;
    uint32_t length;
};

/* The heads of the keys of one tier. */
struct heads {
    size_t offset; /* of the head in each key */
    uint64_t mask; /* the bits that count of the word there */
    unsigned shift;
    bool has_one_class;
    uint16_t *classes_by_hash; /* a bit for each class; the table owns it */
    /* The last of these is longer than any key, and ends the range of the one before. */
    struct length_class classes[LENGTH_CLASSES + 1];
};

struct key_table {
    const struct trie *trie; /* has the keys and their bytes, and outlives the table */
    struct heads heads[MAX_TIERS];
    size_t tier_count;
    uint32_t *bloom;
    uint32_t *first; /* for each slot: the first key of its chain plus 1, or 0 if it has none */
    uint32_t *next;  /* for each key: the next of its chain, in the same way */
    unsigned bloom_shift;
    unsigned slot_shift;
};

/* Consecutive keys of a trie, which are in order of length. */
struct key_range {
    const struct trie *trie;
    size_t first;
    size_t count;
    size_t prefix; /* how many bytes of each are tested: no more than the shortest has */
    size_t shared; /* how many of those are the same in all */
    bool ignores_case;
};

static inline size_t key_length(const struct key_range *keys, size_t i)
{
    return keys->trie->keys[keys->first + i].length;
}

static inline const uint8_t *key_bytes(const struct key_range *keys, size_t i)
{
    return trie_key_bytes(keys->trie, keys->first + i);
}

/* Each of these returns false if memory runs out. The table must be freed even then. Tiers are
 * added shortest first, and a tier that another follows has no key of more than eight bytes. */
bool kmp_key_table_init(struct key_table *table, const struct trie *trie);
bool kmp_key_table_add_tier(struct key_table *table, const struct key_range *keys);
void kmp_key_table_free(struct key_table *table);

enum { MAX_LOOKED_UP = 32 };

/* One call of a look_up_fn: the candidates that it is given, and the matches that it finds. */
struct lookup {
    const uint8_t *text;
    size_t length; /* a key that would pass this offset does not match */
    size_t start_count;
    uint16_t starts[MAX_LOOKED_UP]; /* in rising order, each with eight bytes of text from it on */

    size_t undecided; /* the first start whose matches may be missing, or SIZE_MAX */
    size_t work;      /* about how many keys were compared; a long key counts for several */
    size_t match_count;
    struct {
        uint32_t start;
        uint32_t key;
    } matches[KMP_MAX_FOUND]; /* by start, and then by class */
};

/* Stops early when the matches fill their list, or when the work has passed a constant. */
typedef void look_up_fn(const struct key_table *table, struct lookup *lookup);

/* Where the last eight of `length` bytes start, or 0 if there are fewer. */
static inline size_t last_word_offset(size_t length)
{
    return length - min_size(length, sizeof(uint64_t));
}

/* Returns log2 of the size of a table with `sparsity` entries for each of `count` keys. Beyond
 * `cached` entries, which fit the cache, it allows only `min_sparsity` for each. */
static inline size_t table_bits(size_t count, size_t sparsity, size_t cached, size_t min_sparsity)
{
    const uint64_t wanted =
        max_u64(min_u64((uint64_t)count * sparsity, cached), (uint64_t)count * min_sparsity);
    return min_size(highest_bit(max_u64(wanted, 256) - 1) + 1, 27);
}

/* `bytes` are those of a key or of a text, from a start on. */
static inline uint64_t hash_head(const struct heads *heads, const uint8_t *bytes)
{
    return (load_u64(bytes + heads->offset) & heads->mask) * HASH_FACTOR;
}

static inline unsigned classes_of(const struct heads *heads, uint64_t head)
{
    return heads->classes_by_hash[head >> heads->shift];
}

static inline uint64_t fingerprint(uint64_t head, const struct length_class *class,
                                   const uint8_t *bytes)
{
    const uint64_t tail = load_u64(bytes + class->tail_offset) & class->tail_mask;
    /* The high half of a product is the well mixed one, so the head's halves change places. */
    return ((head >> 32 | head << 32) + tail) * HASH_FACTOR;
}

/* A fingerprint has two bits in one word of the Bloom filter. Its top bits choose the word. */
static inline uint32_t bloom_bits(uint64_t print)
{
    return UINT32_C(1) << (print >> 27 & 31) | UINT32_C(1) << (print >> 32 & 31);
}

static inline bool bloom_has(const struct key_table *table, uint64_t print)
{
    return (~table->bloom[print >> table->bloom_shift] & bloom_bits(print)) == 0;
}

#endif
