/* The patterns of a dictionary as a trie, at about one byte for each of theirs.
 *
 * Patterns go in shortest first, and the nodes that each one adds are numbered consecutively. So a
 * node either ends a key, or has the next node as a child. All other edges, at most one for each
 * key, are in a hash table.
 *
 * A key takes a number for each of its bytes, even for those whose nodes an earlier key has added.
 * The array of labels is then also a copy of the keys, which a text can be compared with. */
#ifndef KMP_TRIE_H
#define KMP_TRIE_H

#include <kmpgrep/dict.h>
#include <stdatomic.h>

#include "base/bits.h"

/* The root is no node's child, so its number also means "no such child". */
enum { ROOT = 0 };

#define NO_KEY UINT32_MAX

/* A distinct pattern. Keys are numbered in the order of their nodes. */
struct key {
    uint32_t node; /* where it ends */
    uint32_t length;
    uint32_t pattern;        /* its first index among the caller's patterns */
    _Atomic uint32_t suffix; /* the automaton's: see automaton_suffix_key */
};

/* A slot of the hash table of edges. */
struct edge {
    uint32_t parent;
    uint32_t child; /* ROOT in an empty slot */
};

/* Flags for 64 consecutive nodes. */
struct node_block {
    uint64_t ends;     /* which of them end a key */
    uint64_t branches; /* which have an edge in the table */
    uint32_t keys_before;
};

/* It owns its arrays, and keeps no pointer to the patterns. */
struct trie {
    uint32_t node_count;
    uint32_t node_limit; /* the nodes' numbers are below this */
    uint32_t key_count;
    uint8_t *label; /* of the edge into each node; eight bytes can be read from any of them */
    struct node_block *blocks;
    struct key *keys;
    struct edge *edges;
    size_t edge_mask;
    unsigned edge_shift;
    uint32_t root_child[256];
    uint32_t label_uses[256]; /* how many edges have each label */
    uint8_t fold[256];        /* the label that each byte of text matches */
};

/* The caller's patterns, none of them empty, with their indices in order of length. Both arrays are
 * borrowed while a dictionary is built. */
struct pattern_list {
    const kmp_bytes *patterns;
    const uint32_t *order;
    size_t count;
    size_t total_length;
    bool ignores_case;
};

/* Builds the trie of the patterns, or of the reversed patterns. It must be freed even on failure.
 */
bool kmp_trie_build(struct trie *trie, const struct pattern_list *list, bool reversed);
void kmp_trie_free(struct trie *trie);

static inline bool trie_ends_key(const struct trie *trie, uint32_t node)
{
    return trie->blocks[node / MASK_BITS].ends >> node % MASK_BITS & 1;
}

/* The key that added `node`, which is the key that ends there if one does. */
static inline uint32_t trie_key(const struct trie *trie, uint32_t node)
{
    const struct node_block *block = &trie->blocks[node / MASK_BITS];
    return block->keys_before + (uint32_t)count_bits(block->ends & low_bits(node % MASK_BITS));
}

/* The bytes of a key, folded if case is ignored. They last as long as the trie. */
static inline const uint8_t *trie_key_bytes(const struct trie *trie, size_t key)
{
    return trie->label + (trie->keys[key].node + 1 - trie->keys[key].length);
}

static inline uint32_t trie_depth(const struct trie *trie, uint32_t node)
{
    if (node == ROOT) {
        return 0;
    }
    const struct key *key = &trie->keys[trie_key(trie, node)];
    return key->length - (key->node - node);
}

/* The slot that holds the edge from `node` on `byte`, or the empty one where it belongs. */
static inline struct edge *trie_slot(const struct trie *trie, uint32_t node, uint8_t byte)
{
    size_t slot =
        (size_t)(hash_mix((uintptr_t)trie->edges, (uint64_t)node << 8 | byte) >> trie->edge_shift);
    for (;; slot = (slot + 1) & trie->edge_mask) {
        struct edge *edge = &trie->edges[slot];
        if (edge->child == ROOT || (edge->parent == node && trie->label[edge->child] == byte)) {
            return edge;
        }
    }
}

static inline uint32_t trie_child(const struct trie *trie, uint32_t node, uint8_t byte)
{
    if (node == ROOT) {
        return trie->root_child[byte];
    }
    if (trie->label[node + 1] == byte && !trie_ends_key(trie, node)) {
        return node + 1;
    }
    const bool branches = trie->blocks[node / MASK_BITS].branches >> node % MASK_BITS & 1;
    return branches ? trie_slot(trie, node, byte)->child : ROOT;
}

/* Where a walk down from the root ended. */
struct trie_walk {
    size_t depth;           /* the number of bytes that the trie had edges for */
    size_t keys;            /* how many keys it passed */
    uint32_t last_key_node; /* the node of the last of them */
};

static inline struct trie_walk trie_walk(const struct trie *trie, const uint8_t *text,
                                         size_t length)
{
    struct trie_walk walk = {0};
    uint32_t node = ROOT;
    while (walk.depth < length &&
           (node = trie_child(trie, node, trie->fold[text[walk.depth]])) != ROOT) {
        walk.depth++;
        if (trie_ends_key(trie, node)) {
            walk.last_key_node = node;
            walk.keys++;
        }
    }
    return walk;
}

#endif
