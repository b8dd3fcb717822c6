#include "kmp/dict_filter.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kmp/ascii_case.h"
#include "kmp/probes.h"

enum {
    /* With more patterns than this, the buckets allow so many nibbles that grams do better. */
    TEDDY_MAX_PATTERNS = 32,
    /* A tier of short patterns has fewer bytes to test, and so takes fewer. */
    TEDDY_SHORT_PATTERNS = 24,
    /* Only this much of each pattern is looked at. */
    MAX_PREFIX = 64,
    /* A gram, or part of a fingerprint, may be loaded from the end of that prefix. */
    MAX_SPAN = MAX_PREFIX + 16,
    /* The length that divides the two tiers lies between these. */
    MIN_TIER_SPLIT = 4,
    MAX_TIER_SPLIT = 8,
};

/* The patterns of one tier. */
struct pattern_group {
    const kmp_bytes *patterns;
    const uint32_t *order;
    size_t count;
    size_t prefix; /* how many bytes of each can be tested */
    bool ignores_case;
};

static kmp_bytes group_pattern(const struct pattern_group *group, size_t i)
{
    return group->patterns[group->order[i]];
}

static uint8_t group_byte(const struct pattern_group *group, size_t i, size_t offset)
{
    return fold_byte(((const uint8_t *)group_pattern(group, i).data)[offset], group->ignores_case);
}

/* Up to eight bytes of a pattern as load_u64 gives them, with zeros past its end. */
static uint64_t pattern_word(kmp_bytes pattern, size_t offset)
{
    const uint8_t *from = (const uint8_t *)pattern.data + offset;
    if (pattern.length - offset >= sizeof(uint64_t)) {
        return load_u64(from);
    }
    uint8_t padded[sizeof(uint64_t)] = {0};
    memcpy(padded, from, pattern.length - offset);
    return load_u64(padded);
}

/* Returns log2 of the size of a table with `sparsity` entries for each pattern. Beyond `cached`
 * entries, which fit the cache, it allows only `min_sparsity` for each. */
static size_t table_bits(size_t count, size_t sparsity, size_t cached, size_t min_sparsity)
{
    const size_t wanted = max_size(min_size(count * sparsity, cached), count * min_sparsity);
    return min_size(highest_bit(max_size(wanted, 4096) - 1) + 1, 30);
}

/* How likely a byte of text is to pass the test at `offset`, in arbitrary units. */
static unsigned offset_cost(const struct pattern_group *group, size_t offset)
{
    unsigned cost = 0;
    for (size_t i = 0; i < group->count; i++) {
        cost += offset < group_pattern(group, i).length
                    ? kmp_byte_frequency(group_byte(group, i, offset))
                    : 1000;
    }
    return cost;
}

static void choose_offsets(struct teddy *teddy, const struct pattern_group *group)
{
    const size_t choices = max_size(group->prefix, TEDDY_PROBES);
    unsigned cost[MAX_PREFIX] = {0};
    for (size_t offset = 0; offset < choices; offset++) {
        cost[offset] = offset_cost(group, offset);
    }
    for (size_t i = 0; i < TEDDY_PROBES; i++) {
        size_t best = 0;
        for (size_t offset = 1; offset < choices; offset++) {
            best = cost[offset] < cost[best] ? offset : best;
        }
        teddy->offset[i] = best;
        cost[best] = UINT32_MAX;
    }
}

static void build_teddy(struct teddy *teddy, const struct pattern_group *group)
{
    choose_offsets(teddy, group);
    for (size_t i = 0; i < group->count; i++) {
        /* Patterns of similar length share a bucket, so that the short ones weaken few buckets. */
        const uint8_t bucket = (uint8_t)(1U << i * TEDDY_BUCKETS / group->count);
        for (size_t probe = 0; probe < TEDDY_PROBES; probe++) {
            const size_t offset = teddy->offset[probe];
            const bool past_end = offset >= group_pattern(group, i).length;
            const uint8_t byte = past_end ? 0 : group_byte(group, i, offset);
            const uint8_t other_case = group->ignores_case ? byte ^ case_bit(byte) : byte;
            for (unsigned nibble = 0; nibble < 16; nibble++) {
                teddy->low[probe][nibble] |= past_end || nibble == (byte & 15) ? bucket : 0;
                teddy->high[probe][nibble] |=
                    past_end || nibble == byte >> 4 || nibble == other_case >> 4 ? bucket : 0;
            }
        }
    }
}

/* Over a tiny alphabet, such as DNA's, a few probes tell little and a gram of eight bytes much. */
static bool suits_teddy(const struct pattern_group *group)
{
    enum { TINY_ALPHABET = 5 };
    if (group->count > TEDDY_MAX_PATTERNS) {
        return false;
    }
    bool seen[256] = {false};
    size_t alphabet = 0;
    for (size_t i = 0; i < group->count; i++) {
        for (size_t at = 0; at < group->prefix; at++) {
            alphabet += !seen[group_byte(group, i, at)];
            seen[group_byte(group, i, at)] = true;
        }
    }
    return alphabet > TINY_ALPHABET || group->prefix < MAX_TIER_SPLIT;
}

/* The length of the prefix that all patterns of the group share, up to `limit`. */
static size_t shared_length(const struct pattern_group *group, size_t limit)
{
    const uint8_t *first = group_pattern(group, 0).data;
    for (size_t i = 1; i < group->count && limit > 0; i++) {
        const uint8_t *other = group_pattern(group, i).data;
        size_t same = 0;
        while (same < limit && first[same] == other[same]) {
            same++;
        }
        limit = same;
    }
    return limit;
}

/* A longer stride means fewer lookups, but shorter grams and so more false candidates. */
static size_t choose_stride(const struct pattern_group *group)
{
    const size_t min_gram = group->count <= 200 ? 4 : group->count <= 5000 ? 5 : 6;
    const size_t room = group->prefix > min_gram ? group->prefix - min_gram + 1 : 1;
    return room >= 8 ? 8 : min_size(room, 4);
}

/* Sets bits at random places of a table that may not fit the cache. Each byte is fetched when it is
 * named, and changed some calls later. The owner sets `table`, and zeroes the rest. */
enum { PENDING_BITS = 32 };
struct bit_setter {
    uint8_t *table;
    size_t count;
    size_t at[PENDING_BITS];
    uint8_t bits[PENDING_BITS];
};

static inline void set_bit(struct bit_setter *setter, size_t at, size_t bit)
{
    const size_t oldest = setter->count++ % PENDING_BITS;
    __builtin_prefetch(setter->table + at, 1);
    setter->table[setter->at[oldest]] |= setter->bits[oldest];
    setter->at[oldest] = at;
    setter->bits[oldest] = (uint8_t)(1U << bit);
}

static void finish_bits(const struct bit_setter *setter)
{
    for (size_t i = 0; i < PENDING_BITS; i++) {
        setter->table[setter->at[i]] |= setter->bits[i];
    }
}

static bool build_grams(struct grams *grams, const struct pattern_group *group)
{
    const size_t stride = choose_stride(group);
    const size_t gram = min_size(group->prefix - stride + 1, sizeof(uint64_t));
    const size_t bits = table_bits(group->count, 256, 1 << 19, 16);
    *grams = (struct grams){
        .offset = shared_length(group, group->prefix - (gram + stride - 1)),
        .stride = stride,
        .factor = HASH_FACTOR << (MASK_BITS - 8 * gram),
        .shift = (unsigned)(MASK_BITS - bits),
        .table = calloc_table((size_t)1 << bits, 1),
    };
    if (grams->table == NULL) {
        return false;
    }
    struct bit_setter setter = {.table = grams->table};
    for (size_t i = 0; i < group->count; i++) {
        const kmp_bytes pattern = group_pattern(group, i);
        for (size_t shift = 0; shift < stride; shift++) {
            const uint64_t word =
                pattern_word(pattern, grams->offset + shift) | ignored_bits(group->ignores_case);
            set_bit(&setter, (size_t)(word * grams->factor >> grams->shift), stride - 1 - shift);
        }
    }
    finish_bits(&setter);
    return true;
}

static void note_shortfalls(struct fingerprints *fingerprints, const struct pattern_group *group)
{
    for (size_t i = 0; i < group->count && group_pattern(group, i).length < fingerprints->reach;
         i++) {
        const kmp_bytes pattern = group_pattern(group, i);
        uint8_t *shortfall =
            &fingerprints->shortfall[hash_head(fingerprints, pattern_word(pattern, 0)) >>
                                     fingerprints->head_shift];
        *shortfall = (uint8_t)max_size(*shortfall, fingerprints->reach - pattern.length);
    }
}

static bool build_fingerprints(struct fingerprints *fingerprints, const struct pattern_group *group)
{
    const size_t reach = min_size(group_pattern(group, group->count - 1).length,
                                  group->prefix + MAX_SPAN - MAX_PREFIX);
    const bool has_shortfalls = reach > group->prefix; /* not so in a list of ids or k-mers */
    const size_t head_bits = table_bits(group->count, 8, 1 << 16, 2);
    const size_t bits = table_bits(group->count, 512, 1 << 21, 64);
    *fingerprints = (struct fingerprints){
        .case_mask = ~ignored_bits(group->ignores_case),
        .head_mask = ~ignored_bits(group->ignores_case) & low_bits(8 * group->prefix),
        .reach = reach,
        .shortfall = has_shortfalls ? calloc((size_t)1 << head_bits, 1) : NULL,
        .bits = calloc_table((size_t)1 << bits >> 3, 1),
        .head_shift = (unsigned)(MASK_BITS - head_bits),
        .shift = (unsigned)(MASK_BITS - bits),
    };
    if ((has_shortfalls && fingerprints->shortfall == NULL) || fingerprints->bits == NULL) {
        return false;
    }
    note_shortfalls(fingerprints, group);
    struct bit_setter setter = {.table = fingerprints->bits};
    for (size_t i = 0; i < group->count; i++) {
        const kmp_bytes pattern = group_pattern(group, i);
        const uint64_t head = hash_head(fingerprints, pattern_word(pattern, 0));
        const size_t length = covered_length(fingerprints, head);
        const size_t bit =
            fingerprint(fingerprints, head, pattern_word(pattern, tail_offset(length)), length);
        set_bit(&setter, bit / 8, bit % 8);
    }
    finish_bits(&setter);
    return true;
}

/* Adds a tier for the patterns [from, to) in order of length. */
static bool add_tier(struct dict_filter *filter, const struct pattern_list *list, size_t from,
                     size_t to)
{
    if (from == to) {
        return true;
    }
    struct pattern_group group = {list->patterns, list->order + from, to - from, 0,
                                  list->ignores_case};
    group.prefix = min_size(group_pattern(&group, 0).length, MAX_PREFIX);
    filter->span = max_size(group.prefix, TEDDY_PROBES) + (MAX_SPAN - MAX_PREFIX);
    struct tier *tier = &filter->tiers[filter->tier_count++];
    if (filter->kernels->teddy != NULL && suits_teddy(&group)) {
        build_teddy(&tier->teddy, &group);
    } else if (!build_grams(&tier->grams, &group)) {
        return false;
    }
    /* Short patterns with a bucket each have been tested whole. */
    return (group.prefix < MIN_TIER_SPLIT && group.count <= TEDDY_BUCKETS) ||
           build_fingerprints(&tier->fingerprints, &group);
}

static size_t count_shorter(const struct pattern_list *list, size_t length)
{
    size_t count = 0;
    while (count < list->count && list->patterns[list->order[count]].length < length) {
        count++;
    }
    return count;
}

/* How many patterns go in the tier of the short ones. */
static size_t count_short(const struct dict_filter *filter, const struct pattern_list *list)
{
    const size_t very_short = count_shorter(list, MIN_TIER_SPLIT);
    if (filter->kernels->teddy == NULL) {
        return very_short;
    }
    if (list->count <= TEDDY_MAX_PATTERNS) {
        return list->count <= TEDDY_BUCKETS ? 0 : very_short;
    }
    for (size_t length = MAX_TIER_SPLIT; length > MIN_TIER_SPLIT; length--) {
        const size_t count = count_shorter(list, length);
        if (count <= TEDDY_SHORT_PATTERNS) {
            return count;
        }
    }
    return very_short;
}

bool kmp_dict_filter_build(struct dict_filter *filter, const struct pattern_list *list,
                           bool is_optional, kmp_simd simd)
{
    filter->kernels = CASED_PICK(kmp_filter_kernels, list->ignores_case, simd);
    filter->span = SIZE_MAX; /* with no patterns, the filter is never run */
    const size_t split = count_short(filter, list);
    if (split > TEDDY_MAX_PATTERNS && is_optional) {
        filter->is_absent = true;
        return true; /* each byte would take a lookup, and most would be candidates */
    }
    return add_tier(filter, list, 0, split) && add_tier(filter, list, split, list->count);
}

void kmp_dict_filter_free(struct dict_filter *filter)
{
    for (size_t i = 0; i < filter->tier_count; i++) {
        free(filter->tiers[i].grams.table);
        free(filter->tiers[i].fingerprints.shortfall);
        free(filter->tiers[i].fingerprints.bits);
    }
}

static uint64_t run_tier(const struct dict_filter *filter, const struct tier *tier,
                         const uint8_t *text, size_t count, uint64_t *masks)
{
    const uint64_t summary = tier->grams.table != NULL
                                 ? filter->kernels->grams(&tier->grams, text, count, masks)
                                 : filter->kernels->teddy(&tier->teddy, text, count, masks);
    return tier->fingerprints.bits != NULL
               ? filter->kernels->fingerprints(&tier->fingerprints, text, summary, masks)
               : summary;
}

static uint64_t run_tiers(const struct dict_filter *filter, const uint8_t *text, size_t count,
                          uint64_t *masks)
{
    uint64_t summary = run_tier(filter, &filter->tiers[0], text, count, masks);
    if (filter->tier_count > 1) {
        uint64_t more[BATCH_MASKS];
        summary |= run_tier(filter, &filter->tiers[1], text, count, more);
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
    const size_t in_bounds = length >= filter->span ? (length - filter->span) / MASK_BITS : 0;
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
