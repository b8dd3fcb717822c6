#include "cli/patterns/strands.h"

static bool holds(kmp_bytes bases, char upper)
{
    return memchr(bases.data, upper, bases.length) != NULL ||
           memchr(bases.data, upper | 0x20, bases.length) != NULL;
}

bool reverse_complement(kmp_bytes bases, uint8_t *out)
{
    static const char CODES[] = "ACGTURYKMBVDHSWNacgturykmbvdhswn-.";
    static const char OF_DNA[] = "TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn-.";
    static const char OF_RNA[] = "UGCAAYRMKVBHDSWNugcaayrmkvbhdswn-.";
    const char *complements = holds(bases, 'U') && !holds(bases, 'T') ? OF_RNA : OF_DNA;
    for (size_t i = 0; i < bases.length; i++) {
        const char *code = memchr(CODES, ((const uint8_t *)bases.data)[i], sizeof CODES - 1);
        if (code == NULL) {
            return false;
        }
        out[bases.length - 1 - i] = (uint8_t)complements[code - CODES];
    }
    return true;
}
