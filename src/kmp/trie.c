#include "kmp/trie.h"

#include <stdlib.h>

#include "kmp/ascii_case.h"

static bool allocate(struct trie *trie, const struct pattern_list *list)
{
    /* At most half of the slots fill, which keeps the searches short. */
    const size_t slot_bits = highest_bit(list->count * 2 + 1) + 1;
    trie->edge_mask = ((size_t)1 << slot_bits) - 1;
    trie->edge_shift = (unsigned)(MASK_BITS - slot_bits);
    trie->edges = calloc(trie->edge_mask + 1, sizeof *trie->edges);
    trie->label = calloc(list->total_length + 2, 1); /* the root, and one to peek at past the end */
    trie->blocks = calloc(masks_for(list->total_length + 1), sizeof *trie->blocks);
    trie->keys = calloc(list->count + 1, sizeof *trie->keys);
    trie->node_count = 1;
    return trie->edges && trie->label && trie->blocks && trie->keys;
}

static void add_edge(struct trie *trie, uint32_t parent, uint8_t byte, uint32_t child)
{
    if (parent == ROOT) {
        trie->root_child[byte] = child;
        return;
    }
    *trie_slot(trie, parent, byte) = (struct edge){.parent = parent, .child = child};
    trie->blocks[parent / MASK_BITS].branches |= UINT64_C(1) << parent % MASK_BITS;
}

static void insert(struct trie *trie, kmp_bytes pattern, uint32_t index, bool reversed)
{
    const uint8_t *bytes = pattern.data;
    const size_t last = pattern.length - 1;
    uint32_t node = ROOT;
    size_t depth = 0;
    for (; depth <= last; depth++) {
        const uint32_t child =
            trie_child(trie, node, trie->fold[bytes[reversed ? last - depth : depth]]);
        if (child == ROOT) {
            break;
        }
        node = child;
    }
    if (depth > last) {
        return; /* no longer pattern is in yet, so this one is a duplicate */
    }
    const uint32_t first = trie->node_count;
    uint32_t end = first;
    for (; depth <= last; depth++) {
        trie->label[end++] = trie->fold[bytes[reversed ? last - depth : depth]];
    }
    trie->node_count = end--;
    add_edge(trie, node, trie->label[first], first);
    trie->blocks[end / MASK_BITS].ends |= UINT64_C(1) << end % MASK_BITS;
    trie->keys[trie->key_count++] =
        (struct key){.node = end, .length = (uint32_t)pattern.length, .pattern = index};
}

bool kmp_trie_build(struct trie *trie, const struct pattern_list *list, bool reversed)
{
    if (!allocate(trie, list)) {
        return false;
    }
    for (size_t byte = 0; byte < 256; byte++) {
        trie->fold[byte] = fold_byte((uint8_t)byte, list->ignores_case);
    }
    for (size_t i = 0; i < list->count; i++) {
        insert(trie, list->patterns[list->order[i]], list->order[i], reversed);
    }
    for (size_t i = 1; i < masks_for(trie->node_count); i++) {
        const struct node_block *before = &trie->blocks[i - 1];
        trie->blocks[i].keys_before = before->keys_before + (uint32_t)count_bits(before->ends);
    }
    return true;
}

void kmp_trie_free(struct trie *trie)
{
    free(trie->label);
    free(trie->blocks);
    free(trie->keys);
    free(trie->edges);
}
