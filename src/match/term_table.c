#include "match/term_table.h"

#include "base/memory.h"
#include "kmp/ascii_case.h"

/* The Bloom filter has one mask of 64 bits for every SLOTS_PER_MASK slots. */
enum { WORD_SIZE = sizeof(uint64_t), SLOTS_PER_MASK = 8, LEAST_SLOT_BITS = 10 };

/* Some bytes, and how many may be read from their start. */
struct key_bytes {
    const uint8_t *data;
    size_t length;
    size_t readable;
};

static struct key_bytes term_bytes(const struct term_table *table, size_t term)
{
    const kmp_bytes bytes = table->terms[term];
    return (struct key_bytes){bytes.data, bytes.length, bytes.length};
}

/* The last eight bytes, or all of fewer with zeros after them. */
static inline uint64_t last_word(struct key_bytes key)
{
    if (key.readable >= WORD_SIZE) {
        return load_u64(key.data + key.length - min_size(key.length, WORD_SIZE)) &
               low_bits(8 * key.length);
    }
    uint64_t word = 0;
    for (size_t i = 0; i < key.length; i++) {
        word |= (uint64_t)key.data[i] << 8 * i;
    }
    return word;
}

/* The Bloom filter's hash, of the length and of the first, middle and last words. It has no loop,
 * whose end would be mispredicted on most lines. The address of the slots is the seed, so
 * collisions differ where addresses are randomized. */
static inline uint64_t sketch_of(const struct term_table *table, struct key_bytes key)
{
    const bool ignores_case = table->ignores_case;
    uint64_t hash = (uintptr_t)table->slots * HASH_FACTOR + key.length;
    if (key.length > WORD_SIZE) {
        const size_t middle = (key.length - WORD_SIZE) / 2;
        hash = hash_mix(hash, fold_word(load_u64(key.data), ignores_case));
        hash = hash_mix(hash, fold_word(load_u64(key.data + middle), ignores_case));
    }
    return hash_mix(hash, fold_word(last_word(key), ignores_case));
}

/* The first slot to try. It depends on every byte, of which a sketch has up to three words. */
static inline size_t slot_of(const struct term_table *table, struct key_bytes key, uint64_t sketch)
{
    uint64_t hash = sketch;
    if (key.length > 3 * (size_t)WORD_SIZE) {
        for (size_t at = WORD_SIZE; at + WORD_SIZE < key.length; at += WORD_SIZE) {
            hash = hash_mix(hash, fold_word(load_u64(key.data + at), table->ignores_case));
        }
    }
    return (size_t)(hash >> table->shift);
}

static inline bool are_equal(struct key_bytes a, struct key_bytes b, bool ignores_case)
{
    if (a.length != b.length) {
        return false;
    }
    uint64_t differences =
        fold_word(last_word(a), ignores_case) ^ fold_word(last_word(b), ignores_case);
    for (size_t at = 0; at + WORD_SIZE < a.length; at += WORD_SIZE) {
        differences |= fold_word(load_u64(a.data + at), ignores_case) ^
                       fold_word(load_u64(b.data + at), ignores_case);
    }
    return differences == 0;
}

static inline uint64_t *bloom_mask(const struct term_table *table, uint64_t sketch)
{
    return &table->bloom[(sketch >> table->shift) / SLOTS_PER_MASK];
}

/* The two bits that stand for a sketch in its mask of the Bloom filter. */
static inline uint64_t bloom_bits(uint64_t sketch)
{
    return UINT64_C(1) << (sketch >> 16) % MASK_BITS | UINT64_C(1) << (sketch >> 24) % MASK_BITS;
}

/* The slot from `slot` on that holds `key`, or the empty one where it belongs. */
static inline uint32_t *find_slot(const struct term_table *table, struct key_bytes key, size_t slot)
{
    while (table->slots[slot] != 0 &&
           !are_equal(term_bytes(table, table->slots[slot] - 1), key, table->ignores_case)) {
        slot = (slot + 1) & table->slot_mask;
    }
    return &table->slots[slot];
}

static void add_term(struct term_table *table, size_t term)
{
    const struct key_bytes key = term_bytes(table, term);
    const uint64_t sketch = sketch_of(table, key);
    uint32_t *slot = find_slot(table, key, slot_of(table, key, sketch));
    if (*slot == 0) {
        *slot = (uint32_t)term + 1;
        table->count++;
    }
    *bloom_mask(table, sketch) |= bloom_bits(sketch);
    table->longest = max_size(table->longest, key.length);
    table->is_first[key.data[0]] = true;
    table->is_first[key.data[0] ^ (table->ignores_case ? case_bit(key.data[0]) : 0)] = true;
}

bool term_table_init(struct term_table *table, const kmp_bytes *terms, size_t count,
                     bool ignores_case)
{
    /* At most half of the slots fill. */
    const size_t slot_bits = max_size(highest_bit(2 * count + 1) + 1, LEAST_SLOT_BITS);
    const size_t slot_count = (size_t)1 << slot_bits;
    *table = (struct term_table){
        .terms = terms,
        .ignores_case = ignores_case,
        .slots = calloc_table(slot_count, sizeof *table->slots),
        .slot_mask = slot_count - 1,
        .shift = (unsigned)(MASK_BITS - slot_bits),
        .bloom = calloc_table(slot_count / SLOTS_PER_MASK, sizeof *table->bloom),
    };
    const bool has_room = table->slots != NULL && table->bloom != NULL;
    for (size_t term = 0; has_room && term < count; term++) {
        add_term(table, term);
    }
    return has_room;
}

void term_table_free(struct term_table *table)
{
    free(table->slots);
    free(table->bloom);
}

static inline struct key_bytes text_bytes(const struct chunk *chunk, size_t start, size_t end)
{
    return (struct key_bytes){chunk->text + start, end - start, chunk->length - start};
}

static inline bool may_fit(const struct term_table *table, struct key_bytes key)
{
    return table->is_first[key.data[0]] && key.length <= table->longest;
}

static inline bool is_in_bloom(const struct term_table *table, uint64_t sketch)
{
    return (bloom_bits(sketch) & ~*bloom_mask(table, sketch)) == 0;
}

static inline size_t find_term(const struct term_table *table, struct key_bytes key, size_t slot)
{
    const uint32_t found = *find_slot(table, key, slot);
    return found != 0 ? (size_t)found - 1 : NO_TERM;
}

size_t term_table_find(const struct term_table *table, const struct chunk *chunk, size_t start,
                       size_t end)
{
    const struct key_bytes key = text_bytes(chunk, start, end);
    if (!may_fit(table, key)) {
        return NO_TERM;
    }
    const uint64_t sketch = sketch_of(table, key);
    return is_in_bloom(table, sketch) ? find_term(table, key, slot_of(table, key, sketch))
                                      : NO_TERM;
}

size_t term_table_filter(const struct term_table *table, const struct chunk *chunk,
                         struct term_query *restrict queries, size_t count)
{
    size_t hashed = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t start = queries[i].start;
        const size_t end = queries[i].end;
        const struct key_bytes key = text_bytes(chunk, start, end);
        if (may_fit(table, key)) {
            const uint64_t sketch = sketch_of(table, key);
            __builtin_prefetch(bloom_mask(table, sketch));
            queries[hashed++] = (struct term_query){start, end, sketch};
        }
    }
    /* Each query is copied, and counted only if it passes, so no branch waits for the filter. */
    size_t kept = 0;
    for (size_t i = 0; i < hashed; i++) {
        const struct term_query query = queries[i];
        queries[kept] = query;
        kept += is_in_bloom(table, query.sketch);
    }
    return kept;
}

/* For prefetching. An empty slot gives the first term, which saves a branch. */
static inline const kmp_bytes *term_in_slot(const struct term_table *table, size_t slot)
{
    return &table->terms[max_size(table->slots[slot], 1) - 1];
}

/* A slot leads to a term, and a term to its bytes. Each of the first three loops fetches one of
 * those for all the queries. Until the last loop, `terms` holds the first slot of each. */
void term_table_look_up(const struct term_table *table, const struct chunk *chunk,
                        const struct term_query *queries, size_t count, size_t *terms)
{
    for (size_t i = 0; i < count; i++) {
        const struct key_bytes key = text_bytes(chunk, queries[i].start, queries[i].end);
        terms[i] = slot_of(table, key, queries[i].sketch);
        __builtin_prefetch(&table->slots[terms[i]]);
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(term_in_slot(table, terms[i]));
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(term_in_slot(table, terms[i])->data);
    }
    for (size_t i = 0; i < count; i++) {
        terms[i] = find_term(table, text_bytes(chunk, queries[i].start, queries[i].end), terms[i]);
    }
}
