/* Building the table of keys. */
#include "kmp/key_table.h"

#include "base/memory.h"
#include "kmp/ascii_case.h"

/* By how much each class is longer than the first. Most words have a class of their exact length.
 */
static const uint8_t CLASS_STEPS[LENGTH_CLASSES] = {0, 1,  2,  3,  4,  5,  6,  7,
                                                    8, 10, 13, 17, 22, 28, 36, CLASS_RANGE};

/* So many keys are hashed, and their entries fetched, before any of those is changed. */
enum { KEYS_AT_ONCE = 32 };

bool kmp_key_table_init(struct key_table *table, const struct trie *trie)
{
    const size_t bloom_bits = table_bits(trie->key_count, 8, 1 << 15, 1);
    const size_t slot_bits = table_bits(trie->key_count, 4, 1 << 16, 1);
    *table = (struct key_table){
        .trie = trie,
        .bloom = calloc_table((size_t)1 << bloom_bits, sizeof *table->bloom),
        .first = calloc_table((size_t)1 << slot_bits, sizeof *table->first),
        .next = calloc_table(trie->key_count, sizeof *table->next),
        .bloom_shift = (unsigned)(MASK_BITS - bloom_bits),
        .slot_shift = (unsigned)(MASK_BITS - slot_bits),
    };
    return table->bloom != NULL && table->first != NULL && table->next != NULL;
}

void kmp_key_table_free(struct key_table *table)
{
    for (size_t i = 0; i < table->tier_count; i++) {
        free(table->heads[i].classes_by_hash);
    }
    free(table->bloom);
    free(table->first);
    free(table->next);
}

/* The bits that count of a word at the start of `length` bytes. */
static uint64_t word_mask(size_t length, bool ignores_case)
{
    return low_bits(8 * length) & ~ignored_bits(ignores_case);
}

/* Fills in the classes, and for each excess of a length over the first, the class that has it. */
static void define_classes(struct heads *heads, const struct key_range *keys,
                           uint8_t by_excess[CLASS_RANGE + 1])
{
    for (size_t i = 0; i < LENGTH_CLASSES; i++) {
        const size_t length = keys->prefix + CLASS_STEPS[i];
        heads->classes[i] =
            (struct length_class){word_mask(length, keys->ignores_case),
                                  (uint32_t)last_word_offset(length), (uint32_t)length};
        memset(by_excess + CLASS_STEPS[i], (int)i, CLASS_RANGE + 1U - CLASS_STEPS[i]);
    }
    heads->classes[LENGTH_CLASSES].length = UINT32_MAX;
}

static size_t class_of(const struct key_range *keys, const uint8_t *by_excess, size_t key)
{
    return by_excess[min_size(keys->trie->keys[key].length - keys->prefix, CLASS_RANGE)];
}

/* Adds the keys [from, to), which are no more than KEYS_AT_ONCE. All shorter keys are in. */
static void add_keys(struct key_table *table, struct heads *heads, const struct key_range *keys,
                     const uint8_t *by_excess, size_t from, size_t to)
{
    uint64_t own[KEYS_AT_ONCE];
    uint64_t shortest[KEYS_AT_ONCE];
    for (size_t key = from; key < to; key++) {
        const uint8_t *bytes = trie_key_bytes(keys->trie, key);
        const uint64_t head = hash_head(heads, bytes);
        const size_t class = class_of(keys, by_excess, key);
        heads->classes_by_hash[head >> heads->shift] |= (uint16_t)(1U << class);
        const size_t i = key - from;
        own[i] = fingerprint(head, &heads->classes[class], bytes);
        shortest[i] =
            fingerprint(head, &heads->classes[lowest_bit(classes_of(heads, head))], bytes);
        __builtin_prefetch(&table->bloom[own[i] >> table->bloom_shift], 1);
        __builtin_prefetch(&table->first[own[i] >> table->slot_shift], 1);
    }
    for (size_t key = from; key < to; key++) {
        const size_t i = key - from;
        table->bloom[own[i] >> table->bloom_shift] |= bloom_bits(own[i]);
        table->bloom[shortest[i] >> table->bloom_shift] |= bloom_bits(shortest[i]);
        uint32_t *first = &table->first[own[i] >> table->slot_shift];
        table->next[key] = *first;
        *first = (uint32_t)key + 1;
    }
}

bool kmp_key_table_add_tier(struct key_table *table, const struct key_range *keys)
{
    struct heads *heads = &table->heads[table->tier_count++];
    uint8_t by_excess[CLASS_RANGE + 1];
    define_classes(heads, keys, by_excess);
    const size_t end = keys->first + keys->count;
    /* In a list of ids or k-mers, all keys have one length, and a head has nothing to tell. */
    heads->has_one_class = class_of(keys, by_excess, end - 1) == 0;
    const size_t bits = heads->has_one_class ? 1 : table_bits(keys->count, 8, 1 << 15, 1);
    heads->offset = min_size(keys->shared, last_word_offset(keys->prefix));
    heads->mask = word_mask(keys->prefix, keys->ignores_case);
    heads->shift = (unsigned)(MASK_BITS - bits);
    heads->classes_by_hash = calloc_table((size_t)1 << bits, sizeof *heads->classes_by_hash);
    if (heads->classes_by_hash == NULL) {
        return false;
    }
    for (size_t from = keys->first; from < end; from += KEYS_AT_ONCE) {
        add_keys(table, heads, keys, by_excess, from, min_size(from + KEYS_AT_ONCE, end));
    }
    return true;
}
