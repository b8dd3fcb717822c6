/* The options that choose records and their fields. */
#include "cli/configure/configure.h"

#include <stdlib.h>

static bool is_word(kmp_bytes item, const char *word)
{
    return bytes_equal(item, (kmp_bytes){word, strlen(word)});
}

static bool add_sequence_field(struct sequence_settings *sequences, kmp_bytes item,
                               struct console *console)
{
    const unsigned field = is_word(item, "seq")    ? FASTX_SEQ
                           : is_word(item, "id")   ? FASTX_ID
                           : is_word(item, "name") ? FASTX_NAME
                                                   : 0;
    sequences->fields |= field;
    if (sequences->fields & FASTX_ID && sequences->fields & FASTX_NAME) {
        return console_error(console, "--field: id is part of name, so choose one of the two");
    }
    return field != 0 || console_error(console, "--field: '%.*s' is not one of: seq id name",
                                       (int)item.length, (const char *)item.data);
}

/* The column that the digits at `text` count to from 1, which is less than SIZE_MAX unless they are
 * a 0 or missing. */
static size_t parse_column(const char *text)
{
    const unsigned long long number = *text >= '0' && *text <= '9' ? strtoull(text, NULL, 10) : 0;
    return size_up_to(number, SIZE_MAX) - 1;
}

/* N-M, N- and -M, as cut takes them, may be names too. Anything else that is no number is one. */
static struct field parse_field(kmp_bytes item)
{
    static const char DIGITS[] = "0123456789";
    const char *text = item.data;
    const size_t before = strspn(text, DIGITS);
    if (before == item.length) {
        return (struct field){NO_BYTES, true, {parse_column(text), parse_column(text)}};
    }
    const char *second = text + before + 1;
    const size_t after = item.length - before - 1;
    const struct column_range range = {before > 0 ? parse_column(text) : 0, parse_column(second)};
    const bool is_range = text[before] == '-' && strspn(second, DIGITS) == after &&
                          item.length > 1 && range.first != SIZE_MAX && range.first <= range.last &&
                          (after == 0 || range.last != SIZE_MAX);
    return (struct field){item, is_range, is_range ? range : (struct column_range){0}};
}

static bool add_column(struct table_settings *table, kmp_bytes item, struct console *console)
{
    const struct field field = parse_field(item);
    if (field.numbers.first == SIZE_MAX) {
        return console_error(console, "--field: '%.*s' is no column; they count from 1",
                             (int)item.length, (const char *)item.data);
    }
    table->has_names |= !field.has_numbers;
    return ARRAY_APPEND(table->fields, table->field_count, table->field_capacity, field) ||
           console_out_of_memory(console);
}

static bool add_fields(struct settings *s, const char *list, struct console *console)
{
    bool fine = true;
    for (struct list_item item = {.rest = list}; fine && list_next(&item, ',');) {
        const size_t blanks = strspn(item.text, " ");
        const kmp_bytes name = {item.text + blanks, item.length - blanks};
        fine = s->selection.records == &s->sequences.base
                   ? add_sequence_field(&s->sequences, name, console)
                   : add_column(&s->table, name, console);
    }
    return fine;
}

static bool parse_delimiter(const char *text, struct delimiter *delimiter, struct console *console)
{
    if (strcmp(text, "blank") == 0) {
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

static bool configure_sequences(struct settings *s, const struct arguments *a,
                                struct console *console)
{
    struct sequence_settings *sequences = &s->sequences;
    sequences->base = (struct record_settings){.kind = &sequence_records};
    sequences->fields = sequences->fields != 0 ? sequences->fields : FASTX_SEQ;
    if (sequences->fields != FASTX_SEQ && s->selection.unit == UNIT_OCCURRENCES &&
        !given(a, OPT_TALLY)) {
        return console_error(console, "positions count in the sequence, so --field must be seq");
    }
    return sequences->fields == FASTX_SEQ || !s->pattern.both_strands ||
           console_error(console, "--both-strands needs --field=seq: a title has no strands");
}

static bool configure_table(struct settings *s, const struct arguments *a, struct console *console)
{
    struct table_settings *table = &s->table;
    const struct rewriting *rewriting = &s->selection.rewriting;
    table->base = (struct record_settings){&table_records, !given(a, OPT_ONLY_MATCHING) &&
                                                               !has_trait(a, SUMMARISES)};
    table->has_header = table->has_names || given(a, OPT_HEADER);
    table->has_delimiter = given(a, OPT_DELIMITER);
    table->is_secret = s->pattern.are_secret;
    const size_t count = rewriting->replacements != NULL ? s->patterns.count : 1;
    for (size_t i = 0; i < count && table->base.is_rewritten; i++) {
        const kmp_bytes text = replacement_for(rewriting, i);
        for (size_t at = 0; at < text.length; at++) {
            table->writes[((const uint8_t *)text.data)[at]] = true;
        }
    }
    table->quoting = given(a, OPT_QUOTING) ? &QUOTINGS[number_of(a, OPT_QUOTING, 0)] : NULL;
    return !table->has_delimiter ||
           parse_delimiter(text_of(a, OPT_DELIMITER, ""), &table->delimiter, console);
}

bool configure_records(struct settings *s, const struct arguments *a, struct console *console)
{
    if (!has_trait(a, READS_RECORDS)) {
        const enum option_id id = given(a, OPT_QUOTING) ? OPT_QUOTING : OPT_DELIMITER;
        return !given(a, id) || console_error(console, "%s needs --field", option_label(id).text);
    }
    const bool are_sequences = has_trait(a, READS_SEQUENCES);
    s->selection.records = are_sequences ? &s->sequences.base : &s->table.base;

    for (size_t i = 0; i < a->use_count; i++) {
        const struct option_use *use = &a->uses[i];
        if (use->id == OPT_FIELD && !add_fields(s, use->text, console)) {
            return false;
        }
    }
    return are_sequences ? configure_sequences(s, a, console) : configure_table(s, a, console);
}
