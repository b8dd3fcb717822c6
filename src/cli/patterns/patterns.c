#include "cli/patterns/patterns.h"

#include <ctype.h>
#include <stdio.h>
#include <wctype.h>

#include "base/bits.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "cli/patterns/list.h"
#include "match/matcher.h"

/* The reading of one source. */
struct loader {
    struct patterns *patterns;
    const struct pattern_settings *settings;
    struct console *console;
    struct pattern_text *text;
    struct origin origin;
    const struct hint *hinted[2]; /* those already given for this source */
};

static bool add_pattern(const struct loader *loader, kmp_bytes pattern, kmp_bytes label)
{
    struct patterns *patterns = loader->patterns;
    if (loader->settings->keeps_labels &&
        !ARRAY_APPEND(patterns->labels, patterns->label_count, patterns->label_capacity, label)) {
        return console_out_of_memory(loader->console);
    }
    return ARRAY_APPEND(patterns->items, patterns->count, patterns->capacity, pattern) ||
           console_out_of_memory(loader->console);
}

/* Adds the `core` of a secret, which is what is left without the blanks around it. */
static bool add_secret(const struct loader *loader, kmp_bytes secret, kmp_bytes core)
{
    core = core.length == 0 || bytes_hold(core, 0) ? secret : core;
    console_hint(loader->console, hint_for_secret(core, LONGEST_RESPELLED), NULL);
    return add_pattern(loader, core, core);
}

/* How a message names a pattern: by its start, or by its number if it is a secret. */
struct pattern_name {
    char text[QUOTED_LENGTH + sizeof "''"];
};

static struct pattern_name name_pattern(const struct pattern_settings *settings, kmp_bytes pattern,
                                        size_t index)
{
    struct pattern_name name;
    if (settings->are_secret) {
        snprintf(name.text, sizeof name.text, "number %zu", index + 1);
    } else {
        snprintf(name.text, sizeof name.text, "'%.*s'",
                 (int)min_size(pattern.length, QUOTED_LENGTH), (const char *)pattern.data);
    }
    return name;
}

static kmp_bytes without_final_cr(kmp_bytes text)
{
    text.length -= text.length > 0 && ((const uint8_t *)text.data)[text.length - 1] == '\r';
    return text;
}

/* Adds a line as a pattern. If it is in a notation, its bytes go to the end of the decoded text. */
static bool add_line(const struct loader *loader, kmp_bytes line)
{
    const struct pattern_settings *settings = loader->settings;
    struct buffer *decoded = &loader->text->decoded;
    kmp_bytes pattern = line;
    if (settings->parse != NULL) {
        pattern.data = decoded->data + decoded->length;
        const char *error = settings->parse(line.data, line.length, decoded->data + decoded->length,
                                            &pattern.length);
        if (error != NULL) {
            return console_error(loader->console, "%s: bad pattern %s: %s", settings->notation_name,
                                 name_pattern(settings, line, loader->patterns->count).text, error);
        }
        decoded->length += pattern.length;
    }
    if (pattern.length == 0 && loader->patterns->empty.line == 0) {
        loader->patterns->empty = loader->origin;
    }
    if (pattern.length > 0 && settings->respells) {
        return add_secret(loader, pattern,
                          loader->origin.file != NULL ? trim_blanks(pattern)
                                                      : without_final_cr(pattern));
    }
    return add_pattern(loader, pattern, line);
}

/* Gives a hint about the current line, unless an earlier line has had it. */
static void hint_at_line(struct loader *loader, const struct hint *hint)
{
    if (hint != NULL && hint != loader->hinted[0] && hint != loader->hinted[1]) {
        char place[FILENAME_MAX];
        snprintf(place, sizeof place, "%s:%zu", loader->origin.file, loader->origin.line);
        console_hint(loader->console, hint, place);
        loader->hinted[loader->hinted[0] != NULL] = hint;
    }
}

static bool add_list_line(struct loader *loader, kmp_bytes line)
{
    const struct pattern_settings *settings = loader->settings;
    const bool is_in_file = loader->origin.file != NULL;
    const bool drops_blanks = is_in_file && settings->respells;
    line = settings->trims ? unquote_item(&loader->text->written, line) : line;
    const kmp_bytes core = drops_blanks ? trim_blanks(line) : line;
    if (core.length == 0 && (settings->trims || drops_blanks)) {
        return true;
    }
    if (is_in_file && !settings->trims) {
        hint_at_line(loader, hint_for_list_line(&settings->list_use, core, trim_item(core)));
    }
    return add_line(loader, line);
}

static kmp_bytes take_map_field(struct loader *loader, kmp_bytes field)
{
    const bool trims = loader->settings->trims;
    field = trims ? unquote_item(&loader->text->written, field) : field;
    hint_at_line(loader, hint_for_map_field(field, trims ? field : trim_item(field)));
    return field;
}

/* A spreadsheet saves an empty row as its tabs. */
static bool is_empty_row(kmp_bytes line, bool trims)
{
    size_t tabs = 0;
    while (tabs < line.length && ((const uint8_t *)line.data)[tabs] == '\t') {
        tabs++;
    }
    return tabs == line.length ||
           ((trims || !bytes_hold(line, '\t')) && trim_blanks(line).length == 0);
}

static bool add_map_line(struct loader *loader, kmp_bytes line)
{
    struct patterns *patterns = loader->patterns;
    if (is_empty_row(line, loader->settings->trims)) {
        return true;
    }
    const uint8_t *tab = memchr(line.data, '\t', line.length);
    if (tab == NULL) {
        return console_error(loader->console,
                             "%s:%zu: no tab between a pattern and its replacement",
                             loader->origin.file, loader->origin.line);
    }
    const size_t split = (size_t)(tab - (const uint8_t *)line.data);
    const kmp_bytes pattern = take_map_field(loader, (kmp_bytes){line.data, split});
    const kmp_bytes replacement =
        take_map_field(loader, (kmp_bytes){tab + 1, line.length - split - 1});
    if (!ARRAY_RESERVE(patterns->replacements, patterns->count, patterns->replacement_capacity)) {
        return console_out_of_memory(loader->console);
    }
    patterns->replacements[patterns->count] = replacement;
    return add_line(loader, pattern);
}

static bool add_lines(struct loader *loader, bool (*add)(struct loader *loader, kmp_bytes line))
{
    struct pattern_text *text = loader->text;
    if (loader->settings->parse != NULL && !buffer_reserve(&text->decoded, text->written.length)) {
        return console_out_of_memory(loader->console);
    }
    struct line_reader reader =
        lines_of(&text->written, loader->origin.file == NULL || loader->settings->reads_raw);
    for (kmp_bytes line; next_line(&reader, &line); loader->origin.line++) {
        if (!add(loader, line)) {
            return false;
        }
    }
    return true;
}

static bool load_list(struct loader *loader, bool is_map)
{
    const struct pattern_settings *settings = loader->settings;
    const struct patterns *patterns = loader->patterns;
    const char *file = loader->origin.file;
    struct buffer *text = &loader->text->written;
    if (!read_list_file(file, settings->reads_raw, KMP_MAX_BYTES, text, loader->console) ||
        (settings->mends_lists && !list_normalise(text, is_map, file, loader->console))) {
        return false;
    }
    console_hint(loader->console, hint_for_list_text(&settings->list_use, buffer_bytes(text)),
                 file);
    const size_t before = patterns->count;
    if (!add_lines(loader, is_map ? add_map_line : add_list_line)) {
        return false;
    }
    const size_t count = patterns->count - before;
    const kmp_bytes *added = count > 0 ? patterns->items + before : NULL;
    if (strcmp(file, "/dev/null") != 0 && (!is_map || count == 0)) {
        console_hint(loader->console, hint_for_list_patterns(&settings->list_use, added, count),
                     file);
    }
    return true;
}

static bool load_needle(const struct loader *loader)
{
    const char *file = loader->origin.file;
    struct buffer *decoded = &loader->text->decoded;
    if (!read_list_file(file, true, KMP_MAX_BYTES, &loader->text->written, loader->console)) {
        return false;
    }
    const kmp_bytes needle = buffer_bytes(&loader->text->written);
    if (needle.length == 0) {
        return console_error(loader->console, "%s: the needle is empty", file);
    }
    if (!loader->settings->respells) {
        return add_pattern(loader, needle, (kmp_bytes){file, strlen(file)});
    }
    if (!decode_if_wide(needle, decoded, file, loader->console)) {
        return false;
    }
    const kmp_bytes core = trim_blanks(decoded->length > 0 ? buffer_bytes(decoded) : needle);
    /* The last line end belongs to a secret of several lines, such as a key. */
    const bool is_longer = bytes_hold(core, '\n') && !bytes_equal(core, needle);
    return add_secret(loader, needle, core) && (!is_longer || add_pattern(loader, needle, needle));
}

static bool load_typed(struct loader *loader, const char *typed)
{
    if (!buffer_printf(&loader->text->written, "%s\n", typed)) {
        return console_out_of_memory(loader->console);
    }
    if (!loader->settings->are_literal) {
        console_hint(loader->console,
                     hint_for_pattern(typed, loader->settings->parse == parse_escapes), NULL);
    }
    return add_lines(loader, add_list_line);
}

bool patterns_add(struct patterns *patterns, const struct pattern_settings *settings,
                  enum pattern_source source, const char *argument, struct console *console)
{
    if (!ARRAY_RESERVE(patterns->texts, patterns->text_count, patterns->text_capacity)) {
        return console_out_of_memory(console);
    }
    struct loader loader = {patterns, settings, console, &patterns->texts[patterns->text_count++],
                            .origin = {source != SOURCE_TYPED ? argument : NULL, 1}};
    *loader.text = (struct pattern_text){0};
    return source == SOURCE_TYPED    ? load_typed(&loader, argument)
           : source == SOURCE_NEEDLE ? load_needle(&loader)
                                     : load_list(&loader, source == SOURCE_MAP);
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
                                 name_pattern(settings, patterns->items[i], i).text);
        }
    }
    return true;
}

bool patterns_finish(struct patterns *patterns, const struct pattern_settings *settings,
                     struct console *console)
{
    if (patterns->labels != NULL && !drop_repeats(patterns)) {
        return console_out_of_memory(console);
    }
    console->hints.has_one_pattern = patterns->count == 1;
    return !settings->both_strands || check_bases(patterns, settings, console);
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
