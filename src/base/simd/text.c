#include "base/simd/text.h"

#include "base/simd/nibble_filter.h"
#include "base/utf8.h"
#include "base/vec.h"

static inline uint64_t ends_in_vector(vec bytes, struct line_ends ends)
{
    return vec_zeros(vec_min(bytes ^ ends.terminator, bytes ^ ends.other));
}

static inline uint64_t ends_in_block(const uint8_t *text, struct line_ends ends)
{
    uint64_t mask = 0;
    for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
        mask |= ends_in_vector(vec_load(text + lane), ends) << lane;
    }
    return mask;
}

/* As ends_in_block, for fewer than 64 bytes. */
static inline uint64_t ends_in_part(const uint8_t *text, size_t length, struct line_ends ends)
{
    uint64_t mask = 0;
    for (size_t lane = 0; lane < length; lane += VEC_BYTES) {
        mask |= ends_in_vector(vec_load_partial(text + lane, length - lane), ends) << lane;
    }
    return mask & low_bits(length);
}

static size_t find_end(const uint8_t *text, size_t length, struct line_ends ends)
{
    size_t at = 0;
    for (; length - at >= MASK_BITS; at += MASK_BITS) {
        const uint64_t mask = ends_in_block(text + at, ends);
        if (mask != 0) {
            return at + lowest_bit(mask);
        }
        vec_prefetch(text + at);
    }
    const uint64_t mask = ends_in_part(text + at, length - at, ends);
    return mask != 0 ? at + lowest_bit(mask) : length;
}

static size_t find_start(const uint8_t *text, size_t length, struct line_ends ends)
{
    for (; length >= MASK_BITS; length -= MASK_BITS) {
        const uint64_t mask = ends_in_block(text + length - MASK_BITS, ends);
        if (mask != 0) {
            return length - MASK_BITS + highest_bit(mask) + 1;
        }
    }
    const uint64_t mask = ends_in_part(text, length, ends);
    return mask != 0 ? highest_bit(mask) + 1 : 0;
}

/* Long runs are taken in groups of 64-byte blocks, from the start of a cache line. */
enum { GROUP = 4 * MASK_BITS };

static size_t find_nul(const uint8_t *text, size_t length)
{
    const struct line_ends nul = {0, 0};
    size_t at = min_size(bytes_to_cache_line(text), length);
    if (ends_in_part(text, at, nul) != 0) {
        return find_end(text, length, nul);
    }
    for (; length - at >= GROUP; at += GROUP) {
        vec least = vec_load(text + at);
#pragma GCC unroll 16
        for (size_t lane = VEC_BYTES; lane < GROUP; lane += VEC_BYTES) {
            least = vec_min(least, vec_load(text + at + lane));
        }
        if (vec_zeros(least) != 0) {
            break;
        }
    }
    return at + find_end(text + at, length - at, nul);
}

/* Counts line ends in the byte lanes of a vector, so `groups` must be too few to overflow a byte. A
 * true comparison is -1, which is why it is subtracted. */
static size_t count_in_groups(const uint8_t *text, size_t groups, struct line_ends ends)
{
    vec counts = {0};
    for (; groups > 0; groups--, text += GROUP) {
#pragma GCC unroll 16
        for (size_t lane = 0; lane < GROUP; lane += VEC_BYTES) {
            const vec bytes = vec_load(text + lane);
            counts -= (vec)((bytes == ends.terminator) | (bytes == ends.other));
        }
    }
    size_t count = 0;
    for (size_t lane = 0; lane < VEC_BYTES; lane++) {
        count += counts[lane];
    }
    return count;
}

static size_t count_ends(const uint8_t *text, size_t length, struct line_ends ends)
{
    enum { MAX_GROUPS = UINT8_MAX / (GROUP / VEC_BYTES), LONG_RUN = 4 * GROUP };
    size_t at = length >= LONG_RUN ? bytes_to_cache_line(text) : 0;
    size_t count = count_bits(ends_in_part(text, at, ends));
    while (length - at >= LONG_RUN) {
        const size_t groups = min_size((length - at) / GROUP, MAX_GROUPS);
        count += count_in_groups(text + at, groups, ends);
        at += groups * GROUP;
    }
    for (; length - at >= MASK_BITS; at += MASK_BITS) {
        count += count_bits(ends_in_block(text + at, ends));
    }
    return count + count_bits(ends_in_part(text + at, length - at, ends));
}

/* Counts the lines of one block, and the marked ones. Each line is a run of ones in ~ends, so
 * adding any marks in that run carries a one into the bit of its line end. `*carry` takes a line's
 * mark on to the next block. */
static inline void add_marked(struct line_counts *counts, uint64_t ends, uint64_t marks,
                              bool *carry)
{
    uint64_t sum = 0;
    const bool first = __builtin_add_overflow(~ends, marks, &sum);
    *carry = __builtin_add_overflow(sum, *carry, &sum) | first;
    counts->lines += count_bits(ends);
    counts->marked += count_bits(sum & ends);
}

static struct line_counts count_marked(const uint8_t *text, size_t length, struct line_ends ends,
                                       const uint64_t *marks)
{
    struct line_counts counts = {0};
    bool carry = false;
    size_t at = 0;
    for (; length - at >= MASK_BITS; at += MASK_BITS) {
        add_marked(&counts, ends_in_block(text + at, ends), *marks++, &carry);
    }
    if (at < length) {
        add_marked(&counts, ends_in_part(text + at, length - at, ends), *marks, &carry);
    }
    return counts;
}

static inline uint64_t range_in_block(const uint8_t *text, uint8_t least, uint8_t most)
{
    uint64_t mask = 0;
    for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
        mask |= vec_movemask((vec)(vec_load(text + lane) - least <= (uint8_t)(most - least)))
                << lane;
    }
    return mask;
}

static size_t mark_bytes(const uint8_t *text, size_t length, uint8_t a, uint8_t b, uint64_t *map)
{
    const struct line_ends either = {a, b};
    size_t count = 0;
    for (; length >= MASK_BITS; length -= MASK_BITS, text += MASK_BITS) {
        vec_prefetch(text);
        const uint64_t mask = ends_in_block(text, either);
        count += count_bits(mask);
        *map++ = mask;
    }
    if (length > 0) {
        *map = ends_in_part(text, length, either);
        count += count_bits(*map);
    }
    return count;
}

static size_t mark_triples(const struct triple_filter *filter, const uint8_t *text, size_t length,
                           uint16_t *places)
{
    enum { PROBES = 3 };
    static const size_t OFFSETS[PROBES] = {0, 1, 2};
    const struct nibble_probes probes = {PROBES, OFFSETS, filter->low, filter->high};
    uint64_t masks[MARKED_AT_ONCE / MASK_BITS];
    const size_t count = masks_for(min_size(length, MARKED_AT_ONCE));
    const size_t direct = min_size(count, (length - min_size(length, PROBES - 1)) / MASK_BITS);
    uint64_t summary = direct > 0 ? nibble_filter_run(probes, text, direct, masks) : 0;
    if (direct < count) { /* the filter would read past the end, so it gets a padded copy */
        uint8_t padded[2 * MASK_BITS + PROBES] = {0};
        memcpy(padded, text + direct * MASK_BITS, length - direct * MASK_BITS);
        summary |= nibble_filter_run(probes, padded, count - direct, masks + direct) << direct;
        masks[count - 1] &= low_bits(length - (count - 1) * MASK_BITS);
    }
    return bitmap_list(masks, summary, places);
}

static inline void copy_block(uint8_t *to, const uint8_t *from)
{
    for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
        vec_store(to + lane, vec_load(from + lane));
    }
}

/* Each block is copied whole. What follows a byte to be dropped is then copied over it. */
static size_t remove_whitespace(const uint8_t *text, size_t length, uint8_t *out)
{
    size_t at = 0;
    size_t dropped = 0;
    for (; length - at >= 2 * (size_t)MASK_BITS; at += MASK_BITS) {
        copy_block(out + at - dropped, text + at);
        for (uint64_t mask = range_in_block(text + at, 0, ' '); mask != 0; mask &= mask - 1) {
            const size_t gap = at + lowest_bit(mask);
            copy_block(out + gap - dropped++, text + gap + 1);
        }
    }
    for (; at < length; at++) {
        out[at - dropped] = text[at];
        dropped += text[at] <= ' ';
    }
    return length - dropped;
}

/* The lanes that break a rule of UTF-8, given the three bytes before each. */
static inline vec utf8_errors(const uint8_t *text)
{
    const vec byte = vec_load(text);
    const vec before = vec_load(text - 1);
    const vec expected =
        (vec)((before >= 0xc0) | (vec_load(text - 2) >= 0xe0) | (vec_load(text - 3) >= 0xf0));
    const vec misplaced = expected ^ (vec)((byte & 0xc0) == 0x80);
    const vec never = (vec)(((byte & 0xfe) == 0xc0) | (byte > 0xf4));
    const vec out_of_range =
        (vec)(((before == 0xe0) & (byte < 0xa0)) | ((before == 0xed) & (byte > 0x9f)) |
              ((before == 0xf0) & (byte < 0x90)) | ((before == 0xf4) & (byte > 0x8f)));
    return misplaced | never | out_of_range;
}

static inline bool is_ascii_group(const uint8_t *text)
{
    vec all = vec_load(text);
#pragma GCC unroll 16
    for (size_t lane = VEC_BYTES; lane < GROUP; lane += VEC_BYTES) {
        all |= vec_load(text + lane);
    }
    return vec_nonzeros(all & 0x80) == 0;
}

static bool is_utf8(const uint8_t *text, size_t length)
{
    enum { LOOKBACK = UTF8_MAX - 1, EDGE = 2 * UTF8_MAX };
    for (; length >= GROUP && is_ascii_group(text); length -= GROUP) {
        text += GROUP;
    }
    if (length < EDGE + VEC_BYTES) {
        return utf8_is_valid(text, length);
    }
    vec errors = {0};
    size_t at = LOOKBACK;
    for (; length - at >= VEC_BYTES; at += VEC_BYTES) {
        if (vec_nonzeros((vec_load(text + at) | vec_load(text + at - LOOKBACK)) & 0x80) != 0) {
            errors |= utf8_errors(text + at);
        }
    }
    /* The loop left out the first LOOKBACK bytes and the last few, so those are checked here. */
    const size_t rest = utf8_start(text, length, at - 1);
    return vec_nonzeros(errors) == 0 && utf8_valid_prefix(text, EDGE) >= LOOKBACK &&
           utf8_is_valid(text + rest, length - rest);
}

static size_t narrow_ascii(const uint8_t *text, size_t units, bool big_endian, uint8_t *out)
{
    size_t at = 0;
    for (; units - at >= VEC_BYTES; at += VEC_BYTES) {
        vec even;
        vec odd;
        vec_load_deinterleaved(text + 2 * at, &even, &odd);
        const vec low = big_endian ? odd : even;
        vec_store(out + at, low);
        const uint64_t others = vec_nonzeros((big_endian ? even : odd) | (low & 0x80));
        if (others != 0) {
            return at + lowest_bit(others);
        }
    }
    return at;
}

static uint64_t find_tokens(struct token_table table, const uint8_t *text, bool inside)
{
    vec_prefetch(text);
    /* `others` marks the bytes that are not ASCII letters, digits or _, and so are in no token. */
    uint64_t others = 0;
    uint64_t in_range = 0;
    for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
        const vec byte = vec_load(text + lane);
        others |= vec_zeros((vec)(((byte | 0x20) - 'a' < 26) | (byte - '0' < 10) | (byte == '_')))
                  << lane;
        in_range |= vec_nonzeros((vec)(byte - table.nontoken_first < table.nontoken_count)) << lane;
    }
    uint64_t found = in_range & others & low_bits(TOKEN_STARTS);
    for (uint64_t starts = ~others & (others << 1 | !inside) & low_bits(TOKEN_STARTS); starts != 0;
         starts &= starts - 1) {
        const size_t at = lowest_bit(starts);
        /* The token has up to eight bytes here. Shifting by `excess` clears the bytes after it. */
        const size_t excess = MASK_BITS - 8 * lowest_bit(others >> at | 0x100);
        const size_t bit = token_hash(table, load_u64(text + at) << excess >> excess);
        found |= ((uint64_t)table.bits[bit / 8] >> bit % 8 & 1) << at;
    }
    return found;
}

static inline vec in_range(struct character_range range, vec lead, vec second)
{
    return (vec)((lead - range.lead <= range.lead_span) &
                 (second - range.second <= range.second_span));
}

static bool needs_folding(const struct fold_rules *rules, const uint8_t *text, size_t length)
{
    for (size_t at = 0; at + 1 < length; at += VEC_BYTES) {
        vec_prefetch(text + at);
        const vec byte = vec_load_partial(text + at, length - at);
        if (vec_movemask(byte) == 0) {
            continue;
        }
        const vec after = vec_load_partial(text + at + 1, length - at - 1);
        vec covered = {0};
        for (size_t i = 0; i < rules->rule_count; i++) {
            covered |= in_range(rules->rules[i].range, byte, after);
        }
        for (size_t i = 0; i < rules->exception_count; i++) {
            covered |= in_range(rules->exceptions[i], byte, after);
        }
        if (vec_movemask(covered) != 0) {
            return true;
        }
    }
    return false;
}

static ALWAYS_INLINE size_t fold_with(const struct fold_rules *shared, size_t rule_count,
                                      const uint8_t *text, size_t length, uint8_t *out)
{
    const struct fold_rules rules = *shared; /* `out` could alias the original */
    size_t at = 0;
    for (; length - at > VEC_BYTES; at += VEC_BYTES) {
        vec_prefetch(text + at);
        const vec byte = vec_load(text + at);
        vec folded = byte | ((vec)(byte - 'A' <= 'Z' - 'A') & 0x20);
        if (vec_movemask(byte) == 0) {
            vec_store(out + at, folded);
            continue;
        }
        const vec before = vec_load(text + at - 1);
        const vec after = vec_load(text + at + 1);
        for (size_t i = 0; i < rule_count; i++) {
            const struct fold_rule rule = rules.rules[i];
            folded += (in_range(rule.range, byte, after) & rule.lead_delta) |
                      (in_range(rule.range, before, byte) & rule.second_delta);
        }
        vec_store(out + at, folded);
        vec excepted = {0};
        for (size_t i = 0; i < rules.exception_count; i++) {
            excepted |= in_range(rules.exceptions[i], byte, after);
        }
        if (vec_nonzeros(excepted) != 0) {
            return at + lowest_bit(vec_nonzeros(excepted));
        }
    }
    return at;
}

/* A copy of the loop for each of the usual numbers of rules keeps them in registers. */
static size_t fold(const struct fold_rules *rules, const uint8_t *text, size_t length, uint8_t *out)
{
    switch (rules->rule_count) {
    case 0:
        return fold_with(rules, 0, text, length, out);
    case 1:
        return fold_with(rules, 1, text, length, out);
    case 2:
        return fold_with(rules, 2, text, length, out);
    default:
        return fold_with(rules, rules->rule_count, text, length, out);
    }
}

const struct text_kernels VEC_NAME(text_kernels) = {
    .find_end = find_end,
    .find_start = find_start,
    .find_nul = find_nul,
    .count_ends = count_ends,
    .count_marked = count_marked,
    .mark_bytes = mark_bytes,
    .mark_triples = mark_triples,
    .remove_whitespace = remove_whitespace,
    .is_utf8 = is_utf8,
    .narrow_ascii = narrow_ascii,
    .find_tokens = find_tokens,
    .needs_folding = needs_folding,
    .fold = fold,
};
