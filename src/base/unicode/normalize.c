/* NFC and NFD, as section 3.11 of the Unicode standard defines them. */
#include <assert.h>
#include <stdlib.h>

#include "base/unicode/tables.h"
#include "base/unicode/unicode.h"
#include "base/utf8.h"

/* A Hangul syllable is numbered by its leading consonant, its vowel and its tail. Tail 0 stands for
 * none. */
enum {
    FIRST_SYLLABLE = 0xac00,
    FIRST_LEAD = 0x1100,
    FIRST_VOWEL = 0x1161,
    NO_TAIL = 0x11a7,
    LEADS = 19,
    VOWELS = 21,
    TAILS = 28,
    SYLLABLES = LEADS * VOWELS * TAILS
};

/* U+00C0 is the first character that decomposes. This is its first byte in UTF-8. */
enum { FIRST_COMPOSED_BYTE = 0xc3 };

struct character {
    uint32_t code;
    uint8_t combining_class; /* 0 for a starter */
    size_t position;         /* keeps the sort stable */
};

/* Some decomposed text that can be normalized alone. */
struct piece {
    struct character *characters;
    size_t count;
    size_t capacity;
};

static bool is_among(uint32_t code, uint32_t first, uint32_t count)
{
    return code - first < count;
}

static int compare_with_composed(const void *key, const void *item)
{
    const struct decomposition *step = item;
    return compare_codes(*(const uint32_t *)key, step->code);
}

/* Finds one step of the decomposition of `code`, or returns false. */
static bool split(uint32_t code, struct decomposition *step)
{
    if (is_among(code, FIRST_SYLLABLE, SYLLABLES)) {
        const uint32_t tail = (code - FIRST_SYLLABLE) % TAILS;
        const uint32_t pair = (code - FIRST_SYLLABLE) / TAILS;
        step->first = tail > 0 ? code - tail : FIRST_LEAD + pair / VOWELS;
        step->second = tail > 0 ? NO_TAIL + tail : FIRST_VOWEL + pair % VOWELS;
        return true;
    }
    const struct decomposition *found =
        bsearch(&code, UNICODE_DECOMPOSITIONS, UNICODE_DECOMPOSITIONS_COUNT, sizeof *found,
                compare_with_composed);
    if (found != NULL) {
        *step = *found;
    }
    return found != NULL;
}

static int compare_with_parts(const void *key, const void *item)
{
    const struct decomposition *pair = key;
    const struct decomposition *step = &UNICODE_DECOMPOSITIONS[*(const uint16_t *)item];
    return pair->first != step->first ? compare_codes(pair->first, step->first)
                                      : compare_codes(pair->second, step->second);
}

/* The character that two compose into, or 0. */
static uint32_t combine(uint32_t first, uint32_t second)
{
    if (is_among(first, FIRST_LEAD, LEADS) && is_among(second, FIRST_VOWEL, VOWELS)) {
        return FIRST_SYLLABLE + ((first - FIRST_LEAD) * VOWELS + second - FIRST_VOWEL) * TAILS;
    }
    if (is_among(first, FIRST_SYLLABLE, SYLLABLES) && (first - FIRST_SYLLABLE) % TAILS == 0 &&
        is_among(second, NO_TAIL + 1, TAILS - 1)) {
        return first + second - NO_TAIL;
    }
    const struct decomposition pair = {.first = first, .second = second};
    const uint16_t *found = bsearch(&pair, UNICODE_COMPOSITIONS, UNICODE_COMPOSITIONS_COUNT,
                                    sizeof *found, compare_with_parts);
    return found != NULL ? UNICODE_DECOMPOSITIONS[*found].code : 0;
}

static bool add(struct piece *piece, uint32_t code)
{
    const struct character character = {
        .code = code,
        .combining_class = range_value(UNICODE_CLASSES, UNICODE_CLASSES_COUNT, code),
        .position = piece->count};
    return ARRAY_APPEND(piece->characters, piece->count, piece->capacity, character);
}

static bool add_decomposed(struct piece *piece, uint32_t code)
{
    uint32_t seconds[LONGEST_DECOMPOSITION];
    size_t count = 0;
    for (struct decomposition step; split(code, &step); code = step.first) {
        if (step.second != 0) {
            assert(count < LONGEST_DECOMPOSITION);
            seconds[count++] = step.second;
        }
    }
    bool has_room = add(piece, code);
    while (has_room && count > 0) {
        has_room = add(piece, seconds[--count]);
    }
    return has_room;
}

static int compare_marks(const void *left, const void *right)
{
    const struct character *a = left;
    const struct character *b = right;
    if (a->combining_class != b->combining_class) {
        return a->combining_class - b->combining_class;
    }
    return (a->position > b->position) - (a->position < b->position);
}

/* Sorts each run of marks by class. A run may be of any length, and an insertion sort would take
 * quadratic time. */
static void order_marks(struct piece *piece)
{
    for (size_t start = 0, end = 0; start < piece->count; start = ++end) {
        while (end < piece->count && piece->characters[end].combining_class != 0) {
            end++;
        }
        if (end - start > 1) {
            qsort(piece->characters + start, end - start, sizeof *piece->characters, compare_marks);
        }
    }
}

/* Merges each character into the last starter where it can. A mark between the two blocks that,
 * unless its class is lower. The marks are in order, so only the last kept one need be tested. */
static void compose(struct piece *piece)
{
    struct character *starter = NULL;
    size_t kept = 0;
    for (size_t i = 0; i < piece->count; i++) {
        const struct character next = piece->characters[i];
        if (starter != NULL) {
            const struct character *last = &piece->characters[kept - 1];
            const bool blocked = last != starter && last->combining_class >= next.combining_class;
            const uint32_t composed = blocked ? 0 : combine(starter->code, next.code);
            if (composed != 0) {
                starter->code = composed;
                continue;
            }
        }
        if (next.combining_class == 0) {
            starter = &piece->characters[kept];
        }
        piece->characters[kept++] = next;
    }
    piece->count = kept;
}

/* Appends the normal form of `piece` to `out`, and empties the piece. */
static bool flush(struct piece *piece, enum normal_form form, struct buffer *out)
{
    order_marks(piece);
    if (form == NORMAL_FORM_C) {
        compose(piece);
    }
    if (!buffer_reserve(out, piece->count * UTF8_MAX)) {
        return false;
    }
    for (size_t i = 0; i < piece->count; i++) {
        out->length += utf8_encode(piece->characters[i].code, out->data + out->length);
    }
    piece->count = 0;
    return true;
}

/* Whether all of `text` is below U+00C0, and so is in both forms. */
static bool is_simple(kmp_bytes text)
{
    const uint8_t *bytes = text.data;
    for (size_t at = 0; at < text.length; at++) {
        if (bytes[at] >= FIRST_COMPOSED_BYTE) {
            return false;
        }
    }
    return true;
}

bool unicode_normalize(kmp_bytes text, enum normal_form form, struct buffer *out)
{
    if (is_simple(text)) {
        return buffer_append(out, text.data, text.length);
    }
    const uint8_t *bytes = text.data;
    assert(utf8_is_valid(bytes, text.length));
    struct piece piece = {0};
    bool has_room = true;
    for (size_t at = 0; at < text.length && has_room;) {
        uint32_t code = 0;
        at += max_size(utf8_decode(bytes + at, text.length - at, &code), 1);
        /* No character below U+0300 is reordered or merges backwards, so each starts a piece. */
        if (code < FIRST_ACCENT) {
            has_room = flush(&piece, form, out);
        }
        has_room = has_room && add_decomposed(&piece, code);
    }
    has_room = has_room && flush(&piece, form, out);
    free(piece.characters);
    return has_room;
}
