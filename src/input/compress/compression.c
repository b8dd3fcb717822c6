/* The table of compressed formats, and recognising each by its magic number. */
#include "input/compress/compression.h"

#include "base/bits.h"

/* A format whose library had no header at build time is read through its program. */
#ifndef HAVE_ZSTD
#define zstd_codec_open NULL
#endif
#ifndef HAVE_LZMA
#define xz_codec_open NULL
#endif

/* bzip2 ends in a mark of 48 bits, a checksum of 32 bits, and up to 7 bits that fill a byte. */
static uint64_t bzip2_final_zeros(const uint8_t first[EDGE_SIZE], const uint8_t last[EDGE_SIZE])
{
    (void)first;
    enum { TRAILER_SIZE = 11, MARK_BITS = 48 };
    for (size_t zeros = 0; zeros <= TRAILER_SIZE - sizeof(uint64_t); zeros++) {
        const uint64_t bits = __builtin_bswap64(load_u64(last + EDGE_SIZE - TRAILER_SIZE + zeros));
        for (unsigned shift = 8; shift < 16; shift++) {
            if ((bits >> shift & low_bits(MARK_BITS)) == UINT64_C(0x177245385090)) {
                return zeros;
            }
        }
    }
    return UINT64_MAX;
}

/* lz4 ends in four zeros and, unless a flag says otherwise, a checksum of four bytes. */
static uint64_t lz4_final_zeros(const uint8_t first[EDGE_SIZE], const uint8_t last[EDGE_SIZE])
{
    enum { FLAGS_AT = 4, HAS_CHECKSUM = 4 };
    const bool has_checksum = first[0] == 4 && (first[FLAGS_AT] & HAS_CHECKSUM) != 0;
    for (size_t zeros = 4; has_checksum && zeros-- > 0;) {
        if (memcmp(last + EDGE_SIZE - 8 + zeros, "\0\0\0\0", 4) == 0) {
            return zeros;
        }
    }
    return UINT64_MAX;
}

static const struct compression GZIP = {"gzip", .open_codec = gzip_codec_open};
static const struct compression OLD_GZIP = {.name = "gzip"};
/* Without the option, zstd refuses a window above 128 MiB, which `zstd --long` can choose. */
static const struct compression ZSTD = {"zstd", "--memory=2048MB", .open_codec = zstd_codec_open};
static const struct compression XZ = {"xz", .open_codec = xz_codec_open};
static const struct compression OLD_XZ = {.name = "xz"};
static const struct compression LZIP = {"xz", .is_lzip = true};
static const struct compression BZIP2 = {"bzip2", .final_zeros = bzip2_final_zeros};
static const struct compression LZ4 = {"lz4", .final_zeros = lz4_final_zeros};

/* Each byte of a magic number lies between those of `low` and `high`. */
struct magic {
    const struct compression *format;
    size_t length;
    const char *low;
    const char *high;
};

static const struct magic MAGICS[] = {
    {&GZIP, 3, "\x1f\x8b\x08", "\x1f\x8b\x08"},
    {&OLD_GZIP, 3, "\x1f\x9e\x08", "\x1f\x9e\x08"},     /* gzip 0.5 */
    {&OLD_GZIP, 3, "\x1f\x9d\x89", "\x1f\x9d\x90"},     /* compress */
    {&OLD_GZIP, 3, "\x1f\x9d\x09", "\x1f\x9d\x10"},     /* compress -C */
    {&OLD_GZIP, 3, "\x1f\x1e\x00", "\x1f\x1e\x08"},     /* pack */
    {&OLD_GZIP, 2, "\x1f\xa0", "\x1f\xa0"},             /* SCO's compress -H */
    {&ZSTD, 4, "\x25\xb5\x2f\xfd", "\x28\xb5\x2f\xfd"}, /* versions 0.5 and later */
    {&XZ, 6, "\xfd\x37zXZ\0", "\xfd\x37zXZ\0"},
    {&LZIP, 5, "LZIP\0", "LZIP\1"},
    /* Text can start with "BZh", so take in the mark of the first block, or of an empty stream. */
    {&BZIP2, 10, "BZh11AY&SY", "BZh91AY&SY"},
    {&BZIP2, 10, "BZh1\x17\x72\x45\x38\x50\x90", "BZh9\x17\x72\x45\x38\x50\x90"},
    {&LZ4, 4, "\x04\x22\x4d\x18", "\x04\x22\x4d\x18"},
    {&LZ4, 4, "\x02\x21\x4c\x18", "\x02\x21\x4c\x18"}, /* lz4 -l */
};

/* zstd and lz4 share this frame, whose next four bytes give the length of the rest. */
static const struct magic SKIPPABLE = {&ZSTD, 4, "\x50\x2a\x4d\x18", "\x5f\x2a\x4d\x18"};

/* The .lzma format has no magic number. This is the range of its header: the properties, a
 * dictionary size that is a multiple of 2 KiB, the length of the data, and the range coder's first
 * byte. is_lzma checks the rest. */
static const struct magic LZMA = {&OLD_XZ, 14, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
                                  "\xe0\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\0"};

enum { USUAL_PROPERTIES = 0x5d };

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

static bool starts_with(const struct magic *magic, const uint8_t *head, size_t length)
{
    return length >= magic->length && agrees(magic, head, length);
}

static bool may_start_with(const struct magic *magic, const uint8_t *head, size_t length)
{
    return length < magic->length && agrees(magic, head, length);
}

/* This is the test that xz makes. But a header that states a length must also have the usual
 * properties, since much binary data would pass otherwise. */
static bool is_lzma(const uint8_t *head, size_t length)
{
    enum { MIN_DICTIONARY = 4096, SIZE_BITS = 38 };
    if (!starts_with(&LZMA, head, length)) {
        return false;
    }
    const uint64_t dictionary = load_u64(head + 1) & UINT32_MAX;
    const uint64_t size = load_u64(head + 5);
    /* The dictionary has 2^n or 3 * 2^n bytes. The first byte is (pb * 5 + lp) * 9 + lc, where
     * lc + lp is at most 4. A size of all ones means that none is stated. */
    return dictionary >= MIN_DICTIONARY && dictionary >> lowest_bit(dictionary) <= 3 &&
           head[0] % 9 + head[0] / 9 % 5 <= 4 &&
           (size == UINT64_MAX || (head[0] == USUAL_PROPERTIES && size >> SIZE_BITS == 0));
}

/* The offset past the skippable frames at the start, which may be past `length`. */
static uint64_t skip_frames(const uint8_t *head, size_t length)
{
    enum { FRAME_HEADER = 8 };
    uint64_t at = 0;
    while (at + FRAME_HEADER <= length && agrees(&SKIPPABLE, head + at, FRAME_HEADER)) {
        at += FRAME_HEADER + (load_u64(head + at) >> 32);
    }
    return at;
}

static const struct compression *find_magic(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (starts_with(&MAGICS[i], head, length)) {
            return MAGICS[i].format;
        }
    }
    return is_lzma(head, length) ? &OLD_XZ : NULL;
}

const struct compression *compression_detect(const uint8_t *head, size_t length)
{
    if (!starts_with(&SKIPPABLE, head, length)) {
        return find_magic(head, length);
    }
    const uint64_t at = skip_frames(head, length);
    return at < length && find_magic(head + at, length - (size_t)at) == &LZ4 ? &LZ4 : &ZSTD;
}

bool compression_is_undecided(const uint8_t *head, size_t length)
{
    if (agrees(&SKIPPABLE, head, length)) {
        return skip_frames(head, length) + 2 * SKIPPABLE.length > length;
    }
    for (size_t i = 0; i < LENGTH_OF(MAGICS); i++) {
        if (may_start_with(&MAGICS[i], head, length)) {
            return true;
        }
    }
    /* Most bytes could start .lzma, so a head of one byte waits only if that is the usual one. */
    return may_start_with(&LZMA, head, length) && (length != 1 || head[0] == USUAL_PROPERTIES);
}
