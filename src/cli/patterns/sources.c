#include "cli/patterns/sources.h"

#include <stdio.h>

#include "cli/patterns/feed.h"
#include "cli/patterns/list.h"
#include "cli/patterns/secrets.h"
#include "cli/patterns/values.h"

static kmp_bytes without_final_cr(kmp_bytes text)
{
    if (text.length > 0 && ((const uint8_t *)text.data)[text.length - 1] == '\r') {
        text.length--;
    }
    return text;
}

/* Adds a line as a pattern. If it is in a notation, its bytes go to the end of the decoded text. */
static bool add_line(const struct loader *loader, kmp_bytes line)
{
    const struct pattern_settings *settings = loader->settings;
    kmp_bytes pattern = line;
    if (!loader_parse(loader, &pattern)) {
        return false;
    }
    if (pattern.length == 0 && loader->patterns->empty.line == 0) {
        loader->patterns->empty = loader->origin;
    }
    if (pattern.length > 0 && settings->respells) {
        return add_secret(loader, pattern,
                          loader->origin.file != NULL ? trim_blanks(pattern)
                                                      : without_final_cr(pattern));
    }
    return loader_add(loader, pattern, line);
}

/* Gives a hint about the current line, unless an earlier line has had it. */
static void hint_at_line(struct loader *loader, const struct hint *hint)
{
    if (hint != NULL && hint != loader->hinted[0] && hint != loader->hinted[1]) {
        char place[FILENAME_MAX];
        snprintf(place, sizeof place, "%s:%zu", loader->origin.file, loader->origin.line);
        console_hint(loader->console, hint, place);
        loader->hinted[loader->hinted[0] == NULL ? 0 : 1] = hint;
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
    if (!is_secret_line(loader, core)) {
        return true;
    }
    if (is_in_file && !settings->trims && !loader->is_dotenv) {
        hint_at_line(loader, hint_for_list_line(&settings->list_use, core, trim_item(core)));
    }
    return add_line(loader, line);
}

static bool add_feed_line(struct loader *loader, kmp_bytes text)
{
    struct patterns *patterns = loader->patterns;
    struct buffer *entries = &loader->text->values;
    struct feed_line line = feed_line_start(text);
    for (;;) {
        kmp_bytes entry = {entries->data + entries->length, 0};
        const enum feed_entry next =
            feed_line_next(&line, entries->data + entries->length, &entry.length);
        if (next == FEED_END) {
            return true;
        }
        if (next == FEED_UNSOUGHT) {
            if (patterns->unsought_count == 0) {
                patterns->unsought = loader->origin;
            }
            patterns->unsought_count++;
            continue;
        }
        const bool is_first_in_file = loader->origin.file != NULL && entries->length == 0;
        entries->length += entry.length;
        if (is_first_in_file && is_column_name(entry)) {
            return true;
        }
        if (loader->origin.file != NULL && loader->hinted[0] == NULL &&
            has_indicator_in_remark(text, entry)) {
            hint_at_line(loader, &LATER_COLUMN_HINT);
        }
        if (!loader_add(loader, entry, text)) {
            return false;
        }
    }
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

static bool add_lines(struct loader *loader, bool is_map)
{
    const struct pattern_settings *settings = loader->settings;
    struct pattern_text *text = loader->text;
    /* What the lines turn into must not move, and is no longer than they are. */
    if ((settings->parse != NULL && !buffer_reserve(&text->decoded, text->written.length)) ||
        (settings->are_indicators && !buffer_reserve(&text->values, text->written.length + 1))) {
        return console_out_of_memory(loader->console);
    }
    bool (*add)(struct loader *, kmp_bytes) = add_list_line;
    if (is_map) {
        add = add_map_line;
    } else if (settings->are_indicators) {
        add = add_feed_line;
    }
    struct line_reader reader =
        lines_of(&text->written, loader->origin.file == NULL || settings->reads_raw);
    for (kmp_bytes line; next_line(&reader, &line); loader->origin.line++) {
        if (!add(loader, line)) {
            return false;
        }
    }
    return true;
}

/* The hint about a whole list, or NULL. The last `count` patterns have come from that list. */
static const struct hint *hint_for_list(const struct loader *loader, size_t count, bool is_map)
{
    const struct pattern_settings *settings = loader->settings;
    const struct patterns *patterns = loader->patterns;
    const bool is_read_by_line = !is_map && !settings->are_indicators && !loader->is_dotenv;
    if (strcmp(loader->origin.file, "/dev/null") == 0 || (count > 0 && !is_read_by_line)) {
        return NULL;
    }
    if (!settings->list_use.is_rewriting && settings->parse == NULL && count > 0 &&
        looks_like_feed(&loader->text->written)) {
        return &FEED_HINT;
    }
    const kmp_bytes *added = count > 0 ? patterns->items + patterns->count - count : NULL;
    return hint_for_list_patterns(&settings->list_use, added, count);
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
    if (settings->respells && !settings->are_indicators && !add_assigned_values(loader)) {
        return false;
    }
    const size_t before = patterns->count;
    const size_t unsought_before = patterns->unsought_count;
    if (!add_lines(loader, is_map)) {
        return false;
    }
    /* A feed with entries that cannot be sought is not empty, and has a hint of its own. */
    if (patterns->unsought_count == unsought_before) {
        console_hint(loader->console, hint_for_list(loader, patterns->count - before, is_map),
                     file);
    }
    return true;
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
    return add_lines(loader, false);
}

bool patterns_add(struct patterns *patterns, const struct pattern_settings *settings,
                  enum pattern_source source, const char *argument, struct console *console)
{
    const bool is_file = source != SOURCE_TYPED && source != SOURCE_ENVIRONMENT;
    struct loader loader = {.patterns = patterns,
                            .settings = settings,
                            .console = console,
                            .origin = {.file = is_file ? argument : NULL, .line = 1}};
    if (!loader_start_text(&loader)) {
        return false;
    }
    switch (source) {
    case SOURCE_TYPED:
        return load_typed(&loader, argument);
    case SOURCE_NEEDLE:
        return load_needles(&loader, argument);
    case SOURCE_ENVIRONMENT:
        return load_environment(&loader, argument);
    default:
        return load_list(&loader, source == SOURCE_MAP);
    }
}
