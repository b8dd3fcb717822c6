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

#include "kmp/trie.h"

/* What is computed lazily for a node of the trie. */
struct node_links {
    _Atomic uint32_t failure; /* the node of the longest proper suffix that is in the trie */
    _Atomic uint32_t output;  /* 0 until known, which implies that all its failures are known */
    _Atomic uint32_t row;     /* its row of transitions, or NO_ROW */
};

/* A row is these three cells, and then a transition for each class of bytes. */
enum { ROW_NODE, ROW_DEPTH, ROW_KEY, ROW_HEADER };
enum { NO_ROW = 0, ROOT_ROW = 4 };

/* A transition is the row that it leads to, a multiple of 4, plus these flags; 0 until known. */
enum { TRANSITION_DESCENDS = 1, TRANSITION_NO_MATCH = 2, TRANSITION_FLAGS = 3 };

/* The memory from which rows are allocated, counted in cells. */
struct row_pool {
    _Atomic uint32_t used;
    uint32_t capacity;
    _Atomic uint32_t cells[];
};

struct automaton {
    struct trie trie;
    struct node_links *links;
    struct row_pool *rows;
    uint32_t row_size;
    uint16_t column[256]; /* of each byte in a row */
};

/* Returns false if memory runs out. The automaton must be freed even then. */
bool kmp_automaton_build(struct automaton *automaton, const struct pattern_list *list,
                         bool reversed);
void kmp_automaton_free(struct automaton *automaton);

/* Computes a transition that no row holds yet, and caches it if both states have rows. */
struct kmp_state kmp_automaton_compute_step(const struct automaton *automaton,
                                            struct kmp_state from, uint8_t byte);

/* Follows the failure link. The result reports no key. */
struct kmp_state kmp_automaton_fail(const struct automaton *automaton, struct kmp_state from);

/* The longest key that is a proper suffix of `key`, which a state has reported; or NO_KEY. */
uint32_t kmp_automaton_suffix_key(const struct automaton *automaton, uint32_t key);

static inline struct kmp_state automaton_root(void)
{
    return (struct kmp_state){.node = ROOT, .row = ROOT_ROW, .depth = 0, .key = NO_KEY};
}

static inline uint32_t automaton_cell(const struct automaton *automaton, size_t index)
{
    return atomic_load_explicit(&automaton->rows->cells[index], memory_order_acquire);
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
    const uint32_t transition =
        from.row != NO_ROW ? automaton_cell(automaton, from.row + automaton->column[byte]) : 0;
    return transition != 0 ? automaton_state(automaton, transition & ~(uint32_t)TRANSITION_FLAGS)
                           : kmp_automaton_compute_step(automaton, from, byte);
}

#endif
