/* Choosing the method of a tier, and building its tables. */
#include "kmp/tier.h"

#include "base/memory.h"
#include "kmp/ascii_case.h"
#include "kmp/probes.h"

enum { MAX_STRIDE_OF_GRAMS = 8 };

/* How likely a byte of text is to pass a test at `offset`, in arbitrary units. */
static unsigned offset_cost(const struct key_range *keys, size_t offset)
{
    enum { ANY_BYTE = 1000 };
    unsigned cost = 0;
    for (size_t i = 0; i < keys->count; i++) {
        cost += offset < key_length(keys, i) ? kmp_byte_frequency(key_bytes(keys, i)[offset])
                                             : ANY_BYTE;
    }
    return cost;
}

/* Stores the `count` offsets at which the keys have their rarest bytes, best first. */
static void choose_offsets(size_t *offsets, size_t count, const struct key_range *keys)
{
    const size_t choices = max_size(keys->prefix, count);
    unsigned cost[MAX_PREFIX] = {0};
    for (size_t offset = 0; offset < choices; offset++) {
        cost[offset] = offset_cost(keys, offset);
    }
    for (size_t i = 0; i < count; i++) {
        size_t best = 0;
        for (size_t offset = 1; offset < choices; offset++) {
            best = cost[offset] < cost[best] ? offset : best;
        }
        offsets[i] = best;
        cost[best] = UINT32_MAX;
    }
}

static void build_teddy(struct teddy *teddy, const struct key_range *keys)
{
    choose_offsets(teddy->offset, TEDDY_PROBES, keys);
    for (size_t i = 0; i < keys->count; i++) {
        /* Keys of similar length share a bucket, so that the short ones weaken few buckets. */
        const uint8_t bucket = (uint8_t)(1U << i * BUCKETS / keys->count);
        for (size_t probe = 0; probe < TEDDY_PROBES; probe++) {
            const size_t offset = teddy->offset[probe];
            const bool past_end = offset >= key_length(keys, i);
            const uint8_t byte = past_end ? 0 : key_bytes(keys, i)[offset];
            const uint8_t other_case = keys->ignores_case ? byte ^ case_bit(byte) : byte;
            for (unsigned nibble = 0; nibble < 16; nibble++) {
                teddy->low[probe][nibble] |= past_end || nibble == (byte & 15) ? bucket : 0;
                teddy->high[probe][nibble] |=
                    past_end || nibble == byte >> 4 || nibble == other_case >> 4 ? bucket : 0;
            }
        }
    }
}

/* The sizes of DNA's alphabet, of that of numbers or addresses, and of that of hashes. */
enum { TINY_ALPHABET = 5, DECIMAL_ALPHABET = 12, HEX_ALPHABET = 16 };

static size_t alphabet_size(const struct trie *trie)
{
    size_t size = 0;
    for (size_t label = 0; label < 256; label++) {
        size += trie->label_uses[label] > 0;
    }
    return size;
}

/* Whether two bytes of the keys are equal more often than one time in eight. That is so in DNA, and
 * in Russian, whose letters all begin with one of two bytes. */
static bool has_repetitive_bytes(const struct trie *trie)
{
    uint64_t total = 0;
    uint64_t equal_pairs = 0;
    for (size_t label = 0; label < 256; label++) {
        total += trie->label_uses[label];
        equal_pairs += (uint64_t)trie->label_uses[label] * trie->label_uses[label];
    }
    return equal_pairs > total * total / 8;
}

/* A longer stride means fewer lookups, but shorter grams and so more false candidates. */
static size_t choose_stride(const struct key_range *keys)
{
    const size_t min_gram = keys->count <= 200 ? 4 : keys->count <= 5000 ? 5 : 6;
    const size_t room = keys->prefix > min_gram ? keys->prefix - min_gram + 1 : 1;
    /* Repetitive bytes tell less. Without more of them in a gram, the longest stride took six times
     * as long for 2,000 stretches of 12 bases. */
    const size_t spare = has_repetitive_bytes(keys->trie) ? 3 : 0;
    return room >= MAX_STRIDE_OF_GRAMS + spare ? MAX_STRIDE_OF_GRAMS : min_size(room, 4);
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

static bool build_grams(struct grams *grams, const struct key_range *keys)
{
    const size_t stride = choose_stride(keys);
    const size_t gram = min_size(keys->prefix - stride + 1, sizeof(uint64_t));
    const size_t bits = table_bits(keys->count, 256, 1 << 18, 8);
    *grams = (struct grams){
        .offset = min_size(keys->shared, keys->prefix - (gram + stride - 1)),
        .stride = stride,
        .factor = HASH_FACTOR << (MASK_BITS - 8 * gram),
        .shift = (unsigned)(MASK_BITS - bits),
        .table = calloc_table((size_t)1 << bits, 1),
    };
    if (grams->table == NULL) {
        return false;
    }
    struct bit_setter setter = {.table = grams->table};
    for (size_t i = 0; i < keys->count; i++) {
        const uint8_t *bytes = key_bytes(keys, i) + grams->offset;
        const uint64_t ignored = ignored_bits(keys->ignores_case);
        for (size_t shift = 0; shift < stride; shift++) {
            set_bit(&setter, hash_gram(grams, load_u64(bytes + shift) | ignored),
                    stride - 1 - shift);
        }
    }
    finish_bits(&setter);
    return true;
}

/* What the kernel computes in each lane. */
static size_t hash_short_gram(const struct gram_pairs *grams, const uint8_t *bytes,
                              bool ignores_case)
{
    const uint64_t word = load_u64(bytes) | ignored_bits(ignores_case);
    const uint16_t sum = (uint16_t)(word * grams->factors[0] + (word >> 16) * grams->factors[1]);
    return (size_t)sum >> grams->shift;
}

/* The factor for two bytes of which `count` are in the gram. A factor with a low byte of 0 pushes
 * the second byte out of a product of 16 bits. */
static uint16_t factor_for(size_t count, uint16_t odd)
{
    return count >= 2 ? odd : count == 1 ? (uint16_t)(odd << 8) : 0;
}

static bool build_gram_pairs(struct gram_pairs *grams, const struct key_range *keys)
{
    enum { HASH_BITS = 16, MAX_DISTANCE = 4 };
    const size_t gram = min_size(keys->prefix, SHORT_GRAM);
    const size_t bits = min_size(table_bits(keys->count, 128, 1 << HASH_BITS, 4), HASH_BITS);
    *grams = (struct gram_pairs){
        .distance = min_size(keys->prefix - gram, MAX_DISTANCE),
        .factors = {factor_for(gram, 0x9e37), factor_for(gram - min_size(gram, 2), 0x6a4d)},
        .shift = (uint16_t)(HASH_BITS - bits),
        .table = calloc((size_t)1 << bits, 1),
    };
    if (grams->table == NULL) {
        return false;
    }
    for (size_t i = 0; i < keys->count; i++) {
        const size_t bucket =
            min_size(key_length(keys, i) - gram - grams->distance, GRAM_BUCKETS - 1);
        const uint8_t *first = key_bytes(keys, i);
        const uint8_t *second = first + grams->distance + bucket;
        grams->table[hash_short_gram(grams, first, keys->ignores_case)] |= (uint8_t)(1U << bucket);
        grams->table[hash_short_gram(grams, second, keys->ignores_case)] |=
            (uint8_t)(1U << (GRAM_BUCKETS + bucket));
    }
    return true;
}

/* The alphabet is that of the whole trie, which is known without another pass over the keys. */
static void build_runs(struct runs *runs, const struct key_range *keys)
{
    const struct trie *trie = keys->trie;
    runs->length = keys->prefix;
    size_t rows = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        if (trie->label_uses[trie->fold[byte]] > 0) {
            /* Each high nibble that is in use gets a bit. The ninth and later ones share one. */
            if (runs->high[byte / 16] == 0) {
                runs->high[byte / 16] = (uint8_t)(1U << min_size(rows++, 7));
            }
            runs->low[byte % 16] |= runs->high[byte / 16];
        }
    }
}

/* In a small alphabet, a bucket soon allows every byte. For 100 numbers, grams were twice as quick
 * as pairs. */
static bool overfills_buckets(const struct key_range *keys, size_t alphabet)
{
    enum { MOST_NUMBERS = 50 };
    return keys->count > MOST_FOR_PAIRS ||
           (alphabet <= DECIMAL_ALPHABET && keys->count > MOST_NUMBERS) ||
           (alphabet <= TINY_ALPHABET && keys->prefix >= sizeof(uint64_t));
}

static enum tier_method choose_method(const struct key_range *keys, kmp_simd simd)
{
    const size_t stride = choose_stride(keys);
    const size_t alphabet = alphabet_size(keys->trie);
    if (!has_shuffle(simd) || overfills_buckets(keys, alphabet)) {
        return stride > 1 ? BY_GRAMS : BY_GRAM_PAIRS;
    }
    if (keys->count > MOST_FOR_TEDDY) {
        return stride == MAX_STRIDE_OF_GRAMS ? BY_GRAMS : BY_PAIRS;
    }
    /* Pairs have few tests for a key of one byte or two, and AVX-512 may have an instruction that
     * halves Teddy's work. */
    if (keys->prefix <= 2 || simd == KMP_SIMD_AVX512) {
        return BY_TEDDY;
    }
    /* With AVX2, Teddy was a sixth quicker than pairs for 20 words, and slower for 30 words or for
     * 20 numbers. */
    const size_t most_in_bucket = alphabet <= HEX_ALPHABET ? 2 : 3;
    return keys->count <= most_in_bucket * BUCKETS ? BY_TEDDY : BY_PAIRS;
}

/* Marking runs takes a third of the time of the quickest grams that words allow, and each candidate
 * in a mask about as long again. The more keys there are, the more candidates grams leave too. At
 * the longest stride, a short list gains nothing from runs. */
static size_t choose_most_runs(const struct key_range *keys)
{
    enum { SHORT_LIST = 1000 };
    if (keys->count <= SHORT_LIST && choose_stride(keys) == MAX_STRIDE_OF_GRAMS) {
        return 0;
    }
    return min_size(1 + keys->count / 4000, 6);
}

bool kmp_tier_build(struct tier *tier, const struct key_range *keys, kmp_simd simd)
{
    tier->method = choose_method(keys, simd);
    if (tier->method == BY_TEDDY) {
        build_teddy(&tier->teddy, keys);
        tier->is_exact = keys->count <= BUCKETS && keys->prefix < TEDDY_PROBES;
        return true;
    }
    if (tier->method == BY_PAIRS) {
        choose_offsets(tier->pairs.offset, PAIR_PROBES, keys);
        kmp_fill_pair_buckets(&tier->pairs, keys);
        return true;
    }
    if (has_shuffle(simd) && alphabet_size(keys->trie) > TINY_ALPHABET) {
        build_runs(&tier->runs, keys);
        tier->most_runs = choose_most_runs(keys);
    }
    return tier->method == BY_GRAMS ? build_grams(&tier->grams, keys)
                                    : build_gram_pairs(&tier->gram_pairs, keys);
}

void kmp_tier_free(struct tier *tier)
{
    free(tier->gram_pairs.table);
    free(tier->grams.table);
}
