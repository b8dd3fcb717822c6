/* The options that choose records and their fields. */
#include "cli/configure/configure.h"

#include <kmpgrep/kmp.h>
#include <stdlib.h>

#include "select/records/kinds/kinds.h"

/* The index from 0 of the column whose number from 1 starts `text`. Returns SIZE_MAX if that number
 * is 0 or missing. */
static size_t parse_column(const char *text)
{
    const unsigned long long number = *text >= '0' && *text <= '9' ? strtoull(text, NULL, 10) : 0;
    return size_up_to(number, SIZE_MAX) - 1;
}

/* Reads one item of --field. "3" is only a number. A range as cut takes it, such as "2-4", "2-" or
 * "-4", may also be the name of a column. Anything else is only a name. */
static struct field parse_field(kmp_bytes item)
{
    static const char DIGITS[] = "0123456789";
    const char *text = item.data;
    const size_t before = strspn(text, DIGITS);
    if (before == item.length) {
        return (struct field){
            .text = item, .has_numbers = true, .numbers = {parse_column(text), parse_column(text)}};
    }
    const char *second = text + before + 1;
    const size_t after = item.length - before - 1;
    const struct column_range range = {before > 0 ? parse_column(text) : 0, parse_column(second)};
    const bool is_range = text[before] == '-' && strspn(second, DIGITS) == after &&
                          item.length > 1 && range.first != SIZE_MAX && range.first <= range.last &&
                          (after == 0 || range.last != SIZE_MAX);
    return (struct field){.text = item,
                          .is_name = true,
                          .has_numbers = is_range,
                          .numbers = is_range ? range : (struct column_range){0}};
}

/* Reads the items of every --field. Returns false if memory runs out. */
static bool add_fields(struct record_settings *records, const struct arguments *a)
{
    size_t capacity = 0;
    for (const struct option_use *use = a->uses; use < a->uses + a->use_count; use++) {
        struct list_item item = {.rest = use->id == OPT_FIELD ? use->text : NULL};
        while (list_next(&item, ',')) {
            const size_t blanks = strspn(item.text, " ");
            const struct field field =
                parse_field((kmp_bytes){item.text + blanks, item.length - blanks});
            records->has_names |= !field.has_numbers;
            if (!ARRAY_APPEND(records->fields, records->field_count, capacity, field)) {
                return false;
            }
        }
    }
    return true;
}

static bool parse_delimiter(const char *text, struct delimiter *delimiter, struct console *console)
{
    if (strcmp(text, "blank") == 0) { /* a delimiter of length 0 stands for runs of blanks */
        return true;
    }
    const char *character = strcmp(text, "tab") == 0 || strcmp(text, "\\t") == 0 ? "\t" : text;
    const size_t length = strlen(character);
    if (length == 0 || utf8_step((const uint8_t *)character, length) != length ||
        strchr("\"\r\n", *character) != NULL) {
        return console_error(console,
                             "--delimiter: '%s' is not tab, blank, or one character other than a "
                             "quote or a line end",
                             text);
    }
    memcpy(delimiter->bytes, character, length);
    delimiter->length = length;
    return true;
}

static void note_written_bytes(struct record_settings *records, const struct rewriting *rewriting,
                               size_t pattern_count)
{
    const size_t count = rewriting->replacements != NULL ? pattern_count : 1;
    for (size_t i = 0; i < count; i++) {
        const kmp_bytes text = replacement_for(rewriting, i);
        for (size_t at = 0; at < text.length; at++) {
            records->writes[((const uint8_t *)text.data)[at]] = true;
        }
    }
}

/* Notes which kinds of quoting would keep a pattern from matching, if they were not undone. */
static void note_sought_marks(struct record_settings *records, const struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++) {
        const kmp_bytes pattern = patterns->items[i];
        records->seeks_lone_backslash |=
            bytes_hold(pattern, '\\') &&
            kmp_memmem(pattern.data, pattern.length, "\\\\", 2) == NULL;
        records->minds_apostrophes |= bytes_hold(pattern, '\'');
    }
}

bool configure_records(struct settings *s, const struct arguments *a, struct console *console)
{
    if (!has_trait(a, READS_RECORDS)) {
        const enum option_id id = given(a, OPT_QUOTING) ? OPT_QUOTING : OPT_DELIMITER;
        return !given(a, id) || console_error(console, "%s needs --field", option_label(id).text);
    }
    const bool are_sequences = has_trait(a, READS_SEQUENCES);
    struct record_settings *records = &s->records;
    *records = (struct record_settings){
        .kind = are_sequences ? &sequence_records : &field_records,
        .has_delimiter = given(a, OPT_DELIMITER),
        .has_quoting = given(a, OPT_QUOTING),
        .quoting = (size_t)number_of(a, OPT_QUOTING, 0),
        .lists_positions = s->selection.unit == UNIT_OCCURRENCES && !given(a, OPT_TALLY),
        .seeks_both_strands = s->pattern.both_strands,
        .minds_apostrophes = given(a, OPT_LINE),
        .is_secret = s->pattern.are_secret,
        .is_rewritten = !are_sequences && !given(a, OPT_ONLY_MATCHING) && !has_trait(a, SUMMARISES),
    };
    s->selection.records = records;
    if (!add_fields(records, a)) {
        return console_out_of_memory(console);
    }
    records->has_header = records->has_names || given(a, OPT_HEADER);
    note_sought_marks(records, &s->patterns);
    if (records->is_rewritten) {
        note_written_bytes(records, &s->selection.rewriting, s->patterns.count);
    }
    char error[DETECTOR_ERROR_SIZE];
    if (!records->kind->check(records, error)) {
        return console_error(console, "%s", error);
    }
    return !records->has_delimiter ||
           parse_delimiter(text_of(a, OPT_DELIMITER, ""), &records->delimiter, console);
}
