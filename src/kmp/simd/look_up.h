/* Looking up candidates in the table of keys. Only dict_kernels.c includes this, so that it is
 * compiled with each set's instructions for bits, and once for each way of treating case.
 *
 * Each step runs over all the candidates, and fetches what the next step will read. */
#ifndef KMP_SIMD_LOOK_UP_H
#define KMP_SIMD_LOOK_UP_H

#include "kmp/ascii_case.h"
#include "kmp/key_table.h"

enum {
    /* So many fingerprints are tested in one call. Those of one start always fit. */
    MAX_TRIED = 2 * MASK_BITS,
    /* A call stops after this much work, which bounds what long chains and long keys can waste. */
    MAX_WORK = 512,
    /* Comparing so many bytes counts as one more key. */
    BYTES_PER_WORK = 32,
};

/* One class of lengths at one start. */
struct attempt {
    uint64_t print; /* the hash of the head at first, and then the fingerprint */
    const struct length_class *class;
    uint32_t start;
    uint32_t link; /* the first of the fingerprint's chain */
};

/* Adds an attempt for each class that one tier has for this head, and returns the list's end. */
static ALWAYS_INLINE struct attempt *add_attempts(const struct heads *heads, const uint8_t *text,
                                                  size_t length, uint32_t start,
                                                  struct attempt *end)
{
    const size_t room = length - start;
    if (heads->classes[0].length > room) {
        return end;
    }
    const uint64_t head = hash_head(heads, text + start);
    for (unsigned classes = classes_of(heads, head); classes != 0; classes &= classes - 1) {
        const struct length_class *class = &heads->classes[lowest_bit(classes)];
        if (class->length > room) {
            break;
        }
        end->print = head;
        end->class = class;
        end->start = start;
        end++;
    }
    return end;
}

static ALWAYS_INLINE size_t list_attempts(const struct key_table *table, struct lookup *lookup,
                                          struct attempt attempts[MAX_TRIED])
{
    const uint8_t *text = lookup->text;
    const size_t length = lookup->length;
    struct attempt *end = attempts;
    for (size_t i = 0; i < lookup->start_count; i++) {
        if (end > attempts + (MAX_TRIED - MAX_TIERS * LENGTH_CLASSES)) {
            lookup->undecided = lookup->starts[i];
            break;
        }
        end = add_attempts(&table->heads[0], text, length, lookup->starts[i], end);
        if (table->tier_count > 1) {
            end = add_attempts(&table->heads[1], text, length, lookup->starts[i], end);
        }
    }
    return (size_t)(end - attempts);
}

/* Bit i of the result says whether attempt i passes the Bloom filter, of at most 64. */
static ALWAYS_INLINE uint64_t test_attempts(const struct key_table *table, const uint8_t *text,
                                            struct attempt *attempts, size_t count)
{
    uint64_t passed = 0;
    for (struct attempt *attempt = attempts + count; attempt > attempts;) {
        attempt--;
        attempt->print = fingerprint(attempt->print, attempt->class, text + attempt->start);
        passed = 2 * passed + bloom_has(table, attempt->print);
    }
    return passed;
}

/* Keeps the attempts that pass the Bloom filter, finds their chains, and returns how many. */
static ALWAYS_INLINE size_t find_chains(const struct key_table *table, const uint8_t *text,
                                        struct attempt *attempts, size_t count)
{
    size_t kept = 0;
    for (size_t first = 0; first < count; first += MASK_BITS) {
        uint64_t passed =
            test_attempts(table, text, attempts + first, min_size(count - first, MASK_BITS));
        for (; passed != 0; passed &= passed - 1) {
            const struct attempt *from = &attempts[first + lowest_bit(passed)];
            attempts[kept].link = table->first[from->print >> table->slot_shift];
            attempts[kept].class = from->class;
            attempts[kept++].start = from->start;
        }
    }
    for (size_t i = 0; i < kept; i++) {
        const size_t key = attempts[i].link - (attempts[i].link != 0);
        __builtin_prefetch(&table->next[key]);
        __builtin_prefetch(trie_key_bytes(table->trie, key));
    }
    return kept;
}

static ALWAYS_INLINE uint64_t difference_at(const uint8_t *text, const uint8_t *key, size_t at)
{
    return fold_word(load_u64(text + at), CASELESS) ^ load_u64(key + at);
}

/* Both have `length` bytes, and eight that can be read. Keys of up to 16 bytes need no loop. */
static ALWAYS_INLINE bool equals_key(const uint8_t *text, const uint8_t *key, size_t length,
                                     size_t *work)
{
    const size_t last = last_word_offset(length);
    const size_t excess_bits = MASK_BITS - 8 * (length - last);
    uint64_t differs = (difference_at(text, key, 0) | difference_at(text, key, last))
                       << excess_bits;
    size_t at = sizeof differs;
    for (; at < last && differs == 0; at += sizeof differs) {
        differs = difference_at(text, key, at);
    }
    *work += at / BYTES_PER_WORK;
    return differs == 0;
}

/* Returns false if it has stopped early. */
static ALWAYS_INLINE bool compare_chain(const struct key_table *table, struct attempt chain,
                                        struct lookup *lookup, size_t *count, size_t *work)
{
    /* Other classes share the slot by chance. Leaving them out lists no match twice. */
    const size_t shortest = chain.class[0].length;
    const size_t longest = min_size(chain.class[1].length - 1, lookup->length - chain.start);
    for (uint32_t link = chain.link; link != 0; link = table->next[link - 1]) {
        if (*count == KMP_MAX_FOUND || ++*work > MAX_WORK) {
            return false;
        }
        const uint32_t key = link - 1;
        const size_t length = table->trie->keys[key].length;
        if (length >= shortest && length <= longest &&
            equals_key(lookup->text + chain.start, trie_key_bytes(table->trie, key), length,
                       work)) {
            lookup->matches[*count].start = chain.start;
            lookup->matches[*count].key = key;
            ++*count;
        }
    }
    return true;
}

static void look_up(const struct key_table *table, struct lookup *lookup)
{
    struct attempt chains[MAX_TRIED];
    lookup->undecided = SIZE_MAX;
    const size_t chain_count =
        find_chains(table, lookup->text, chains, list_attempts(table, lookup, chains));
    size_t count = 0;
    size_t work = 0;
    for (size_t i = 0; i < chain_count; i++) {
        if (!compare_chain(table, chains[i], lookup, &count, &work)) {
            lookup->undecided = chains[i].start;
            break;
        }
    }
    lookup->match_count = count;
    lookup->work = work;
}

#endif
