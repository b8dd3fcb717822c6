#include "kmp/probes.h"

#include "base/bits.h"
#include "kmp/ascii_case.h"

/* Probes are added until one start in this many should pass, but no more than three. A search adds
 * others as it needs them. */
enum { TARGET_RARITY = 50000 };

/* If one start in this many should pass two probes, the naive search puts off the third. That was a
 * sixth quicker in texts of 1 KB. At 300, common English words became a tenth slower. */
enum { RARE_PAIR = 3000 };

/* Probes are chosen from only this much of a huge pattern. */
enum { MAX_PROBE_OFFSET = 4096 };

/* The letters are rounded from the frequencies of English. */
/* clang-format off */
static const uint8_t ASCII_FREQUENCIES[128] = {
    150,   2,   2,   2,   2,   2,   2,   2,   2,  12,  12,   2,   2,   2,   2,   2, /* 00 */
      2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2,   2, /* 10 */
    150,   2,  12,   2,   2,   2,   2,   2,  12,  12,   2,   2,  12,  12,  12,  12, /* 20 */
     12,  12,  12,  12,  12,  12,  12,  12,  12,  12,  12,  12,   2,  12,   2,   2, /* 30 */
      2,   6,   2,   3,   3,   9,   2,   2,   4,   6,   1,   1,   3,   2,   5,   6, /* 40 */
      2,   1,   5,   5,   7,   3,   1,   2,   1,   2,   1,   2,   2,   2,   2,  12, /* 50 */
      2,  55,  11,  22,  28,  85,  16,  14,  32,  50,   2,   6,  28,  18,  48,  52, /* 60 */
     16,   2,  44,  46,  62,  20,   8,  12,   3,  12,   2,   2,   2,   2,   2,   2, /* 70 */
};
/* clang-format on */

unsigned kmp_byte_frequency(uint8_t byte)
{
    /* Whole alphabets share one UTF-8 lead byte. */
    return byte < 0x80 ? ASCII_FREQUENCIES[byte] : byte >= 0xc2 ? 150 : 12;
}

/* As kmp_byte_frequency, but gives the last byte of a Cyrillic letter the frequency of that letter.
 */
static unsigned frequency_at(const struct needle *needle, size_t offset)
{
    /* From U+0430 to U+044F, rounded from the frequencies of Russian. */
    static const uint8_t letters[32] = {36, 7,  20, 8,  13, 38, 4, 7, 33, 5, 16, 20, 14, 30, 49, 13,
                                        21, 25, 28, 12, 1,  4,  2, 6, 3,  2, 1,  9,  8,  1,  3,  9};
    const uint8_t byte = fold_byte(needle->bytes[offset], needle->ignores_case);
    const uint8_t lead = offset > 0 ? needle->bytes[offset - 1] : 0;
    const unsigned letter = (lead - 0xd0U) * 64 + byte - 0xb0;
    return (lead | 1) == 0xd1 && letter < sizeof letters ? letters[letter]
                                                         : kmp_byte_frequency(byte);
}

/* The cost of a probe at `offset`; lower is better. A byte value that is probed already, or a
 * neighbour of a probe, rules out fewer starts. */
static ALWAYS_INLINE unsigned probe_cost(const struct kmp_probes *probes,
                                         const struct needle *needle, size_t offset)
{
    const uint8_t byte = needle->bytes[offset];
    unsigned cost = frequency_at(needle, offset);
    for (size_t i = 0; i < probes->count; i++) {
        if (probes->offset[i] == offset) {
            return UINT32_MAX;
        }
        cost += probes->byte[i] == byte ? 200 : 0;
        cost *= probes->offset[i] + 1 == offset || probes->offset[i] == offset + 1 ? 2 : 1;
    }
    return cost;
}

static ALWAYS_INLINE void add_probe(struct kmp_probes *probes, const struct needle *needle)
{
    uint64_t best = UINT64_MAX; /* a cost, and below it the offset that has it */
    for (size_t offset = 0; offset < min_size(needle->length, MAX_PROBE_OFFSET); offset++) {
        const uint64_t rank = (uint64_t)probe_cost(probes, needle, offset) << 32 | offset;
        best = min_u64(rank, best);
    }
    probes->offset[probes->count] = (uint32_t)best;
    probes->byte[probes->count++] = needle->bytes[(uint32_t)best];
}

struct kmp_probes kmp_probes_choose(struct needle *needle)
{
    struct kmp_probes probes = {0};
    size_t needed = 0;
    unsigned rarity = 1; /* one start in this many should pass the probes so far */
#pragma GCC unroll 4
    for (size_t i = 0; i < NAIVE_PROBES; i++) {
        add_probe(&probes, needle);
        needle->offset[i] = probes.offset[i];
        needle->byte[i] = probes.byte[i];
        if (i == NAIVE_PROBES - 1) {
            needle->has_rare_probes = rarity >= RARE_PAIR;
        }
        needed += rarity < TARGET_RARITY;
        rarity *= 1000 / frequency_at(needle, probes.offset[i]);
    }
    if (needle->length == EXACT_LENGTH) {
        add_probe(&probes, needle);
    }
    probes.count = needle->length <= EXACT_LENGTH ? needle->length : needed;
    return probes;
}
