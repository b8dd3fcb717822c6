#include "input/compression.h"

#include "base/bits.h"

static const struct compression GZIP = {"gzip"};
static const struct compression ZSTD = {"zstd"};
static const struct compression XZ = {"xz"};
static const struct compression BZIP2 = {"bzip2"};
static const struct compression LZ4 = {"lz4"};

/* Each byte of a magic number lies between those of `low` and `high`. */
static const struct magic {
    const struct compression *format;
    size_t length;
    const char *low;
    const char *high;
} MAGICS[] = {
    {&GZIP, 3, "\x1f\x8b\x08", "\x1f\x8b\x08"},
    {&ZSTD, 4, "\x28\xb5\x2f\xfd", "\x28\xb5\x2f\xfd"},
    /* A skippable frame, which pzstd starts with. */
    {&ZSTD, 4, "\x50\x2a\x4d\x18", "\x5f\x2a\x4d\x18"},
    {&XZ, 6, "\xfd\x37zXZ\0", "\xfd\x37zXZ\0"},
    /* Text can start with "BZh", so take in the mark of the first block, or of an empty stream. */
    {&BZIP2, 10, "BZh11AY&SY", "BZh91AY&SY"},
    {&BZIP2, 10, "BZh1\x17\x72\x45\x38\x50\x90", "BZh9\x17\x72\x45\x38\x50\x90"},
    {&LZ4, 4, "\x04\x22\x4d\x18", "\x04\x22\x4d\x18"},
    /* The legacy frame, of `lz4 -l`. */
    {&LZ4, 4, "\x02\x21\x4c\x18", "\x02\x21\x4c\x18"},
};

/* Whether `head` agrees with `magic` as far as both go. */
static bool agrees(const struct magic *magic, const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < length && i < magic->length; i++) {
        if (head[i] < (uint8_t)magic->low[i] || head[i] > (uint8_t)magic->high[i]) {
            return false;
        }
    }
    return true;
}

const struct compression *compression_detect(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length >= MAGICS[i].length && agrees(&MAGICS[i], head, length)) {
            return MAGICS[i].format;
        }
    }
    return NULL;
}

bool compression_is_undecided(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (length < MAGICS[i].length && agrees(&MAGICS[i], head, length)) {
            return true;
        }
    }
    return false;
}
