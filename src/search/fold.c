#include "search/fold.h"

#include <ctype.h>
#include <stdlib.h>
#include <wctype.h>

#include "base/bits.h"
#include "base/utf8.h"

enum {
    FIRST_TWO_BYTE = 0x80,
    FIRST_THREE_BYTE = 0x800,
    FIRST_FOUR_BYTE = 0x10000,
    CASED_LIMIT = 0x20000, /* Unicode has no case above its first two planes */
    SCALAR_RUN = 16,       /* traps come in clusters, so this much follows each without vectors */
};

/* Flags for a character. */
enum { SEEN = 1, WANTED = 2 };

struct encoded {
    uint8_t bytes[UTF8_MAX];
    size_t length;
};

static struct encoded encode(uint32_t code)
{
    struct encoded encoded = {{0}, 0};
    encoded.length = utf8_encode(code, encoded.bytes);
    return encoded;
}

/* The member of its class that `code` folds to: lower case, which most text is, unless longer. */
static uint32_t representative(uint32_t code)
{
    const wint_t upper = towupper(code);
    const wint_t lower = towlower(upper);
    if (lower == code && upper == code) {
        return code;
    }
    const bool lower_serves =
        towupper(lower) == upper && encode(lower).length <= encode(upper).length;
    const uint32_t chosen = lower_serves ? lower : upper;
    return chosen < CASED_LIMIT && encode(chosen).length <= encode(code).length ? chosen : code;
}

/* Marks the representative of each character in the patterns, and returns the highest of them. */
static uint32_t mark_wanted(uint8_t *wanted, const kmp_bytes *patterns, size_t count)
{
    uint32_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *text = patterns[i].data;
        for (size_t at = 0; at < patterns[i].length;) {
            uint32_t code = 0;
            const size_t size = utf8_decode(text + at, patterns[i].length - at, &code);
            if (size > 0 && code < CASED_LIMIT && !(wanted[code] & SEEN)) {
                wanted[code] |= SEEN;
                wanted[representative(code)] |= WANTED;
                highest = code > highest ? code : highest;
            }
            at += max_size(size, 1);
        }
    }
    return highest;
}

static void widen(uint8_t *least, uint8_t *range, uint8_t byte)
{
    const size_t greatest = max_size((size_t)*least + *range, byte);
    *least = (uint8_t)min_size(*least, byte);
    *range = (uint8_t)(greatest - *least);
}

/* Leaves a character to the scalar code. They come in order, and neighbours share a trap. */
static void add_trap(struct fold_rules *rules, uint32_t code)
{
    const struct encoded character = encode(code);
    struct character_box *box = &rules->traps[rules->trap_count - (rules->trap_count > 0)];
    const bool near =
        rules->trap_count > 0 && character.bytes[0] <= box->lead + box->lead_range + 1;
    if (!near && rules->trap_count < MAX_FOLD_TRAPS) {
        rules->traps[rules->trap_count++] =
            (struct character_box){.lead = character.bytes[0], .second = character.bytes[1]};
        return;
    }
    widen(&box->lead, &box->lead_range, character.bytes[0]);
    widen(&box->second, &box->second_range, character.bytes[1]);
}

/* The rule that folds just `code`, which has two bytes; with no deltas if there can be none. */
static struct fold_rule rule_for(uint32_t code)
{
    const struct encoded from = encode(code);
    const struct encoded to = encode(representative(code));
    struct fold_rule rule = {.box = {.lead = from.bytes[0], .second = from.bytes[1]}};
    if (to.length == from.length) {
        rule.lead_delta = (uint8_t)(to.bytes[0] - from.bytes[0]);
        rule.second_delta = (uint8_t)(to.bytes[1] - from.bytes[1]);
    }
    return rule;
}

/* Covers `code`, and the neighbours that fold the same way, with a rule if it can. Returns the
 * number of characters after `code` that the rule covers, or -1. */
static int add_rule(struct fold *fold, uint32_t code)
{
    struct fold_rule rule = rule_for(code);
    if (fold->rules.rule_count == MAX_FOLD_RULES || (rule.lead_delta | rule.second_delta) == 0) {
        return -1;
    }
    fold->replacement[code] = representative(code);
    for (uint32_t next = code + 1; next < FIRST_THREE_BYTE; next++) {
        const struct fold_rule same = rule_for(next);
        if (same.box.lead != rule.box.lead || same.lead_delta != rule.lead_delta ||
            same.second_delta != rule.second_delta) {
            break;
        }
        fold->replacement[next] = representative(next);
        rule.box.second_range++;
    }
    fold->rules.rules[fold->rules.rule_count++] = rule;
    return rule.box.second_range;
}

/* Asking the locale about every character would double the time of a short search. */
static uint32_t next_that_may_have_case(uint32_t code)
{
    switch (++code) {
    case 0x2e00: /* CJK and Yi */
        return 0xa640;
    case 0xac00: /* Hangul, surrogates and private use */
        return 0xfb00;
    default:
        return code;
    }
}

/* `highest` is the highest character in the patterns: no class reaches across planes. */
static void add_replacements(struct fold *fold, const uint8_t *wanted, uint32_t highest)
{
    const uint32_t limit = highest < FIRST_FOUR_BYTE ? FIRST_FOUR_BYTE : CASED_LIMIT;
    for (uint32_t code = FIRST_TWO_BYTE; code < limit; code = next_that_may_have_case(code)) {
        const uint32_t to = representative(code);
        if (to == code || !(wanted[to] & WANTED)) {
            continue;
        }
        const int covered = code < FIRST_THREE_BYTE ? add_rule(fold, code) : -1;
        if (covered >= 0) {
            code += (uint32_t)covered;
            continue;
        }
        const size_t length = encode(to).length;
        fold->replacement[code] = to;
        fold->shrinkage = max_size(fold->shrinkage, (encode(code).length + length - 1) / length);
        add_trap(&fold->rules, code);
    }
}

static uint8_t fold_byte(unsigned byte, bool utf8)
{
    if (utf8) {
        return (uint8_t)(byte < FIRST_TWO_BYTE ? representative(byte) : byte);
    }
    const int upper = toupper((int)byte);
    return (uint8_t)(toupper(tolower(upper)) == upper ? tolower(upper) : upper);
}

bool fold_init(struct fold *fold, const kmp_bytes *patterns, size_t count, bool utf8,
               const struct text_kernels *kernels)
{
    *fold = (struct fold){.kernels = kernels, .vectorised = true, .shrinkage = 1};
    for (unsigned byte = 0; byte < 256; byte++) {
        fold->bytes[byte] = fold_byte(byte, utf8);
        fold->vectorised &= fold->bytes[byte] == (byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte);
    }
    if (!utf8) {
        return true;
    }
    uint8_t *wanted = calloc(CASED_LIMIT, 1);
    fold->replacement = calloc(CASED_LIMIT, sizeof *fold->replacement);
    const bool allocated = wanted != NULL && fold->replacement != NULL;
    if (allocated) {
        add_replacements(fold, wanted, mark_wanted(wanted, patterns, count));
    }
    free(wanted);
    return allocated;
}

void fold_free(struct fold *fold)
{
    free(fold->replacement);
}

/* Folds the character at text[at.text] into out[at.folded], and returns the offsets after it. */
static struct shift fold_character(const struct fold *fold, const uint8_t *text, size_t length,
                                   uint8_t *out, struct shift at)
{
    uint32_t code = 0;
    const size_t size = utf8_decode(text + at.text, length - at.text, &code);
    if (size == 0) {
        out[at.folded] = text[at.text];
        return (struct shift){at.text + 1, at.folded + 1};
    }
    if (code < CASED_LIMIT && fold->replacement[code] != 0) {
        code = fold->replacement[code];
    }
    return (struct shift){at.text + size, at.folded + utf8_encode(code, out + at.folded)};
}

/* Folds whole characters until at.text reaches `limit`. */
static struct shift fold_scalar(const struct fold *fold, const uint8_t *text, size_t length,
                                uint8_t *out, struct shift at, size_t limit, struct shifts *shifts)
{
    while (at.text < limit) {
        const uint8_t byte = text[at.text];
        if (byte < FIRST_TWO_BYTE || fold->replacement == NULL) {
            out[at.folded++] = fold->bytes[byte];
            at.text++;
            continue;
        }
        const size_t lost = at.text - at.folded;
        at = fold_character(fold, text, length, out, at);
        if (at.text - at.folded != lost && shifts != NULL) {
            shifts->items[shifts->count++] = at;
        }
    }
    return at;
}

size_t fold_text(const struct fold *fold, const uint8_t *text, size_t length, uint8_t *out,
                 struct shifts *shifts)
{
    struct shift at = {0, 0};
    size_t run = fold->vectorised ? 1 : length; /* the kernel looks one byte back */
    for (;;) {
        at = fold_scalar(fold, text, length, out, at, min_size(at.text + run, length), shifts);
        if (at.text == length) {
            return at.folded;
        }
        size_t done =
            fold->kernels->fold(&fold->rules, text + at.text, length - at.text, out + at.folded);
        if (fold->replacement != NULL) {
            done = utf8_start(text + at.text, length - at.text, done);
        }
        at.text += done;
        at.folded += done;
        run = length - at.text <= WORD_BITS + UTF8_MAX ? length - at.text : SCALAR_RUN;
    }
}

/* How many shifts lie at or before `offset`, in the text or in its folded form. */
static size_t shifts_passed(const struct shifts *shifts, size_t offset, bool in_text)
{
    size_t low = 0;
    size_t high = shifts->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((in_text ? shifts->items[middle].text : shifts->items[middle].folded) <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static size_t bytes_lost(const struct shifts *shifts, size_t passed)
{
    return passed > 0 ? shifts->items[passed - 1].text - shifts->items[passed - 1].folded : 0;
}

size_t shifts_to_text(const struct shifts *shifts, size_t folded)
{
    return folded + bytes_lost(shifts, shifts_passed(shifts, folded, false));
}

size_t shifts_to_folded(const struct shifts *shifts, size_t text)
{
    const size_t passed = shifts_passed(shifts, text, true);
    const size_t folded = text - bytes_lost(shifts, passed);
    return passed < shifts->count ? min_size(folded, shifts->items[passed].folded - 1) : folded;
}
