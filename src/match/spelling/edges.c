#include "match/spelling/edges.h"

#include <wctype.h>

#include "base/ascii.h"
#include "base/utf8.h"

/* The byte at `at`, or -1 outside the text, as when `at` has wrapped around below 0. */
static int byte_at(const struct chunk *text, size_t at)
{
    return at < text->length ? text->text[at] : -1;
}

static bool has_digit(const struct chunk *text, size_t at, struct partial_digit digit)
{
    const int value = base64_digit_value(byte_at(text, at));
    return digit.mask == 0 || (value >= 0 && (value & digit.mask) == digit.bits);
}

/* Tests the partial digits on both sides of the spelling, and takes them into the match. */
static bool fit_base64(const struct spelling *spelling, const struct chunk *text,
                       struct edges *edges)
{
    if (!has_digit(text, edges->start - 1, spelling->base64.before) ||
        !has_digit(text, edges->end, spelling->base64.after)) {
        return false;
    }
    edges->start -= spelling->base64.before.mask != 0;
    edges->end += spelling->base64.after.mask != 0;
    return true;
}

/* Whether the bytes `high` and `low` look like one more unit of UTF-16, beside a pattern whose high
 * byte is `own`. The end of the text passes, and so does a line end, where a chunk may be cut. */
static bool continues_utf16(int high, int low, int own)
{
    return low < 0 || low == '\n' || high == 0 || high == own;
}

/* The bytes 00 61 00 62 00 hold "ab" in both byte orders, one byte apart. Only one counts: the one
 * whose neighbour is UTF-16 too, or else the one at an even offset. `around` covers both. */
static bool is_big_endian(const struct chunk *text, struct edges around)
{
    const int own = text->text[around.start];
    const bool fits_big =
        continues_utf16(byte_at(text, around.start - 2), byte_at(text, around.start - 1), own);
    const bool fits_little =
        continues_utf16(byte_at(text, around.end + 1), byte_at(text, around.end), own);
    return fits_big == fits_little ? (text->offset + around.start) % 2 == 0 : fits_big;
}

static bool has_right_byte_order(const struct spelling *spelling, const struct chunk *text,
                                 struct edges edges)
{
    const bool is_big = spelling->utf16.is_big_endian;
    const struct edges around = {edges.start - !is_big, edges.end + is_big};
    const bool has_both_orders = spelling->utf16.has_one_high_byte &&
                                 byte_at(text, around.start) == byte_at(text, around.end - 1);
    return !has_both_orders || is_big_endian(text, around) == is_big;
}

/* Whether the unit at `at` goes on with the word that has a unit at `inside`. Most pairs of bytes
 * are some letter in UTF-16, so only Latin-1 and letters with the word's own high byte count. */
static bool continues_word(const struct chunk *text, size_t at, size_t inside, bool is_big)
{
    const int high = byte_at(text, at + !is_big);
    const int low = byte_at(text, at + is_big);
    return low >= 0 && high >= 0 && (high == 0 || high == text->text[inside + !is_big]) &&
           (iswalnum((wint_t)(high << 8 | low)) || (high == 0 && low == '_'));
}

/* Lines are cut at the byte 0a, but a newline is 0a 00 in UTF-16LE and 00 0a in UTF-16BE. So a 00
 * may be left at the start or the end of the line. A byte-order mark may come first too. */
static bool is_whole_line(const struct chunk *text, struct edges edges, bool is_big)
{
    const size_t start = edges.start - (!is_big && byte_at(text, edges.start - 1) == 0);
    const size_t end = edges.end + (is_big && byte_at(text, edges.end) == 0);
    const int before = byte_at(text, start - 1);
    const int after = byte_at(text, end);
    const bool has_mark =
        before == (is_big ? 0xff : 0xfe) && byte_at(text, start - 2) == (is_big ? 0xfe : 0xff);
    return (before < 0 || before == '\n' || has_mark) &&
           (after < 0 || after == '\n' || after == '\r');
}

static bool fit_utf16(const struct spelling *spelling, enum extent extent, const struct chunk *text,
                      struct edges edges)
{
    const bool is_big = spelling->utf16.is_big_endian;
    if (!has_right_byte_order(spelling, text, edges)) {
        return false;
    }
    if (extent == EXTENT_WORD) {
        return !continues_word(text, edges.start - 2, edges.start, is_big) &&
               !continues_word(text, edges.end, edges.end - 2, is_big);
    }
    return extent == EXTENT_ANY || is_whole_line(text, edges, is_big);
}

static bool is_inside_character(const struct chunk *text, size_t at)
{
    return at < text->length && utf8_start(text->text, text->length, at) != at;
}

bool edges_fit(const struct spelling *spelling, struct edge_settings settings,
               const struct chunk *text, struct edges *edges)
{
    switch (spelling->form) {
    case FORM_BASE64:
        return fit_base64(spelling, text, edges);
    case FORM_UTF16:
        return fit_utf16(spelling, settings.extent, text, *edges);
    case FORM_HEX:
        return true;
    default:
        if (!indicator_fits(spelling->indicator, (kmp_bytes){text->text, text->length},
                            edges->start, &edges->end)) {
            return false;
        }
        return !settings.keeps_characters ||
               !(is_inside_character(text, edges->start) || is_inside_character(text, edges->end));
    }
}

bool edges_see_ahead(const struct spelling *spelling, struct edge_settings settings)
{
    switch (spelling->form) {
    case FORM_BASE64:
        return spelling->base64.after.mask != 0;
    case FORM_UTF16:
        return spelling->utf16.has_one_high_byte || settings.extent != EXTENT_ANY;
    default:
        return spelling->lacks_backslash;
    }
}
