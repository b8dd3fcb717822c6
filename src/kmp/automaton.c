#include "kmp/automaton.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    LINE_CELLS = 16, /* in a cache line */
    /* Rows may take 16 MiB, or 64 bytes for each byte of the patterns, but no more than 128 MiB. */
    MIN_CELLS = 4 << 20,
    CELLS_PER_BYTE = 16,
    MAX_CELLS = 32 << 20,
};

static uint32_t load(const _Atomic uint32_t *from)
{
    return atomic_load_explicit(from, memory_order_acquire);
}

static void store(_Atomic uint32_t *to, uint32_t value)
{
    atomic_store_explicit(to, value, memory_order_release);
}

/* Gives the state a row, if any is left. */
static uint32_t add_row(const struct automaton *automaton, struct kmp_state state)
{
    struct row_pool *rows = automaton->rows;
    uint32_t row = load(&rows->used);
    do {
        if (row == rows->capacity) {
            return NO_ROW;
        }
    } while (!atomic_compare_exchange_weak(&rows->used, &row, row + automaton->row_size));
    row += state.key == NO_KEY; /* makes its name odd */
    store(&automaton->cells[row + ROW_KEY], state.key);
    store(&automaton->cells[row + ROW_DEPTH], state.depth);
    store(&automaton->cells[row + ROW_NODE], state.node);
    store(&automaton->links[state.node].row, row);
    return row;
}

/* Gives each label a column, and returns how many there are. Common ones come first, to share the
 * cache line of the header. Column 0 is for all the bytes that are in no pattern. */
static size_t assign_columns(const struct trie *trie, uint16_t column[256])
{
    const uint32_t *uses = trie->label_uses;
    uint8_t order[256];
    size_t count = 0;
    for (size_t label = 0; label < 256; label++) {
        if (uses[label] == 0) {
            continue;
        }
        size_t at = count++;
        for (; at > 0 && uses[order[at - 1]] < uses[label]; at--) {
            order[at] = order[at - 1];
        }
        order[at] = (uint8_t)label;
    }
    for (size_t i = 0; i < count; i++) {
        column[order[i]] = (uint16_t)(i + 1);
    }
    return count + 1;
}

static bool allocate_rows(struct automaton *automaton, size_t columns, size_t total_length)
{
    /* With an odd number of lines in a row, the first lines of the rows use all of a cache. */
    const size_t size = (((ROW_HEADER + columns) / LINE_CELLS + 1) | 1) * LINE_CELLS;
    const size_t most =
        max_size(MIN_CELLS, min_size(total_length, MAX_CELLS / CELLS_PER_BYTE) * CELLS_PER_BYTE);
    const size_t cells = min_size((size_t)automaton->trie.node_count + 2, most / size) * size;
    struct row_pool *rows =
        calloc_table(1, sizeof *rows + (LINE_CELLS + cells) * sizeof *rows->storage);
    if (rows == NULL) {
        return false;
    }
    rows->capacity = (uint32_t)cells;
    store(&rows->used, (uint32_t)size);
    automaton->rows = rows;
    automaton->row_size = (uint32_t)size;
    const size_t past_line = (uintptr_t)rows->storage / sizeof *rows->storage % LINE_CELLS;
    automaton->cells = rows->storage + (LINE_CELLS - past_line) % LINE_CELLS;
    return true;
}

bool kmp_automaton_build(struct automaton *automaton, const struct pattern_list *list,
                         bool reversed, kmp_simd simd)
{
    struct trie *trie = &automaton->trie;
    uint16_t column[256] = {0};
    if (!kmp_trie_build(trie, list, reversed) ||
        !allocate_rows(automaton, assign_columns(trie, column), list->total_length) ||
        (automaton->links = calloc(trie->node_limit, sizeof *automaton->links)) == NULL) {
        return false;
    }
    for (size_t byte = 0; byte < 256; byte++) {
        automaton->columns[byte] = automaton->cells + ROW_HEADER + column[trie->fold[byte]];
    }
    automaton->key_bits = (uint32_t)highest_bit(trie->key_count | 1U) + 1;
    automaton->key_mask = (uint32_t)low_bits(automaton->key_bits);
    automaton->walk_lanes = VEC_PICK(kmp_walk_lanes, simd);
    store(&automaton->links[ROOT].output, NO_KEY + KEY_BIAS);
    add_row(automaton, automaton_root(automaton));
    return true;
}

void kmp_automaton_free(struct automaton *automaton)
{
    kmp_trie_free(&automaton->trie);
    free(automaton->links);
    free(automaton->rows);
}

/* The longest key that ends at `node`, whose failures are known. */
static uint32_t find_output(const struct automaton *automaton, uint32_t node)
{
    struct node_links *links = automaton->links;
    uint32_t source = node;
    uint32_t output = 0;
    while ((output = load(&links[source].output)) == 0) {
        if (trie_ends_key(&automaton->trie, source)) {
            output = trie_key(&automaton->trie, source) + KEY_BIAS;
            store(&links[source].output, output);
            break;
        }
        source = load(&links[source].failure);
    }
    for (; node != source; node = load(&links[node].failure)) {
        store(&links[node].output, output);
    }
    return output - KEY_BIAS;
}

/* Follows failures from *node to the first that has a child on `byte`, and returns that child; or
 * ROOT if none has. */
static uint32_t fail_until_child(const struct automaton *automaton, uint32_t *node, uint8_t byte)
{
    for (;;) {
        const uint32_t child = trie_child(&automaton->trie, *node, byte);
        if (child != ROOT || *node == ROOT) {
            return child;
        }
        *node = load(&automaton->links[*node].failure);
    }
}

/* The failures of a child are the children, on the same byte, of its parent's failures. So one walk
 * from the parent links them all, and stops at the first that was linked before. */
static void link_failures(const struct automaton *automaton, uint32_t parent, uint8_t byte,
                          uint32_t child)
{
    struct node_links *links = automaton->links;
    while (parent != ROOT && load(&links[child].output) == 0) {
        parent = load(&links[parent].failure);
        const uint32_t failure = fail_until_child(automaton, &parent, byte);
        store(&links[child].failure, failure);
        child = failure;
    }
}

/* Computes the output of `node` and of all its failures, so that no later walk repeats this one. */
static uint32_t find_all_outputs(const struct automaton *automaton, uint32_t node)
{
    const struct node_links *links = automaton->links;
    uint32_t next = node;
    while (load(&links[next].output) == 0) {
        const uint32_t key = find_output(automaton, next);
        next = key == NO_KEY ? ROOT : load(&links[automaton->trie.keys[key].node].failure);
    }
    return load(&links[node].output) - KEY_BIAS;
}

struct kmp_state kmp_automaton_compute_step(const struct automaton *automaton,
                                            struct kmp_state from, uint8_t byte)
{
    const uint8_t label = automaton->trie.fold[byte];
    uint32_t parent = from.node;
    struct kmp_state to = {.node = fail_until_child(automaton, &parent, label)};
    to.row = load(&automaton->links[to.node].row);
    if (to.row != NO_ROW) {
        to = automaton_state(automaton, to.row);
    } else {
        link_failures(automaton, parent, label, to.node);
        to.key = find_all_outputs(automaton, to.node);
        to.depth = parent == from.node ? from.depth + 1 : trie_depth(&automaton->trie, to.node);
        to.row = add_row(automaton, to);
    }
    if (from.row != NO_ROW && to.row != NO_ROW) {
        _Atomic uint32_t *column = (_Atomic uint32_t *)automaton->columns[byte];
        store(&column[from.row], to.row);
        if (from.node == ROOT) {
            store(&column[NO_ROW], to.row);
        }
    }
    return to;
}

struct kmp_state kmp_automaton_fail(const struct automaton *automaton, struct kmp_state from)
{
    const uint32_t node = load(&automaton->links[from.node].failure);
    return (struct kmp_state){node, load(&automaton->links[node].row),
                              trie_depth(&automaton->trie, node), NO_KEY};
}

uint32_t kmp_automaton_compute_suffix_key(const struct automaton *automaton, uint32_t key)
{
    struct key *longer = &automaton->trie.keys[key];
    const uint32_t suffix = find_output(automaton, load(&automaton->links[longer->node].failure));
    store(&longer->suffix, suffix + KEY_BIAS);
    return suffix;
}
