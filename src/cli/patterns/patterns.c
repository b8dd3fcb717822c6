#include "cli/patterns/patterns.h"

#include <ctype.h>
#include <stdio.h>
#include <wctype.h>

#include "base/bits.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "match/matcher.h"

struct pattern_name name_pattern(bool is_secret, kmp_bytes pattern, size_t index)
{
    struct pattern_name name;
    if (is_secret) {
        snprintf(name.text, sizeof name.text, "number %zu", index + 1);
    } else {
        snprintf(name.text, sizeof name.text, "'%.*s'",
                 (int)min_size(pattern.length, QUOTED_LENGTH), (const char *)pattern.data);
    }
    return name;
}

static uint64_t hash(uint64_t seed, kmp_bytes pattern)
{
    for (size_t i = 0; i < pattern.length; i++) {
        seed = hash_mix(seed, ((const uint8_t *)pattern.data)[i]);
    }
    return seed;
}

/* Keeps the first of each set of equal patterns, so that a tally lists it once. */
static bool drop_repeats(struct patterns *patterns)
{
    const size_t slot_count = 2 * patterns->count + 1;
    size_t *slots = calloc(slot_count, sizeof *slots); /* one more than an index, or 0 */
    if (slots == NULL) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < patterns->count; i++) {
        size_t slot = (size_t)(hash((uintptr_t)slots, patterns->items[i]) % slot_count);
        while (slots[slot] != 0 &&
               !bytes_equal(patterns->items[slots[slot] - 1], patterns->items[i])) {
            slot = (slot + 1) % slot_count;
        }
        if (slots[slot] == 0) {
            patterns->items[kept] = patterns->items[i];
            patterns->labels[kept] = patterns->labels[i];
            slots[slot] = ++kept;
        }
    }
    patterns->count = patterns->label_count = kept;
    free(slots);
    return true;
}

static bool check_bases(const struct patterns *patterns, const struct pattern_settings *settings,
                        struct console *console)
{
    for (size_t i = 0; i < patterns->count; i++) {
        if (!is_sequence_of_bases(patterns->items[i])) {
            return console_error(console, "--both-strands: %s%s is not a sequence of bases",
                                 settings->are_secret ? "pattern " : "",
                                 name_pattern(settings->are_secret, patterns->items[i], i).text);
        }
    }
    return true;
}

static void hint_at_unsought(const struct patterns *patterns, struct console *console)
{
    if (patterns->unsought_count > 0) {
        const struct origin first = patterns->unsought;
        char place[FILENAME_MAX];
        snprintf(place, sizeof place, "%zu %s %.*s:%zu", patterns->unsought_count,
                 patterns->unsought_count == 1 ? "entry, at" : "entries, the first at",
                 FILENAME_MAX / 2, first.file != NULL ? first.file : "(command line)", first.line);
        console_hint(console, &UNSOUGHT_HINT, place);
    }
}

bool patterns_finish(struct patterns *patterns, const struct pattern_settings *settings,
                     struct console *console)
{
    if (settings->drops_repeats && patterns->count > 0 && !drop_repeats(patterns)) {
        return console_out_of_memory(console);
    }
    hint_at_unsought(patterns, console);
    console->hints.has_one_pattern = patterns->count == 1;
    return !settings->both_strands || check_bases(patterns, settings, console);
}

void patterns_free(struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->text_count; i++) {
        buffer_free(&patterns->texts[i].written);
        buffer_free(&patterns->texts[i].decoded);
        buffer_free(&patterns->texts[i].values);
        buffer_free(&patterns->texts[i].name);
    }
    free(patterns->texts);
    free(patterns->items);
    free(patterns->labels);
    free(patterns->replacements);
}

bool patterns_have_capital(const struct patterns *patterns, bool utf8)
{
    for (size_t i = 0; i < patterns->count; i++) {
        const uint8_t *bytes = patterns->items[i].data;
        const size_t length = patterns->items[i].length;
        for (size_t at = 0; at < length; at++) {
            uint32_t code = 0;
            if (utf8 ? utf8_decode(bytes + at, length - at, &code) > 0 && iswupper((wint_t)code)
                     : isupper(bytes[at])) {
                return true;
            }
        }
    }
    return false;
}

bool patterns_hold(const struct patterns *patterns, uint8_t byte)
{
    for (size_t i = 0; i < patterns->count; i++) {
        if (bytes_hold(patterns->items[i], byte)) {
            return true;
        }
    }
    return false;
}

bool patterns_go_beyond_ascii(const struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++) {
        if (ascii_prefix(patterns->items[i].data, patterns->items[i].length) <
            patterns->items[i].length) {
            return true;
        }
    }
    return false;
}
