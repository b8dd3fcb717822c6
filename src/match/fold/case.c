#include "match/fold/case.h"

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
    /* Characters that the kernel cannot fold come in clusters. So after one, this many bytes are
     * folded without vectors. */
    SCALAR_RUN = 16,
};

/* Flags for a character: it is in some pattern, or it represents the class of one that is. */
enum { SEEN = 1, WANTED = 2 };

/* One character in UTF-8. */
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
    const uint32_t upper = (uint32_t)towupper((wint_t)code);
    const uint32_t lower = (uint32_t)towlower((wint_t)upper);
    if (lower == code && upper == code) {
        return code;
    }
    const bool lower_serves =
        (uint32_t)towupper((wint_t)lower) == upper && encode(lower).length <= encode(upper).length;
    const uint32_t chosen = lower_serves ? lower : upper;
    return chosen < CASED_LIMIT && encode(chosen).length <= encode(code).length ? chosen : code;
}

/* Marks the representative of each character in the patterns, and returns the highest character. A
 * stray byte marks every character. */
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
                highest = (uint32_t)max_size(code, highest);
            }
            if (size == 0) {
                memset(wanted, WANTED, CASED_LIMIT);
                return CASED_LIMIT;
            }
            at += size;
        }
    }
    return highest;
}

/* Widens the bytes from `*least` to `*least + *range`, so that they include `byte`. */
static void widen(uint8_t *least, uint8_t *range, uint8_t byte)
{
    const size_t greatest = max_size((size_t)*least + *range, byte);
    *least = (uint8_t)min_size(*least, byte);
    *range = (uint8_t)(greatest - *least);
}

/* Leaves a character to the scalar code. Characters are added in rising order, so one that is close
 * to the last widens that one's range. So does any character once all the ranges are in use. */
static void add_exception(struct fold_rules *rules, uint32_t code)
{
    const struct encoded character = encode(code);
    const size_t last = rules->exception_count > 0 ? rules->exception_count - 1 : 0;
    struct character_range *range = &rules->exceptions[last];
    const bool near =
        rules->exception_count > 0 && character.bytes[0] <= range->lead + range->lead_span + 1;
    if (!near && rules->exception_count < MAX_FOLD_EXCEPTIONS) {
        rules->exceptions[rules->exception_count++] =
            (struct character_range){.lead = character.bytes[0], .second = character.bytes[1]};
        return;
    }
    widen(&range->lead, &range->lead_span, character.bytes[0]);
    widen(&range->second, &range->second_span, character.bytes[1]);
}

/* The rule that folds just `code`, which has two bytes; with no deltas if there can be none. */
static struct fold_rule rule_for(uint32_t code)
{
    const struct encoded from = encode(code);
    const struct encoded to = encode(representative(code));
    struct fold_rule rule = {.range = {.lead = from.bytes[0], .second = from.bytes[1]}};
    if (to.length == from.length) {
        rule.lead_delta = (uint8_t)(to.bytes[0] - from.bytes[0]);
        rule.second_delta = (uint8_t)(to.bytes[1] - from.bytes[1]);
    }
    return rule;
}

/* Covers `code`, and the neighbours that fold the same way, with a rule if it can. Returns the
 * number of characters after `code` that the rule covers, or -1. */
static int add_rule(struct case_fold *fold, uint32_t code)
{
    struct fold_rule rule = rule_for(code);
    if (fold->rules.rule_count == MAX_FOLD_RULES || (rule.lead_delta | rule.second_delta) == 0) {
        return -1;
    }
    fold->replacement[code] = representative(code);
    for (uint32_t next = code + 1; next < FIRST_THREE_BYTE; next++) {
        const struct fold_rule same = rule_for(next);
        if (same.range.lead != rule.range.lead || same.lead_delta != rule.lead_delta ||
            same.second_delta != rule.second_delta) {
            break;
        }
        fold->replacement[next] = representative(next);
        rule.range.second_span++;
    }
    fold->rules.rules[fold->rules.rule_count++] = rule;
    return rule.range.second_span;
}

/* The code after `code`, skipping two large blocks that have no case. Asking the locale about every
 * character would double the time of a short search. */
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

/* `highest` is the highest character in the patterns. No class reaches across planes, so the second
 * plane is looked at only if `highest` lies in it. */
static void add_replacements(struct case_fold *fold, const uint8_t *wanted, uint32_t highest)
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
        add_exception(&fold->rules, code);
    }
}

static uint8_t locale_fold_byte(unsigned byte, bool utf8)
{
    if (utf8) {
        return (uint8_t)(byte < FIRST_TWO_BYTE ? representative(byte) : byte);
    }
    const int upper = toupper((int)byte);
    return (uint8_t)(toupper(tolower(upper)) == upper ? tolower(upper) : upper);
}

bool case_fold_init(struct case_fold *fold, const kmp_bytes *patterns, size_t count, bool utf8,
                    const struct text_kernels *kernels)
{
    *fold = (struct case_fold){.kernels = kernels, .has_ascii_case = true, .shrinkage = 1};
    for (unsigned byte = 0; byte < 256; byte++) {
        fold->bytes[byte] = locale_fold_byte(byte, utf8);
        fold->has_ascii_case &=
            fold->bytes[byte] == (byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte);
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

void case_fold_free(struct case_fold *fold)
{
    free(fold->replacement);
}

bool case_fold_is_needed(const struct case_fold *fold, const uint8_t *text, size_t length)
{
    return !fold->has_ascii_case || (fold->rules.rule_count + fold->rules.exception_count > 0 &&
                                     fold->kernels->needs_folding(&fold->rules, text, length));
}

/* The same place in a text and in its folded form. */
struct offset_pair {
    size_t text;
    size_t folded;
};

/* Folds the character at text[at.text] into out[at.folded], and returns the offsets after it. */
static struct offset_pair fold_character(const struct case_fold *fold, const uint8_t *text,
                                         size_t length, uint8_t *out, struct offset_pair at)
{
    uint32_t code = 0;
    const size_t size = utf8_decode(text + at.text, length - at.text, &code);
    if (size == 0) {
        out[at.folded] = text[at.text];
        return (struct offset_pair){at.text + 1, at.folded + 1};
    }
    if (code < CASED_LIMIT && fold->replacement[code] != 0) {
        code = fold->replacement[code];
    }
    return (struct offset_pair){at.text + size, at.folded + utf8_encode(code, out + at.folded)};
}

/* Folds whole characters until at.text reaches `limit`. */
static struct offset_pair fold_scalar(const struct case_fold *fold, const uint8_t *text,
                                      size_t length, uint8_t *out, struct offset_pair at,
                                      size_t limit, struct fold_map *map)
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
        if (map != NULL) {
            fold_map_drop(map, at.folded + lost, at.text, false);
        }
    }
    return at;
}

size_t case_fold_text(const struct case_fold *fold, const uint8_t *text, size_t length,
                      uint8_t *out, struct fold_map *map)
{
    struct offset_pair at = {0, 0};
    /* `run` is how much to fold without vectors. The kernel looks one byte back, so it cannot take
     * the first byte; and it knows only the usual case of ASCII. */
    size_t run = fold->has_ascii_case ? 1 : length;
    for (;;) {
        at = fold_scalar(fold, text, length, out, at, min_size(at.text + run, length), map);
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
        run = length - at.text <= MASK_BITS + UTF8_MAX ? length - at.text : SCALAR_RUN;
    }
}
