#include "match/spelling/strands.h"

static const char CODES[] = "ACGTURYKMBVDHSWNacgturykmbvdhswn-.";
static const char OF_DNA[] = "TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn-.";
static const char OF_RNA[] = "UGCAAYRMKVBHDSWNugcaayrmkvbhdswn-.";

static const char *find_code(kmp_bytes bases, size_t at)
{
    return memchr(CODES, ((const uint8_t *)bases.data)[at], sizeof CODES - 1);
}

bool is_sequence_of_bases(kmp_bytes pattern)
{
    size_t at = 0;
    while (at < pattern.length && find_code(pattern, at) != NULL) {
        at++;
    }
    return at == pattern.length;
}

static bool holds(kmp_bytes bases, uint8_t upper)
{
    return bytes_hold(bases, upper) || bytes_hold(bases, upper | 0x20);
}

size_t reverse_complements(kmp_bytes bases, uint8_t *out)
{
    const bool may_be_rna = !holds(bases, 'T');
    const bool is_rna = may_be_rna && holds(bases, 'U');
    for (size_t i = 0; i < bases.length; i++) {
        const char *code = find_code(bases, i);
        if (code == NULL) {
            return 0;
        }
        out[bases.length - 1 - i] = (uint8_t)(is_rna ? OF_RNA : OF_DNA)[code - CODES];
        out[2 * bases.length - 1 - i] = (uint8_t)OF_RNA[code - CODES];
    }
    return may_be_rna && !is_rna && holds(bases, 'A') ? 2 : 1;
}
