#include "kmp/trie.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kmp/ascii_case.h"

/* So many patterns of one length are sorted before they are inserted, into so many buckets. */
enum { MIN_SORTED = 1 << 15, BUCKETS = 1 << 16 };

static bool allocate(struct trie *trie, const struct pattern_list *list)
{
    /* At most half of the slots fill, which keeps the searches short. */
    const size_t slot_bits = highest_bit(list->count * 2 + 1) + 1;
    trie->edge_mask = ((size_t)1 << slot_bits) - 1;
    trie->edge_shift = (unsigned)(MASK_BITS - slot_bits);
    trie->edges = calloc_table(trie->edge_mask + 1, sizeof *trie->edges);
    trie->label = calloc_table(1 + list->total_length + sizeof(uint64_t), 1); /* 1 for the root */
    trie->blocks = calloc_table(masks_for(list->total_length + 1), sizeof *trie->blocks);
    trie->keys = calloc_table(list->count, sizeof *trie->keys);
    trie->node_count = trie->node_limit = 1;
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

/* Copies a pattern as the trie reads it: folded, and perhaps reversed. */
static void copy_labels(uint8_t *labels, const struct pattern_list *list, kmp_bytes pattern,
                        bool reversed)
{
    const uint8_t *bytes = pattern.data;
    if (!reversed && !list->ignores_case) {
        memcpy(labels, bytes, pattern.length);
        return;
    }
    const bool ignores_case = list->ignores_case;
    for (size_t i = 0; i < pattern.length; i++) {
        labels[i] = fold_byte(bytes[reversed ? pattern.length - 1 - i : i], ignores_case);
    }
}

static void insert(struct trie *trie, const struct pattern_list *list, uint32_t index,
                   bool reversed)
{
    const uint32_t length = (uint32_t)list->patterns[index].length;
    uint8_t *labels = trie->label + trie->node_limit;
    copy_labels(labels, list, list->patterns[index], reversed);
    uint32_t node = ROOT;
    uint32_t depth = 0;
    for (; depth < length; depth++) {
        const uint32_t child = trie_child(trie, node, labels[depth]);
        if (child == ROOT) {
            break;
        }
        node = child;
    }
    if (depth == length) {
        return; /* no longer pattern is in yet, so this one is a duplicate */
    }
    add_edge(trie, node, labels[depth], trie->node_limit + depth);
    for (size_t i = depth; i < length; i++) {
        trie->label_uses[labels[i]]++;
    }
    trie->node_count += length - depth;
    trie->node_limit += length;
    const uint32_t end = trie->node_limit - 1;
    trie->blocks[end / MASK_BITS].ends |= UINT64_C(1) << end % MASK_BITS;
    trie->keys[trie->key_count++] = (struct key){.node = end, .length = length, .pattern = index};
}

static void insert_all(struct trie *trie, const struct pattern_list *list, const uint32_t *order,
                       size_t count, bool reversed)
{
    enum { AHEAD = 8 }; /* the bytes of a pattern are fetched so many patterns early */
    const kmp_bytes *patterns = list->patterns;
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&patterns[order[min_size(i + 2 * (size_t)AHEAD, count - 1)]]);
        const kmp_bytes later = patterns[order[min_size(i + AHEAD, count - 1)]];
        __builtin_prefetch(later.data);
        __builtin_prefetch((const uint8_t *)later.data + later.length - 1);
        insert(trie, list, order[i], reversed);
    }
}

static size_t bucket_of(const struct trie *trie, kmp_bytes pattern, bool reversed)
{
    const uint8_t *bytes = pattern.data;
    const size_t last = pattern.length - 1;
    return (size_t)trie->fold[bytes[reversed ? last : 0]] << 8 |
           trie->fold[bytes[reversed ? last - 1 : 1]];
}

/* Inserts the patterns [from, to) of the order, which have one length of two bytes or more, sorted
 * by their first two. Those that follow each other then walk a part of the trie that stays in the
 * cache. The sort is stable, so the first of equal patterns still comes first. */
static bool insert_sorted(struct trie *trie, const struct pattern_list *list, size_t from,
                          size_t to, bool reversed)
{
    uint32_t *next = calloc(BUCKETS + 1, sizeof *next);
    uint32_t *sorted = calloc_table(to - from, sizeof *sorted);
    const bool allocated = next != NULL && sorted != NULL;
    if (allocated) {
        for (size_t i = from; i < to; i++) {
            next[bucket_of(trie, list->patterns[list->order[i]], reversed) + 1]++;
        }
        for (size_t bucket = 1; bucket < BUCKETS; bucket++) {
            next[bucket] += next[bucket - 1];
        }
        for (size_t i = from; i < to; i++) {
            sorted[next[bucket_of(trie, list->patterns[list->order[i]], reversed)]++] =
                list->order[i];
        }
        insert_all(trie, list, sorted, to - from, reversed);
    }
    free(next);
    free(sorted);
    return allocated;
}

static bool insert_by_length(struct trie *trie, const struct pattern_list *list, bool reversed)
{
    for (size_t from = 0, to = 0; from < list->count; from = to) {
        const size_t length = list->patterns[list->order[from]].length;
        while (to < list->count && list->patterns[list->order[to]].length == length) {
            to++;
        }
        if (to - from < MIN_SORTED || length < 2) {
            insert_all(trie, list, list->order + from, to - from, reversed);
        } else if (!insert_sorted(trie, list, from, to, reversed)) {
            return false;
        }
    }
    return true;
}

bool kmp_trie_build(struct trie *trie, const struct pattern_list *list, bool reversed)
{
    if (!allocate(trie, list)) {
        return false;
    }
    for (size_t byte = 0; byte < 256; byte++) {
        trie->fold[byte] = fold_byte((uint8_t)byte, list->ignores_case);
    }
    if (!insert_by_length(trie, list, reversed)) {
        return false;
    }
    for (size_t i = 1; i < masks_for(trie->node_limit); i++) {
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
