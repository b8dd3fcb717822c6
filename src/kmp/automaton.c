#include "kmp/automaton.h"

#include <stdlib.h>

/* 16 MiB of rows. More would only trade a walk through the trie for a cache miss. */
enum { MAX_CELLS = 4 << 20 };

/* `output` holds a key plus OUTPUT_BIAS, so that NO_KEY wraps to 1 and 0 is left for unknown. */
enum { OUTPUT_BIAS = 2 };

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
        if (rows->capacity - row < automaton->row_size) {
            return NO_ROW;
        }
    } while (!atomic_compare_exchange_weak(&rows->used, &row, row + automaton->row_size));
    store(&rows->cells[row + ROW_NODE], state.node);
    store(&rows->cells[row + ROW_DEPTH], state.depth);
    store(&rows->cells[row + ROW_KEY], state.key);
    store(&automaton->links[state.node].row, row);
    return row;
}

/* Bytes that are in no pattern all behave alike, and share a column. */
static void assign_columns(struct automaton *automaton)
{
    bool used[256] = {false};
    for (uint32_t node = 1; node < automaton->trie.node_count; node++) {
        used[automaton->trie.label[node]] = true;
    }
    uint16_t last = ROW_HEADER;
    for (size_t byte = 0; byte < 256; byte++) {
        automaton->column[byte] = used[byte] ? ++last : ROW_HEADER;
    }
    automaton->row_size = (last | TRANSITION_FLAGS) + 1U;
}

bool kmp_automaton_build(struct automaton *automaton, const struct pattern_list *list,
                         bool reversed)
{
    if (!kmp_trie_build(&automaton->trie, list, reversed)) {
        return false;
    }
    assign_columns(automaton);
    const size_t nodes = automaton->trie.node_count;
    const size_t cells =
        ROOT_ROW + min_size(nodes, MAX_CELLS / automaton->row_size) * automaton->row_size;
    automaton->links = calloc(nodes, sizeof *automaton->links);
    automaton->rows = calloc(1, sizeof *automaton->rows + cells * sizeof *automaton->rows->cells);
    if (automaton->links == NULL || automaton->rows == NULL) {
        return false;
    }
    automaton->rows->capacity = (uint32_t)cells;
    store(&automaton->rows->used, ROOT_ROW);
    store(&automaton->links[ROOT].output, NO_KEY + OUTPUT_BIAS);
    add_row(automaton, automaton_root());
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
            output = trie_key(&automaton->trie, source) + OUTPUT_BIAS;
            store(&links[source].output, output);
            break;
        }
        source = load(&links[source].failure);
    }
    for (; node != source; node = load(&links[node].failure)) {
        store(&links[node].output, output);
    }
    return output - OUTPUT_BIAS;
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
    return load(&links[node].output) - OUTPUT_BIAS;
}

struct kmp_state kmp_automaton_compute_step(const struct automaton *automaton,
                                            struct kmp_state from, uint8_t byte)
{
    uint32_t parent = from.node;
    struct kmp_state to = {.node = fail_until_child(automaton, &parent, byte)};
    to.row = load(&automaton->links[to.node].row);
    if (to.row != NO_ROW) {
        to = automaton_state(automaton, to.row);
    } else {
        link_failures(automaton, parent, byte, to.node);
        to.key = find_all_outputs(automaton, to.node);
        to.depth = parent == from.node ? from.depth + 1 : trie_depth(&automaton->trie, to.node);
        to.row = add_row(automaton, to);
    }
    if (from.row != NO_ROW && to.row != NO_ROW) {
        const uint32_t flags = (to.depth > from.depth ? TRANSITION_DESCENDS : 0) |
                               (to.key == NO_KEY ? TRANSITION_NO_MATCH : 0);
        store(&automaton->rows->cells[from.row + automaton->column[byte]], to.row | flags);
    }
    return to;
}

struct kmp_state kmp_automaton_fail(const struct automaton *automaton, struct kmp_state from)
{
    const uint32_t node = load(&automaton->links[from.node].failure);
    return (struct kmp_state){node, load(&automaton->links[node].row),
                              trie_depth(&automaton->trie, node), NO_KEY};
}

uint32_t kmp_automaton_suffix_key(const struct automaton *automaton, uint32_t key)
{
    const uint32_t node = automaton->trie.keys[key].node;
    return find_output(automaton, load(&automaton->links[node].failure));
}
