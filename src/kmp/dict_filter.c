/* Dividing the keys into tiers, and running the tiers over a text. */
#include "kmp/dict_filter.h"

#include "kmp/ascii_case.h"

enum {
    /* The length that divides the tiers lies in this range, if any there is worth a second pass. */
    MIN_TIER_SPLIT = 6,
    MAX_TIER_SPLIT = 8,
    /* Keys of this length allow a stride of 3 or 4, and gain little from a split. */
    LONG_ENOUGH = 7,
    /* The short tier may have so many keys if the rest are then long enough, or else only a few. */
    SOME_SHORT_KEYS = 120,
    FEW_SHORT_KEYS = 40,
    /* A gram of fewer bytes tells too little, so shorter keys always have a tier of their own. */
    MIN_GRAM = 3,
    /* A fingerprint of the longest class is the furthest that a test reads. */
    MAX_SPAN = MAX_PREFIX + CLASS_RANGE,
};

/* The length of the prefix that all the keys share, up to keys->prefix. */
static size_t shared_length(const struct key_range *keys)
{
    const uint8_t *first = key_bytes(keys, 0);
    size_t shared = keys->prefix;
    for (size_t i = 1; i < keys->count && shared > 0; i++) {
        const uint8_t *other = key_bytes(keys, i);
        size_t same = 0;
        while (same < shared && first[same] == other[same]) {
            same++;
        }
        shared = same;
    }
    return shared;
}

/* Adds a tier for the keys [from, to), if there are any. */
static bool add_tier(struct dict_filter *filter, size_t from, size_t to, bool ignores_case,
                     kmp_simd simd)
{
    if (from == to) {
        return true;
    }
    const struct trie *trie = filter->table.trie;
    struct key_range keys = {.trie = trie,
                             .first = from,
                             .count = to - from,
                             .prefix = min_size(trie->keys[from].length, MAX_PREFIX),
                             .ignores_case = ignores_case};
    keys.shared = shared_length(&keys);
    /* A gram is loaded as a word, and may start at the end of the prefix. */
    filter->span = max_size(keys.prefix + 2 * sizeof(uint64_t),
                            min_size(trie->keys[to - 1].length, keys.prefix + CLASS_RANGE));
    struct tier *tier = &filter->tiers[filter->table.tier_count];
    return kmp_key_table_add_tier(&filter->table, &keys) && kmp_tier_build(tier, &keys, simd);
}

static size_t count_shorter(const struct trie *trie, size_t length)
{
    size_t count = 0;
    while (count < trie->key_count && trie->keys[count].length < length) {
        count++;
    }
    return count;
}

/* How many keys go in the tier of the short ones. */
static size_t count_short(const struct trie *trie, kmp_simd simd)
{
    if (!has_shuffle(simd)) {
        return count_shorter(trie, MIN_GRAM);
    }
    if (trie->key_count <= BUCKETS) {
        return 0;
    }
    if (trie->key_count <= MOST_FOR_PAIRS) {
        return count_shorter(trie, trie->key_count <= MOST_FOR_TEDDY ? MIN_GRAM : 2);
    }
    if (trie->keys[0].length >= LONG_ENOUGH) {
        return 0;
    }
    for (size_t length = MAX_TIER_SPLIT; length >= MIN_TIER_SPLIT; length--) {
        const size_t count = count_shorter(trie, length);
        const size_t most = length >= LONG_ENOUGH ? SOME_SHORT_KEYS : FEW_SHORT_KEYS;
        const bool both_suit_pairs = max_size(count, trie->key_count - count) <= MOST_FOR_PAIRS;
        if (count <= most || both_suit_pairs) {
            return count;
        }
    }
    return count_shorter(trie, MIN_GRAM);
}

/* Many keys of a byte or two make most starts candidates. So do keys of three bytes in a long list:
 * with 5,000 Chinese words a tenth of all starts passed, and the automaton alone was quicker. */
static bool passes_too_much(const struct trie *trie)
{
    enum { LONG_LIST = 3000 };
    const size_t long_enough = trie->key_count > LONG_LIST ? SHORT_GRAM : MIN_GRAM;
    return count_shorter(trie, long_enough) > FEW_SHORT_KEYS;
}

bool kmp_dict_filter_build(struct dict_filter *filter, const struct trie *trie, bool ignores_case,
                           bool is_optional, kmp_simd simd)
{
    filter->kernels = CASED_PICK(kmp_dict_kernels, ignores_case, simd);
    filter->span = SIZE_MAX; /* with no keys, the filter is never run */
    if (is_optional && passes_too_much(trie)) {
        filter->is_absent = true;
        return true;
    }
    const size_t split = count_short(trie, simd);
    return kmp_key_table_init(&filter->table, trie) &&
           add_tier(filter, 0, split, ignores_case, simd) &&
           add_tier(filter, split, trie->key_count, ignores_case, simd);
}

void kmp_dict_filter_free(struct dict_filter *filter)
{
    for (size_t i = 0; i < filter->table.tier_count; i++) {
        kmp_tier_free(&filter->tiers[i]);
    }
    kmp_key_table_free(&filter->table);
}

/* Each function from here on fills `count` masks, and returns their summary. */

static uint64_t test_every_start(const struct dict_kernels *kernels, const struct tier *tier,
                                 const uint8_t *text, size_t count, uint64_t *masks)
{
    if (tier->method == BY_TEDDY) {
        return kernels->teddy(&tier->teddy, text, count, masks);
    }
    if (tier->method == BY_PAIRS) {
        return kernels->pairs(&tier->pairs, text, count, masks);
    }
    uint64_t summary = 0;
    if (tier->most_runs > 0 &&
        kernels->runs(&tier->runs, text, count, tier->most_runs, masks, &summary)) {
        return summary;
    }
    return tier->method == BY_GRAMS ? kernels->grams(&tier->grams, text, count, masks)
                                    : kernels->gram_pairs(&tier->gram_pairs, text, count, masks);
}

static uint64_t run_tier(const struct dict_filter *filter, size_t i, const uint8_t *text,
                         size_t count, uint64_t *masks)
{
    const struct key_table *table = &filter->table;
    const uint64_t summary =
        test_every_start(filter->kernels, &filter->tiers[i], text, count, masks);
    return summary == 0 || filter->tiers[i].is_exact
               ? summary
               : filter->kernels->fingerprints(table, &table->heads[i], text, summary, masks);
}

static uint64_t run_tiers(const struct dict_filter *filter, const uint8_t *text, size_t count,
                          uint64_t *masks)
{
    uint64_t summary = run_tier(filter, 0, text, count, masks);
    if (filter->table.tier_count > 1) {
        uint64_t more[BATCH_MASKS];
        summary |= run_tier(filter, 1, text, count, more);
        for (size_t w = 0; w < count; w++) {
            masks[w] |= more[w];
        }
    }
    return summary;
}

static uint64_t test_starts(const struct dict_filter *filter, const uint8_t *text, size_t length,
                            size_t starts, uint64_t *masks)
{
    const size_t count = masks_for(starts);
    const size_t margin = max_size(filter->span, MAX_READ_AHEAD);
    const size_t in_bounds = length >= margin ? (length - margin) / MASK_BITS : 0;
    const size_t direct = min_size(count, in_bounds);
    uint64_t summary = direct > 0 ? run_tiers(filter, text, direct, masks) : 0;
    if (direct < count) { /* the kernels would read past the end, so they get a padded copy */
        uint8_t padded[3 * MASK_BITS + MAX_SPAN] = {0};
        memcpy(padded, text + direct * MASK_BITS, length - direct * MASK_BITS);
        summary |= run_tiers(filter, padded, count - direct, masks + direct) << direct;
    }
    masks[count - 1] &= low_bits(starts - (count - 1) * MASK_BITS);
    return masks[count - 1] != 0 ? summary : summary & low_bits(count - 1);
}

void kmp_dict_filter_run(const struct dict_filter *filter, const uint8_t *text, size_t length,
                         struct kmp_candidates *candidates, size_t from)
{
    const size_t starts = candidates_begin_batch(candidates, from, BATCH_STARTS);
    candidates->summary =
        test_starts(filter, text + from, length - from, starts, candidates->masks);
}
