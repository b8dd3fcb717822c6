#include "hint/accents.h"

#include "base/bits.h"
#include "base/utf8.h"

enum { ALPHABETS = 1, HANGUL = 2, KANA = 4 };

/* In rising order. */
static const struct {
    uint32_t first;
    uint32_t last;
    struct accents accents;
} RANGES[] = {
    {0x00c0, 0x00d6, {ALPHABETS, 0}}, {0x00d9, 0x00dd, {ALPHABETS, 0}},
    {0x00e0, 0x00f6, {ALPHABETS, 0}}, {0x00f9, 0x0233, {ALPHABETS, 0}},
    {0x0300, 0x036f, {0, ALPHABETS}}, {0x0386, 0x0390, {ALPHABETS, 0}},
    {0x03aa, 0x03b0, {ALPHABETS, 0}}, {0x03ca, 0x03ce, {ALPHABETS, 0}},
    {0x0400, 0x0401, {ALPHABETS, 0}}, {0x0407, 0x0407, {ALPHABETS, 0}},
    {0x0419, 0x0419, {ALPHABETS, 0}}, {0x0439, 0x0439, {ALPHABETS, 0}},
    {0x0450, 0x0451, {ALPHABETS, 0}}, {0x0457, 0x0457, {ALPHABETS, 0}},
    {0x1100, 0x11ff, {0, HANGUL}},    {0x1e00, 0x1ffc, {ALPHABETS, 0}},
    {0x304c, 0x307d, {KANA, 0}},      {0x3099, 0x309a, {0, KANA}},
    {0x30ac, 0x30dd, {KANA, 0}},      {0xac00, 0xd7a3, {HANGUL, 0}},
};

static struct accents accents_of(uint32_t code)
{
    for (size_t i = 0; i < LENGTH_OF(RANGES) && code >= RANGES[i].first; i++) {
        if (code <= RANGES[i].last) {
            return RANGES[i].accents;
        }
    }
    return (struct accents){0};
}

void accents_add(struct accents *accents, const uint8_t *text, size_t length)
{
    for (size_t at = 0; (at += ascii_prefix(text + at, length - at)) < length;) {
        uint32_t code = 0;
        const size_t size = utf8_decode(text + at, length - at, &code);
        const struct accents found = accents_of(size > 0 ? code : 0);
        accents->composed |= found.composed;
        accents->decomposed |= found.decomposed;
        at += max_size(size, 1);
    }
}
