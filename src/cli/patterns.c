#include "cli/patterns.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <wctype.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "cli/implied.h"
#include "cli/list.h"
#include "cli/notation.h"
#include "cli/slurp.h"
#include "cli/strands.h"
#include "search/diagnosis.h"

struct loader {
    struct patterns *patterns;
    const struct arguments *arguments;
    struct console *console;
    bool utf8;
};

static bool append(kmp_bytes **items, size_t *capacity, size_t count, kmp_bytes item)
{
    kmp_bytes *grown = array_reserve(*items, capacity, count, sizeof item);
    if (grown != NULL) {
        grown[count] = item;
        *items = grown;
    }
    return grown != NULL;
}

static bool add_pattern(const struct loader *loader, kmp_bytes pattern, kmp_bytes label)
{
    struct patterns *patterns = loader->patterns;
    if (!append(&patterns->items, &patterns->capacity, patterns->count, pattern) ||
        ((given(loader->arguments, OPT_TALLY) || given(loader->arguments, OPT_BED)) &&
         !append(&patterns->labels, &patterns->label_capacity, patterns->count, label))) {
        return console_say(loader->console, "%s", strerror(ENOMEM));
    }
    patterns->count++;
    return true;
}

/* Remembers where the first empty pattern came from. */
static void note_if_empty(struct patterns *patterns, const char *file, size_t line)
{
    if (patterns->empty.line == 0 && patterns->items[patterns->count - 1].length == 0) {
        patterns->empty = (struct origin){file, line};
    }
}

/* Adds a line as a pattern. If it is in a notation, its bytes go to the end of `decoded`. */
static bool add_line(const struct loader *loader, kmp_bytes line, struct buffer *decoded)
{
    const bool hex = given(loader->arguments, OPT_HEX);
    if (!hex && !given(loader->arguments, OPT_ESCAPES)) {
        return add_pattern(loader, line, line);
    }
    notation *parse = hex ? parse_hex : parse_escapes;
    kmp_bytes pattern = {decoded->data + decoded->length, 0};
    const char *error =
        parse(line.data, line.length, decoded->data + decoded->length, &pattern.length);
    if (error != NULL) {
        return console_say(loader->console, "%s: bad pattern '%.*s': %s",
                           hex ? "--hex" : "--escapes", (int)min_size(line.length, QUOTED_LENGTH),
                           (const char *)line.data, error);
    }
    decoded->length += pattern.length;
    return add_pattern(loader, pattern, line);
}

static void hint_at_line(const struct loader *loader, enum cause cause, const char *file,
                         size_t number)
{
    char place[FILENAME_MAX];
    snprintf(place, sizeof place, "%s:%zu", file, number);
    console_hint(loader->console, cause, place);
}

/* What is odd about a line of a file of patterns. */
static enum cause diagnose_line(const struct arguments *arguments, kmp_bytes line)
{
    if (line.length == 0) {
        return given(arguments, OPT_LINE) || asks_for_occurrences(arguments)
                   ? CAUSE_NONE
                   : CAUSE_LIST_BLANK_LINE;
    }
    return trim_item(line, &(bool){false}).length < line.length ? CAUSE_LIST_PADDED : CAUSE_NONE;
}

/* `line` lies in `text`, where it may be changed. */
static kmp_bytes trim_line(struct buffer *text, kmp_bytes line)
{
    bool quoted = false;
    line = trim_item(line, &quoted);
    if (quoted) {
        line.length =
            undouble_quotes(text->data + ((const uint8_t *)line.data - text->data), line.length);
    }
    return line;
}

static bool reserve_decoded(const struct loader *loader, struct pattern_text *text)
{
    const bool decodes = given(loader->arguments, OPT_HEX) || given(loader->arguments, OPT_ESCAPES);
    return !decodes || buffer_reserve(&text->decoded, text->written.length) ||
           console_say(loader->console, "%s", strerror(ENOMEM));
}

/* `file` is the name of the file that the lines come from, or NULL. */
static bool add_lines(const struct loader *loader, struct pattern_text *text, const char *file)
{
    const struct arguments *arguments = loader->arguments;
    if (!reserve_decoded(loader, text)) {
        return false;
    }
    const bool trims = given(arguments, OPT_TRIM);
    bool hinted[CAUSE_COUNT] = {[CAUSE_NONE] = true};
    struct line_reader reader = lines_of(&text->written, file == NULL || given(arguments, OPT_RAW));
    const uint8_t *line = NULL;
    size_t length = 0;
    for (size_t number = 1; next_line(&reader, &line, &length); number++) {
        kmp_bytes item = {line, length};
        const enum cause cause =
            file != NULL && !trims ? diagnose_line(arguments, item) : CAUSE_NONE;
        if (!hinted[cause]) {
            hint_at_line(loader, cause, file, number);
            hinted[cause] = true;
        }
        if (trims && (item = trim_line(&text->written, item)).length == 0) {
            continue;
        }
        if (!add_line(loader, item, &text->decoded)) {
            return false;
        }
        note_if_empty(loader->patterns, file, number);
    }
    return true;
}

/* Whether the patterns from number `first` on are several, and all hold the same separator. */
static bool has_columns(const struct patterns *patterns, size_t first)
{
    for (const char *separator = ",;\t"; *separator != '\0' && patterns->count - first > 1;
         separator++) {
        size_t i = first;
        while (i < patterns->count && patterns->items[i].length > 1 &&
               memchr(patterns->items[i].data, *separator, patterns->items[i].length - 1) != NULL) {
            i++;
        }
        if (i == patterns->count) {
            return true;
        }
    }
    return false;
}

static void hint_at_list(const struct loader *loader, const struct buffer *text, const char *file)
{
    const bool is_fasta =
        reads_sequences(loader->arguments) && text->length > 0 && text->data[0] == '>';
    const enum cause cause =
        is_fasta ? CAUSE_LIST_FASTA : diagnose_list(buffer_bytes(text), loader->utf8);
    if (cause != CAUSE_NONE) {
        console_hint(loader->console, cause, file);
    }
}

static bool add_pair(const struct loader *loader, struct pattern_text *text, kmp_bytes pattern,
                     kmp_bytes replacement)
{
    struct patterns *patterns = loader->patterns;
    if (given(loader->arguments, OPT_TRIM)) {
        pattern = trim_line(&text->written, pattern);
        replacement = trim_line(&text->written, replacement);
    }
    return append(&patterns->replacements, &patterns->replacement_capacity, patterns->count,
                  replacement)
               ? add_line(loader, pattern, &text->decoded)
               : console_say(loader->console, "%s", strerror(ENOMEM));
}

static bool add_map(const struct loader *loader, struct pattern_text *text, const char *file)
{
    hint_at_list(loader, &text->written, file);
    struct line_reader reader = lines_of(&text->written, given(loader->arguments, OPT_RAW));
    const uint8_t *line = NULL;
    size_t length = 0;
    for (size_t number = 1; next_line(&reader, &line, &length); number++) {
        const uint8_t *tab = memchr(line, '\t', length);
        if (length == 0) {
            continue;
        }
        if (tab == NULL) {
            return console_say(loader->console,
                               "%s:%zu: no tab between a pattern and its replacement", file,
                               number);
        }
        const size_t split = (size_t)(tab - line);
        if (!add_pair(loader, text, (kmp_bytes){line, split},
                      (kmp_bytes){tab + 1, length - split - 1})) {
            return false;
        }
        note_if_empty(loader->patterns, file, number);
    }
    return true;
}

static bool add_list(const struct loader *loader, struct pattern_text *text, const char *file)
{
    const size_t before = loader->patterns->count;
    hint_at_list(loader, &text->written, file);
    const bool added = add_lines(loader, text, file);
    if (loader->patterns->count == before && strcmp(file, "/dev/null") != 0) {
        console_hint(loader->console, CAUSE_LIST_EMPTY, file);
    } else if (has_columns(loader->patterns, before)) {
        console_hint(loader->console, CAUSE_LIST_COLUMNS, file);
    }
    return added;
}

static bool load(const struct loader *loader, enum option_id id, const char *value)
{
    struct pattern_text *text = &loader->patterns->texts[loader->patterns->text_count++];
    struct buffer *written = &text->written;
    if (id == OPT_REGEXP) {
        if (!buffer_append(written, value, strlen(value)) || !buffer_append(written, "\n", 1)) {
            return console_say(loader->console, "%s", strerror(ENOMEM));
        }
        return add_lines(loader, text, NULL);
    }
    const bool raw = id == OPT_NEEDLE || given(loader->arguments, OPT_RAW);
    if (!slurp_list(value, raw, KMP_MAX_BYTES, written, loader->console)) {
        return false;
    }
    if (id == OPT_NEEDLE) {
        return written->length == 0
                   ? console_say(loader->console, "%s: the needle is empty", value)
                   : add_pattern(loader, (kmp_bytes){written->data, written->length},
                                 (kmp_bytes){value, strlen(value)});
    }
    return id == OPT_MAP ? reserve_decoded(loader, text) && add_map(loader, text, value)
                         : add_list(loader, text, value);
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

static bool add_reverse_complements(struct patterns *patterns, struct console *console)
{
    struct buffer *text = &patterns->texts[patterns->text_count++].decoded;
    const size_t count = patterns->count;
    size_t total = 1;
    for (size_t i = 0; i < count; i++) {
        total += patterns->items[i].length;
    }
    bool has_room = buffer_reserve(text, total);
    for (size_t i = 0; i < count && has_room; i++) {
        const kmp_bytes bases = patterns->items[i];
        uint8_t *out = text->data + text->length;
        if (!reverse_complement(bases, out)) {
            return console_say(console, "--both-strands: '%.*s' is not a sequence of bases",
                               (int)min_size(bases.length, QUOTED_LENGTH),
                               (const char *)bases.data);
        }
        text->length += bases.length;
        has_room = append(&patterns->items, &patterns->capacity, patterns->count,
                          (kmp_bytes){out, bases.length});
        patterns->count += has_room;
    }
    return has_room || console_say(console, "%s", strerror(ENOMEM));
}

bool patterns_load(struct patterns *patterns, const struct arguments *arguments, bool utf8,
                   struct console *console)
{
    *patterns =
        (struct patterns){.texts = calloc(arguments->use_count + 1, sizeof *patterns->texts),
                          .files = arguments->operands,
                          .file_count = arguments->operand_count};
    if (patterns->texts == NULL) {
        return console_say(console, "%s", strerror(ENOMEM));
    }
    const struct loader loader = {patterns, arguments, console, utf8};
    for (size_t i = 0; i < arguments->use_count; i++) {
        const struct use *use = &arguments->uses[i];
        const bool has_patterns = use->id == OPT_REGEXP || use->id == OPT_FILE ||
                                  use->id == OPT_NEEDLE || use->id == OPT_MAP;
        if (has_patterns && !load(&loader, use->id, use->text)) {
            return false;
        }
    }
    if (patterns->text_count == 0) {
        if (arguments->operand_count == 0) {
            if (arguments->use_count > 0) {
                console_say(console, "no pattern was given; put -e before one that begins with -");
            }
            return arguments_remind(console);
        }
        patterns->file_count--;
        if (!load(&loader, OPT_REGEXP, *patterns->files++)) {
            return false;
        }
    }
    if (patterns->labels != NULL && !drop_repeats(patterns)) {
        return console_say(console, "%s", strerror(ENOMEM));
    }
    return !given(arguments, OPT_BOTH_STRANDS) || add_reverse_complements(patterns, console);
}

void patterns_free(struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->text_count; i++) {
        buffer_free(&patterns->texts[i].written);
        buffer_free(&patterns->texts[i].decoded);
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
        if (memchr(patterns->items[i].data, byte, patterns->items[i].length) != NULL) {
            return true;
        }
    }
    return false;
}
