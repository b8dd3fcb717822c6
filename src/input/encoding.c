#include "input/encoding.h"

#include <string.h>
#include <strings.h>

#include "base/bits.h"

/* How much looks_like_utf16 examines. */
enum { SAMPLE_SIZE = 4096 };

bool encoding_lacks_order(const char *name)
{
    static const char *const names[] = {"UTF-16", "UTF16", "UTF-32", "UTF32",
                                        "UCS-2",  "UCS2",  "UNICODE"};
    for (size_t i = 0; i < LENGTH_OF(names); i++) {
        if (strcasecmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
static const struct bom {
    const char *bytes;
    size_t length;
    const char *encoding;
} BOMS[] = {
    {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"}, {"\xff\xfe", 2, "UTF-16LE"},
    {"\xfe\xff", 2, "UTF-16BE"},     {"\xef\xbb\xbf", 3, NULL},
};

enum { BOM_COUNT = LENGTH_OF(BOMS) };

const char *encoding_from_bom(const uint8_t *head, size_t length)
{
    for (const struct bom *bom = BOMS; bom < BOMS + BOM_COUNT; bom++) {
        if (length >= bom->length && memcmp(head, bom->bytes, bom->length) == 0) {
            return bom->encoding;
        }
    }
    return NULL;
}

bool bom_is_undecided(const uint8_t *head, size_t length)
{
    for (const struct bom *bom = BOMS; bom < BOMS + BOM_COUNT; bom++) {
        if (length < bom->length && (length == 0 || memcmp(head, bom->bytes, length) == 0)) {
            return true;
        }
    }
    return false;
}

static bool is_blank(unsigned code)
{
    return code == ' ' || (code >= '\t' && code <= '\r');
}

static bool is_ascii_text(unsigned code)
{
    return (code > ' ' && code < 0x7f) || is_blank(code) || code == '\x1b';
}

/* Whether the units, whose high byte is at offset `high`, read as text: no controls, no lone
 * surrogates, and either nearly all ASCII or another script with spaces or line ends. */
static bool reads_as_utf16(const uint8_t *head, size_t units, size_t high)
{
    size_t ascii = 0;
    size_t blanks = 0;
    bool is_foreign = false; /* not just ASCII with a NUL here and there */
    bool in_pair = false;
    for (size_t i = 0; i < units; i++) {
        const unsigned top = head[2 * i + high];
        const unsigned bottom = head[2 * i + 1 - high];
        const unsigned unit = top << 8 | bottom;
        if ((unit < 0xa0 && !is_ascii_text(unit)) || unit >= 0xfffe ||
            in_pair != ((top & 0xfc) == 0xdc)) {
            return false;
        }
        in_pair = (top & 0xfc) == 0xd8;
        ascii += unit < 0x80;
        blanks += is_blank(unit);
        is_foreign |= (top != 0 && !is_ascii_text(top)) || bottom >= 0x80;
    }
    /* Chinese and Japanese have no spaces: allow for a line end in every hundred characters. */
    return ascii * 10 >= units * 9 || (is_foreign && blanks * 100 >= units);
}

bool looks_like_utf16(const uint8_t *head, size_t length)
{
    const size_t units = (length < SAMPLE_SIZE ? length : SAMPLE_SIZE) / 2;
    return units >= 2 && (reads_as_utf16(head, units, 1) || reads_as_utf16(head, units, 0));
}
