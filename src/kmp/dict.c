/* Building a dictionary. */
#include "kmp/dict.h"

#include "base/memory.h"
#include "kmp/pattern.h"

static kmp_status measure_patterns(kmp_dict *dict, struct pattern_list *list)
{
    dict->shortest = SIZE_MAX;
    for (size_t i = 0; i < list->count; i++) {
        const size_t length = list->patterns[i].length;
        if (length == 0 || length > KMP_MAX_BYTES - list->total_length) {
            return length == 0 ? KMP_ERROR_EMPTY : KMP_ERROR_TOO_LARGE;
        }
        list->total_length += length;
        dict->shortest = min_size(dict->shortest, length);
        dict->longest = max_size(dict->longest, length);
    }
    return KMP_OK;
}

/* A stable counting sort. Returns NULL if memory runs out. */
static uint32_t *order_by_length(const struct pattern_list *list, size_t longest)
{
    uint32_t *order = calloc_array(list->count, sizeof *order);
    uint32_t *next = calloc(longest + 2, sizeof *next);
    if (order == NULL || next == NULL) {
        free(order);
        free(next);
        return NULL;
    }
    for (size_t i = 0; i < list->count; i++) {
        next[list->patterns[i].length + 1]++;
    }
    for (size_t length = 1; length <= longest; length++) {
        next[length] += next[length - 1];
    }
    for (size_t i = 0; i < list->count; i++) {
        order[next[list->patterns[i].length]++] = (uint32_t)i;
    }
    free(next);
    return order;
}

/* Many long keys that share little, such as hashes, are slow for the automaton, because it seldom
 * meets one of their states twice. */
static bool suits_automaton(const struct trie *trie)
{
    enum { LONG_KEY = 16 };
    return trie->node_count <= LARGE_TRIE || trie->node_count / trie->key_count <= LONG_KEY;
}

/* How many bytes the automaton reads in the time that the table of keys takes for one start or one
 * comparison. A small automaton stays in the cache, and was as quick as the table for 1,000 short
 * words with a match every 100 bytes. A large one was slower even with a match every 50. */
static size_t lookup_cost(const struct trie *trie)
{
    return !suits_automaton(trie) ? 2 : trie->node_count > LARGE_TRIE ? 8 : 64;
}

/* The same for a candidate that the automaton or a walk down the trie takes by itself. */
static size_t candidate_cost(const struct trie *trie)
{
    return !suits_automaton(trie) ? 4 : trie->node_count <= TINY_TRIE ? 16 : 128;
}

static kmp_status build(kmp_dict *dict, struct pattern_list *list, kmp_simd simd)
{
    const kmp_status status = measure_patterns(dict, list);
    if (status != KMP_OK) {
        return status;
    }
    if (list->count == 1 && kmp_pattern_compile(list->patterns[0].data, list->patterns[0].length,
                                                list->ignores_case, simd, &dict->only) != KMP_OK) {
        return KMP_ERROR_MEMORY;
    }
    uint32_t *order = order_by_length(list, dict->longest);
    list->order = order;
    dict->suffix_counts = calloc_array(list->count, sizeof *dict->suffix_counts);
    const bool built = order != NULL && dict->suffix_counts != NULL &&
                       kmp_automaton_build(&dict->forward, list, false, simd) &&
                       (!(dict->flags & KMP_DICT_LONGEST) ||
                        kmp_automaton_build(&dict->backward, list, true, simd)) &&
                       kmp_dict_filter_build(&dict->filter, &dict->forward.trie, list->ignores_case,
                                             suits_automaton(&dict->forward.trie), simd);
    free(order);
    dict->lookup_cost = built ? lookup_cost(&dict->forward.trie) : 0;
    dict->candidate_cost = built ? candidate_cost(&dict->forward.trie) : 0;
    return built ? KMP_OK : KMP_ERROR_MEMORY;
}

kmp_status kmp_dict_new(const kmp_bytes *patterns, size_t count, unsigned flags, kmp_simd simd,
                        kmp_dict **dict)
{
    *dict = NULL;
    if (flags & ~(unsigned)(KMP_DICT_LONGEST | KMP_DICT_IGNORE_CASE)) {
        return KMP_ERROR_ARGUMENT;
    }
    if (kmp_simd_choose(simd, &simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    kmp_dict *d = calloc(1, sizeof *d);
    if (d == NULL) {
        return KMP_ERROR_MEMORY;
    }
    d->flags = flags;
    struct pattern_list list = {
        .patterns = patterns, .count = count, .ignores_case = flags & KMP_DICT_IGNORE_CASE};
    const kmp_status status = build(d, &list, simd);
    if (status != KMP_OK) {
        kmp_dict_free(d);
        return status;
    }
    *dict = d;
    return KMP_OK;
}

void kmp_dict_free(kmp_dict *dict)
{
    if (dict != NULL) {
        kmp_automaton_free(&dict->forward);
        kmp_automaton_free(&dict->backward);
        kmp_dict_filter_free(&dict->filter);
        kmp_pattern_free(dict->only);
        free(dict->suffix_counts);
        free(dict);
    }
}

bool kmp_dict_prefix(const kmp_dict *dict, const void *text, size_t length, kmp_match *match)
{
    const struct trie *trie = &dict->forward.trie;
    const struct trie_walk walk = trie_walk(trie, text, length);
    if (walk.keys > 0) {
        *match = key_match(&trie->keys[trie_key(trie, walk.last_key_node)], 0);
    }
    return walk.keys > 0;
}
