#include "kmp/probes.h"

#include "base/bits.h"

/* Probes are added until one start in this many should pass, but no more than three. A search adds
 * others as it needs them. */
enum { RARE_ENOUGH = 50000, FIRST_PROBES = 3 };

/* Only this much of a huge pattern is weighed. */
enum { WEIGHED_LENGTH = 4096 };

unsigned kmp_byte_frequency(uint8_t byte)
{
    /* Rounded from the letter frequencies of English. */
    static const uint8_t letters[26] = {55, 11, 22, 28, 85, 16, 14, 32, 50, 2,  6, 28, 18,
                                        48, 52, 16, 2,  44, 46, 62, 20, 8,  12, 3, 12, 2};
    if (byte >= 'a' && byte <= 'z') {
        return letters[byte - 'a'];
    }
    if (byte >= 'A' && byte <= 'Z') {
        return 1U + letters[byte - 'A'] / 10;
    }
    if (byte == ' ' || byte == 0 || byte >= 0xc2) {
        return 150; /* whole alphabets share one UTF-8 lead byte */
    }
    if (byte >= 0x80 || (byte >= '0' && byte <= '9') || strchr("\t\n\"(),-./:;=_", byte) != NULL) {
        return 12;
    }
    return 2;
}

/* Lower is better. A byte that is probed already, or a neighbour of a probe, tells less. */
static unsigned probe_cost(const struct kmp_probes *probes, uint8_t byte, size_t offset)
{
    unsigned cost = kmp_byte_frequency(byte);
    for (size_t i = 0; i < probes->count; i++) {
        if (probes->offset[i] == offset) {
            return UINT32_MAX;
        }
        cost += probes->byte[i] == byte ? 200 : 0;
        cost *= probes->offset[i] + 1 == offset || probes->offset[i] == offset + 1 ? 2 : 1;
    }
    return cost;
}

struct kmp_probes kmp_probes_choose(const uint8_t *pattern, size_t length)
{
    struct kmp_probes probes = {0};
    unsigned rarity = 1;
    while (length <= EXACT_LENGTH ? probes.count < length
                                  : probes.count < FIRST_PROBES && rarity < RARE_ENOUGH) {
        size_t best = 0;
        unsigned best_cost = UINT32_MAX;
        for (size_t offset = 0; offset < min_size(length, WEIGHED_LENGTH); offset++) {
            const unsigned cost = probe_cost(&probes, pattern[offset], offset);
            if (cost < best_cost) {
                best = offset;
                best_cost = cost;
            }
        }
        probes.offset[probes.count] = (uint32_t)best;
        probes.byte[probes.count++] = pattern[best];
        rarity *= 1000 / kmp_byte_frequency(pattern[best]);
    }
    return probes;
}
