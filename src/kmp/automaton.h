/* Aho-Corasick: KMP's failure function on a trie.
 *
 * For a huge dictionary the links cost more than most searches, so each is worked out when a search
 * first needs it, and the states that are met first get a row of ready transitions. Both live in
 * zeroed memory that is reserved at the start, so a search cannot fail. Threads that race to fill
 * an entry store the same value, or an equivalent row. */
#ifndef KMP_AUTOMATON_H
#define KMP_AUTOMATON_H

#include <kmpgrep/stream.h>
#include <stdatomic.h>

#include "kmp/simd/lanes.h"
#include "kmp/trie.h"

/* What is computed lazily for a node of the trie. */
struct node_links {
    _Atomic uint32_t failure; /* the node of the longest proper suffix that is in the trie */
    _Atomic uint32_t output;  /* 0 until known, which implies that all its failures are known */
    _Atomic uint32_t row;     /* its row of transitions, or NO_ROW */
};

/* A row is these three cells, and then a transition for each class of bytes: the row that it leads
 * to, or NO_ROW until that is known. A row is named by its offset among the cells. It starts one
 * cell late if no key ends in its state, so an even name alone tells a scan that a key ends.
 *
 * At offset NO_ROW lies a copy of the root's transitions, so a lane that meets an unknown
 * transition goes on from the root without a branch. */
enum { ROW_KEY, ROW_DEPTH, ROW_NODE, ROW_HEADER };
enum { NO_ROW = 0 };

/* A key that is computed lazily is stored with this added, so that NO_KEY wraps to 1 and 0 is left
 * for unknown. */
enum { KEY_BIAS = 2 };

/* The memory from which rows are allocated, counted in cells. */
struct row_pool {
    _Atomic uint32_t used;
    uint32_t capacity;
    _Atomic uint32_t storage[];
};

/* It owns its trie, links and rows. `cells` and `columns` point into the rows. */
struct automaton {
    struct trie trie;
    struct node_links *links;
    struct row_pool *rows;
    _Atomic uint32_t *cells; /* the pool's storage, from its first cache line on */
    uint32_t row_size;
    uint32_t key_bits; /* how many it takes to number the keys */
    uint32_t key_mask;
    walk_lanes_fn *walk_lanes;
    transition_column columns[256];
};

/* Returns false if memory runs out. The automaton must be freed even then. */
bool kmp_automaton_build(struct automaton *automaton, const struct pattern_list *list,
                         bool reversed, kmp_simd simd);
void kmp_automaton_free(struct automaton *automaton);

/* Computes a transition that no row holds yet, and caches it if both states have rows. */
struct kmp_state kmp_automaton_compute_step(const struct automaton *automaton,
                                            struct kmp_state from, uint8_t byte);

/* Follows the failure link. The result reports no key. */
struct kmp_state kmp_automaton_fail(const struct automaton *automaton, struct kmp_state from);

/* Computes what automaton_suffix_key returns, and caches it. */
uint32_t kmp_automaton_compute_suffix_key(const struct automaton *automaton, uint32_t key);

/* The places in a text where a key ends. Each is one word, so that a stream has room for many: its
 * offset, and below that the longest key. */
struct end_list {
    uint32_t *ends; /* the caller's */
    size_t capacity;
    size_t count;
};

static inline uint32_t end_key(const struct automaton *automaton, uint32_t end)
{
    return end & automaton->key_mask;
}

static inline size_t end_offset(const struct automaton *automaton, uint32_t end)
{
    return end >> automaton->key_bits;
}

/* Reads some of a text that is not empty, and returns how many bytes. It moves *state over them,
 * and adds the ends among them to a list that is not full. */
size_t kmp_automaton_scan(const struct automaton *automaton, struct kmp_state *state,
                          const uint8_t *text, size_t length, struct end_list *list);

static inline uint32_t automaton_cell(const struct automaton *automaton, size_t index)
{
    return atomic_load_explicit(&automaton->cells[index], memory_order_acquire);
}

static inline struct kmp_state automaton_root(const struct automaton *automaton)
{
    /* The root has the row after the one at NO_ROW, and no key ends there. */
    return (struct kmp_state){.node = ROOT, .row = automaton->row_size + 1, .key = NO_KEY};
}

/* The longest key that is a proper suffix of `key`, which a state has reported; or NO_KEY. */
static inline uint32_t automaton_suffix_key(const struct automaton *automaton, uint32_t key)
{
    const uint32_t cached =
        atomic_load_explicit(&automaton->trie.keys[key].suffix, memory_order_acquire);
    return cached != 0 ? cached - KEY_BIAS : kmp_automaton_compute_suffix_key(automaton, key);
}

static inline struct kmp_state automaton_state(const struct automaton *automaton, uint32_t row)
{
    return (struct kmp_state){.node = automaton_cell(automaton, row + ROW_NODE),
                              .row = row,
                              .depth = automaton_cell(automaton, row + ROW_DEPTH),
                              .key = automaton_cell(automaton, row + ROW_KEY)};
}

static inline struct kmp_state automaton_step(const struct automaton *automaton,
                                              struct kmp_state from, uint8_t byte)
{
    const uint32_t row =
        atomic_load_explicit(&automaton->columns[byte][from.row], memory_order_acquire);
    return from.row != NO_ROW && row != NO_ROW ? automaton_state(automaton, row)
                                               : kmp_automaton_compute_step(automaton, from, byte);
}

#endif
