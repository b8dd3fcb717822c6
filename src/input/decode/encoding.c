#include "input/decode/encoding.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/utf8.h"

/* How much encoding_guess_wide examines. */
enum { SAMPLE_SIZE = 4096 };

/* Compares names without regard to case and punctuation. `key` is in capitals and digits. */
static bool is_named(const char *name, const char *key, size_t key_length)
{
    size_t at = 0;
    for (; *name != '\0'; name++) {
        const unsigned char letter = (unsigned char)*name;
        if (!isalnum(letter)) {
            continue;
        }
        if (at == key_length || (letter | 0x20) != (key[at] | 0x20)) {
            return false;
        }
        at++;
    }
    return at == key_length;
}

/* `keys` are separated by spaces. */
static bool is_among(const char *name, const char *keys)
{
    for (struct list_item key = {.rest = keys}; list_next(&key, ' ');) {
        if (is_named(name, key.text, key.length)) {
            return true;
        }
    }
    return false;
}

/* Files that go by these names are really in Microsoft's supersets, as browsers assume. The strict
 * Shift_JIS even has a yen sign in place of the backslash. */
static const char *superset_of(const char *name)
{
    if (is_among(name, "SHIFTJIS SJIS XSJIS MSKANJI CSSHIFTJIS")) {
        return "CP932";
    }
    if (is_among(name, "GB2312 CSGB2312 EUCCN CNGB GB231280 CHINESE")) {
        return "GB18030";
    }
    return is_among(name, "EUCKR CSEUCKR OSF0004000A KSC5601 KSC56011987 KOREAN WINDOWS949")
               ? "CP949"
               : NULL;
}

static bool open_iconv(const char *name, iconv_t *converter)
{
    *converter = iconv_open("UTF-8", name);
    return (intptr_t)*converter != -1;
}

/* The outcome of decoding a few bytes from the initial state. */
struct sample {
    char text[256];
    size_t length;  /* before the flush */
    size_t flushed; /* added by the flush */
};

static struct sample decode_sample(iconv_t converter, const char *bytes, size_t length)
{
    struct sample sample = {0};
    char *in = (char *)bytes;
    char *out = sample.text;
    size_t room = sizeof sample.text - 1;
    iconv(converter, &in, &length, &out, &room);
    sample.length = (size_t)(out - sample.text);
    iconv(converter, NULL, NULL, &out, &room);
    sample.flushed = (size_t)(out - sample.text) - sample.length;
    return sample;
}

static bool decodes_to(iconv_t converter, const char *bytes, const char *text)
{
    const struct sample sample = decode_sample(converter, bytes, strlen(bytes));
    return strcmp(sample.text, text) == 0;
}

static int find_newline(iconv_t converter)
{
    static const char *const CANDIDATES[] = {"\n", "\x25", "\x15"}; /* ASCII's, and EBCDIC's two */
    for (size_t i = 0; i < LENGTH_OF(CANDIDATES); i++) {
        if (decodes_to(converter, CANDIDATES[i], "\n")) {
            return CANDIDATES[i][0];
        }
    }
    return NO_NEWLINE;
}

/* EBCDIC has LF and NL, and mainframes end lines with NL. iconv makes U+0085 of one of the two. */
static uint8_t find_next_line(iconv_t converter, int newline)
{
    if (newline != 0x25 && newline != 0x15) {
        return 0;
    }
    const char *other = newline == 0x25 ? "\x15" : "\x25";
    return decodes_to(converter, other, "\xc2\x85") ? (uint8_t)other[0] : 0;
}

/* SO and ESC, which shift between character sets, yield nothing by themselves. */
static bool may_have_shift_state(iconv_t converter)
{
    return decode_sample(converter, "\x0e", 1).length == 0 ||
           decode_sample(converter, "\x1b", 1).length == 0;
}

static bool keeps_ascii(iconv_t converter)
{
    char ascii[0x80] = "";
    for (size_t byte = 1; byte < sizeof ascii; byte++) {
        ascii[byte - 1] = (char)byte;
    }
    return decodes_to(converter, ascii, ascii);
}

static enum byte_order find_utf16_order(iconv_t converter)
{
    static const char PAIR[] = "\xf0\x9f\x98\x81"; /* U+1F601 */
    if (decodes_to(converter, "\x3d\xd8\x01\xde", PAIR)) {
        return ORDER_LITTLE;
    }
    return decodes_to(converter, "\xd8\x3d\xde\x01", PAIR) ? ORDER_BIG : ORDER_NONE;
}

static void find_fast_paths(struct encoding *encoding, iconv_t converter)
{
    encoding->utf16 = encoding->unit == 2 ? find_utf16_order(converter) : ORDER_NONE;
    if (!encoding->is_legacy) {
        encoding->split_points = SPLIT_BETWEEN_CHARACTERS;
    } else if (encoding->newline != NO_NEWLINE && !encoding->delays_output &&
               !encoding->is_base64 && !may_have_shift_state(converter)) {
        encoding->split_points = SPLIT_AFTER_NEWLINES;
        encoding->keeps_ascii = keeps_ascii(converter);
        encoding->cache = calloc(ENCODING_CACHE_SIZE, sizeof *encoding->cache);
    }
}

/* Finds the traits by experiment, since an encoding goes by many names. */
static void find_traits(struct encoding *encoding, iconv_t converter)
{
    /* Four zero bytes are one NUL in UTF-32, and two in UTF-16. */
    const size_t nuls = decode_sample(converter, "\0\0\0\0", 4).length;
    const bool is_utf8 = decodes_to(converter, UTF8_REPLACEMENT, UTF8_REPLACEMENT);
    encoding->unit = nuls == 1 || nuls == 2 ? 4 / nuls : 1;
    encoding->is_legacy = encoding->unit == 1 && !is_utf8;
    encoding->is_wide = is_utf8 || encoding->unit == 4;
    encoding->newline = encoding->is_legacy ? find_newline(converter) : NO_NEWLINE;
    encoding->next_line = find_next_line(converter, encoding->newline);
    encoding->is_base64 =
        decodes_to(converter, "+AGE-", "a") || decodes_to(converter, "&AOk-", "\xc3\xa9");
    for (int byte = 0x80; encoding->is_legacy && !encoding->delays_output && byte <= 0xff; byte++) {
        encoding->delays_output = decode_sample(converter, &(char){(char)byte}, 1).flushed > 0;
    }
}

bool encoding_find(struct encoding *encoding, const char *name, size_t length)
{
    *encoding = (struct encoding){0};
    snprintf(encoding->name, sizeof encoding->name, "%.*s",
             (int)min_size(length, ENCODING_NAME_SIZE), name);
    char *flags = strstr(encoding->name, "//"); /* as a piped `iconv -l` ends each name */
    if (flags != NULL) {
        *flags = '\0';
    }
    if (is_named(encoding->name, "", 0)) { /* to iconv, that would mean the locale's encoding */
        errno = EINVAL;
        return false;
    }
    const char *superset = superset_of(encoding->name);
    iconv_t converter;
    if (superset != NULL && open_iconv(superset, &converter)) {
        snprintf(encoding->name, sizeof encoding->name, "%s", superset);
    } else if (!open_iconv(encoding->name, &converter)) {
        return false;
    }
    find_traits(encoding, converter);
    find_fast_paths(encoding, converter);
    iconv_close(converter);
    encoding->lacks_order =
        is_among(encoding->name, "UTF16 UTF32 UCS2 UNICODE CSUNICODE ISO10646UCS2 "
                                 "OSF00010100 OSF00010101 OSF00010102");
    return true;
}

void encoding_free(struct encoding *encoding)
{
    free(encoding->cache);
}

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
enum { UTF32LE, UTF32BE, UTF16LE, UTF16BE, UTF8, BOM_COUNT };

static const struct bom {
    const char *bytes;
    size_t length;
    struct encoding encoding;
} BOMS[BOM_COUNT] = {
    [UTF32LE] = {"\xff\xfe\0\0",
                 4,
                 {"UTF-32LE", 4, NO_NEWLINE, .is_wide = true,
                  .split_points = SPLIT_BETWEEN_CHARACTERS}},
    [UTF32BE] = {"\0\0\xfe\xff",
                 4,
                 {"UTF-32BE", 4, NO_NEWLINE, .is_wide = true,
                  .split_points = SPLIT_BETWEEN_CHARACTERS}},
    [UTF16LE] = {"\xff\xfe",
                 2,
                 {"UTF-16LE", 2, NO_NEWLINE, .split_points = SPLIT_BETWEEN_CHARACTERS,
                  .utf16 = ORDER_LITTLE}},
    [UTF16BE] = {"\xfe\xff",
                 2,
                 {"UTF-16BE", 2, NO_NEWLINE, .split_points = SPLIT_BETWEEN_CHARACTERS,
                  .utf16 = ORDER_BIG}},
    [UTF8] = {"\xef\xbb\xbf", 3, {.name = "UTF-8"}},
};

const struct encoding *encoding_from_bom(const uint8_t *head, size_t length)
{
    for (const struct bom *bom = BOMS; bom < BOMS + UTF8; bom++) {
        if (length >= bom->length && memcmp(head, bom->bytes, bom->length) == 0) {
            return &bom->encoding;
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

/* The offset of the first error in `head`, or `length`. */
static size_t valid_prefix(const struct encoding *encoding, const uint8_t *head, size_t length)
{
    enum { STEP = 256 }; /* so that the output always fits */
    iconv_t converter;
    if (encoding->lacks_order || !open_iconv(encoding->name, &converter)) {
        return 0;
    }
    size_t at = 0;
    for (bool goes_on = true; goes_on && at < length;) {
        char discarded[16 * STEP];
        char *in = (char *)head + at;
        char *out = discarded;
        const size_t step = min_size(length - at, STEP);
        size_t left = step;
        const bool stopped =
            iconv(converter, &in, &left, &out, &(size_t){sizeof discarded}) == (size_t)-1;
        const bool is_incomplete = stopped && errno == EINVAL;
        /* A character that is cut off by the end of the head counts as valid. */
        at += is_incomplete && at + step == length ? step : step - left;
        goes_on = !stopped || (is_incomplete && left < step);
    }
    iconv_close(converter);
    return at;
}

const struct encoding *encoding_choose(const struct encoding *list, size_t count,
                                       const uint8_t *head, size_t length)
{
    const struct encoding *best = list;
    for (size_t i = 0, farthest = 0; count > 1 && i < count && farthest < length; i++) {
        const size_t valid = valid_prefix(&list[i], head, length);
        if (valid > farthest) {
            best = &list[i];
            farthest = valid;
        }
    }
    return best;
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

/* Whether the units are characters of the first planes, and no controls. */
static bool reads_as_utf32(const uint8_t *head, size_t units, bool big_endian)
{
    for (size_t i = 0; i < units; i++) {
        uint32_t code = 0;
        for (size_t byte = 0; byte < 4; byte++) {
            code = code << 8 | head[4 * i + (big_endian ? byte : 3 - byte)];
        }
        if (code >= 0x20000 || (code < 0xa0 && !is_ascii_text(code))) {
            return false;
        }
    }
    return units >= 2;
}

const struct encoding *encoding_guess_wide(const uint8_t *head, size_t length)
{
    length = min_size(length, SAMPLE_SIZE);
    if (length < 4 || memchr(head, 0, length) == NULL) {
        return NULL;
    }
    if (reads_as_utf16(head, length / 2, 1)) {
        return &BOMS[UTF16LE].encoding;
    }
    if (reads_as_utf16(head, length / 2, 0)) {
        return &BOMS[UTF16BE].encoding;
    }
    if (reads_as_utf32(head, length / 4, false)) {
        return &BOMS[UTF32LE].encoding;
    }
    if (reads_as_utf32(head, length / 4, true)) {
        return &BOMS[UTF32BE].encoding;
    }
    return NULL;
}
