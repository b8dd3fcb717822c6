#include "kmp/dict_filter.h"

#include <stdlib.h>

#include "kmp/probes.h"

enum {
    /* With more patterns than this, the buckets allow so many nibbles that grams do better. */
    NIBBLE_PATTERNS = 32,
    /* Only this much of each pattern is looked at. */
    MAX_PREFIX = 64,
    /* A gram, or part of a fingerprint, may be loaded from the end of that prefix. */
    MAX_SPAN = MAX_PREFIX + 16,
    /* The tiers part at a length between these. */
    LEAST_LONG = 4,
    SURELY_LONG = 8,
};

/* The patterns of one tier. */
struct members {
    const kmp_bytes *patterns;
    const uint32_t *order;
    size_t count;
    size_t prefix; /* how many bytes of each can be tested */
};

static kmp_bytes member(const struct members *members, size_t i)
{
    return members->patterns[members->order[i]];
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

/* The bits of index for a table with `sparsity` entries for each pattern; but beyond the size of
 * the cache, with only `least_sparsity`. */
static size_t table_bits(size_t count, size_t sparsity, size_t cached, size_t least_sparsity)
{
    const size_t wanted = max_size(min_size(count * sparsity, cached), count * least_sparsity);
    return min_size(highest_bit(max_size(wanted, 4096) - 1) + 1, 30);
}

/* How likely a byte of text is to pass the test at `offset`, in arbitrary units. */
static unsigned offset_cost(const struct members *members, size_t offset)
{
    unsigned cost = 0;
    for (size_t i = 0; i < members->count; i++) {
        const kmp_bytes pattern = member(members, i);
        cost += offset < pattern.length
                    ? kmp_byte_frequency(((const uint8_t *)pattern.data)[offset])
                    : 1000;
    }
    return cost;
}

static void choose_offsets(struct nibbles *nibbles, const struct members *members)
{
    const size_t choices = max_size(members->prefix, NIBBLE_PROBES);
    unsigned cost[MAX_PREFIX] = {0};
    for (size_t offset = 0; offset < choices; offset++) {
        cost[offset] = offset_cost(members, offset);
    }
    for (size_t i = 0; i < NIBBLE_PROBES; i++) {
        size_t best = 0;
        for (size_t offset = 1; offset < choices; offset++) {
            best = cost[offset] < cost[best] ? offset : best;
        }
        nibbles->offset[i] = best;
        cost[best] = UINT32_MAX;
    }
}

static void build_nibbles(struct nibbles *nibbles, const struct members *members)
{
    choose_offsets(nibbles, members);
    for (size_t i = 0; i < members->count; i++) {
        /* Neighbours in length share a bucket, so that the short ones spoil few. */
        const uint8_t bucket = (uint8_t)(1U << i * NIBBLE_BUCKETS / members->count);
        const kmp_bytes pattern = member(members, i);
        for (size_t probe = 0; probe < NIBBLE_PROBES; probe++) {
            const size_t offset = nibbles->offset[probe];
            const bool past_end = offset >= pattern.length;
            const uint8_t byte = past_end ? 0 : ((const uint8_t *)pattern.data)[offset];
            for (unsigned nibble = 0; nibble < 16; nibble++) {
                nibbles->low[probe][nibble] |= past_end || nibble == (byte & 15) ? bucket : 0;
                nibbles->high[probe][nibble] |= past_end || nibble == byte >> 4 ? bucket : 0;
            }
        }
    }
}

/* Over a tiny alphabet, such as DNA's, a few probes tell little and a gram of eight bytes much. */
static bool nibbles_suit(const struct members *members)
{
    enum { TINY_ALPHABET = 5 };
    if (members->count > NIBBLE_PATTERNS) {
        return false;
    }
    bool seen[256] = {false};
    size_t alphabet = 0;
    for (size_t i = 0; i < members->count; i++) {
        const uint8_t *bytes = member(members, i).data;
        for (size_t at = 0; at < members->prefix; at++) {
            alphabet += !seen[bytes[at]];
            seen[bytes[at]] = true;
        }
    }
    return alphabet > TINY_ALPHABET || members->prefix < SURELY_LONG;
}

/* The length of the prefix that all members share, up to `limit`. */
static size_t shared_length(const struct members *members, size_t limit)
{
    const uint8_t *first = member(members, 0).data;
    for (size_t i = 1; i < members->count && limit > 0; i++) {
        const uint8_t *other = member(members, i).data;
        size_t same = 0;
        while (same < limit && first[same] == other[same]) {
            same++;
        }
        limit = same;
    }
    return limit;
}

/* A longer stride means fewer lookups but shorter grams, which say less. */
static size_t choose_stride(const struct members *members)
{
    const size_t least_gram = members->count <= 200 ? 4 : members->count <= 5000 ? 5 : 6;
    const size_t room = members->prefix > least_gram ? members->prefix - least_gram + 1 : 1;
    return room >= 10 ? 8 : min_size(room, 4);
}

static bool build_grams(struct grams *grams, const struct members *members)
{
    const size_t stride = choose_stride(members);
    const size_t gram = min_size(members->prefix - stride + 1, sizeof(uint64_t));
    const size_t bits = table_bits(members->count, 256, 1 << 19, 16);
    *grams = (struct grams){
        .offset = shared_length(members, members->prefix - (gram + stride - 1)),
        .stride = stride,
        .factor = HASH_FACTOR << (MASK_BITS - 8 * gram),
        .shift = (unsigned)(MASK_BITS - bits),
        .table = calloc((size_t)1 << bits, 1),
    };
    for (size_t i = 0; grams->table != NULL && i < members->count; i++) {
        for (size_t shift = 0; shift < stride; shift++) {
            const uint64_t mask = pattern_word(member(members, i), grams->offset + shift);
            grams->table[mask * grams->factor >> grams->shift] |=
                (uint8_t)(1U << (stride - 1 - shift));
        }
    }
    return grams->table != NULL;
}

static size_t fingerprint(const struct fingerprints *prints, uint64_t first, uint64_t last)
{
    const uint64_t mixed = (first & prints->first_mask) * HASH_FACTOR;
    return (size_t)((mixed >> 29 ^ mixed ^ (last & prints->first_mask)) * HASH_FACTOR >>
                    prints->shift);
}

static bool build_fingerprints(struct fingerprints *prints, const struct members *members)
{
    const size_t word_length = min_size(members->prefix, sizeof(uint64_t));
    const size_t bits = table_bits(members->count, 512, 1 << 21, 64);
    *prints = (struct fingerprints){
        .first_mask = low_bits(8 * word_length),
        .last_offset = members->prefix - word_length,
        .shift = (unsigned)(MASK_BITS - bits),
        .bits = calloc((size_t)1 << bits >> 3, 1),
    };
    for (size_t i = 0; prints->bits != NULL && i < members->count; i++) {
        const kmp_bytes pattern = member(members, i);
        const size_t bit = fingerprint(prints, pattern_word(pattern, 0),
                                       pattern_word(pattern, prints->last_offset));
        prints->bits[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
    return prints->bits != NULL;
}

/* Adds a tier for the patterns [from, to) in order of length. */
static bool add_tier(struct set_filter *filter, const struct pattern_list *list, size_t from,
                     size_t to)
{
    if (from == to) {
        return true;
    }
    struct members members = {list->patterns, list->order + from, to - from, 0};
    members.prefix = min_size(member(&members, 0).length, MAX_PREFIX);
    filter->span = max_size(members.prefix, NIBBLE_PROBES) + (MAX_SPAN - MAX_PREFIX);
    struct tier *tier = &filter->tiers[filter->tier_count++];
    if (filter->kernels->nibbles != NULL && nibbles_suit(&members)) {
        build_nibbles(&tier->nibbles, &members);
    } else if (!build_grams(&tier->grams, &members)) {
        return false;
    }
    return members.prefix < LEAST_LONG || build_fingerprints(&tier->fingerprints, &members);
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
static size_t count_short(const struct set_filter *filter, const struct pattern_list *list)
{
    const size_t very_short = count_shorter(list, LEAST_LONG);
    if (filter->kernels->nibbles == NULL) {
        return very_short;
    }
    if (list->count <= NIBBLE_PATTERNS) {
        return list->count <= NIBBLE_BUCKETS ? 0 : very_short;
    }
    for (size_t length = SURELY_LONG; length > LEAST_LONG; length--) {
        const size_t count = count_shorter(list, length);
        if (count <= NIBBLE_PATTERNS) {
            return count;
        }
    }
    return very_short;
}

bool kmp_set_filter_build(struct set_filter *filter, const struct pattern_list *list, kmp_simd simd)
{
    filter->kernels = VEC_PICK(kmp_filter_kernels, simd);
    filter->span = SIZE_MAX; /* with no patterns, it is never asked */
    const size_t parting = count_short(filter, list);
    return add_tier(filter, list, 0, parting) && add_tier(filter, list, parting, list->count);
}

void kmp_set_filter_free(struct set_filter *filter)
{
    for (size_t i = 0; i < filter->tier_count; i++) {
        free(filter->tiers[i].grams.table);
        free(filter->tiers[i].fingerprints.bits);
    }
}

/* Clears the candidates whose fingerprints no pattern has. They are listed first, so that the
 * lookups follow one another with no branch to mispredict. */
static uint64_t confirm(const struct fingerprints *prints, const uint8_t *text, uint64_t summary,
                        uint64_t *masks)
{
    uint16_t starts[SIEVE_STARTS + 2];
    size_t total = 0;
    for (; summary != 0; summary &= summary - 1) {
        const size_t w = lowest_bit(summary);
        uint64_t mask = masks[w];
        do {
            for (int twice = 0; twice < 2; twice++) {
                starts[total] = (uint16_t)(w * MASK_BITS + lowest_bit(mask | UINT64_C(1) << 63));
                total += mask != 0;
                mask &= mask - 1;
            }
        } while (mask != 0);
    }
    const struct fingerprints p = *prints;
    for (size_t i = 0; i < total; i++) {
        const size_t at = starts[i];
        const size_t bit =
            fingerprint(&p, load_u64(text + at), load_u64(text + at + p.last_offset));
        const uint64_t present = (uint64_t)p.bits[bit / 8] >> bit % 8 & 1;
        masks[at / MASK_BITS] ^= (present ^ 1) << at % MASK_BITS;
        summary |= present << at / MASK_BITS;
    }
    return summary;
}

static uint64_t run_tier(const struct set_filter *filter, const struct tier *tier,
                         const uint8_t *text, size_t count, uint64_t *masks)
{
    const uint64_t summary = tier->grams.table != NULL
                                 ? filter->kernels->grams(&tier->grams, text, count, masks)
                                 : filter->kernels->nibbles(&tier->nibbles, text, count, masks);
    return tier->fingerprints.bits != NULL ? confirm(&tier->fingerprints, text, summary, masks)
                                           : summary;
}

static uint64_t run_tiers(const struct set_filter *filter, const uint8_t *text, size_t count,
                          uint64_t *masks)
{
    uint64_t summary = run_tier(filter, &filter->tiers[0], text, count, masks);
    if (filter->tier_count > 1) {
        uint64_t more[SIEVE_MASKS];
        summary |= run_tier(filter, &filter->tiers[1], text, count, more);
        for (size_t w = 0; w < count; w++) {
            masks[w] |= more[w];
        }
    }
    return summary;
}

static uint64_t test_starts(const struct set_filter *filter, const uint8_t *text, size_t length,
                            size_t starts, uint64_t *masks)
{
    const size_t count = masks_for(starts);
    const size_t roomy = length >= filter->span ? (length - filter->span) / MASK_BITS : 0;
    const size_t direct = min_size(count, roomy);
    uint64_t summary = direct > 0 ? run_tiers(filter, text, direct, masks) : 0;
    if (direct < count) { /* the kernels would read past the end, so they get a padded copy */
        uint8_t padded[3 * MASK_BITS + MAX_SPAN] = {0};
        memcpy(padded, text + direct * MASK_BITS, length - direct * MASK_BITS);
        summary |= run_tiers(filter, padded, count - direct, masks + direct) << direct;
    }
    masks[count - 1] &= low_bits(starts - (count - 1) * MASK_BITS);
    return masks[count - 1] != 0 ? summary : summary & low_bits(count - 1);
}

void kmp_set_filter_run(const struct set_filter *filter, const uint8_t *text, size_t length,
                        struct kmp_sieve *sieve, size_t from)
{
    const size_t starts = sieve_place(sieve, from, SIEVE_STARTS);
    sieve->summary = test_starts(filter, text + from, length - from, starts, sieve->masks);
}
