#include "cli/configure/record_settings.h"

#include <errno.h>
#include <stdlib.h>

#include "base/bits.h"
#include "cli/options/implied.h"

static bool is_word(kmp_bytes item, const char *word)
{
    return bytes_equal(item, (kmp_bytes){word, strlen(word)});
}

static bool add_sequence_field(struct record_settings *records, kmp_bytes item,
                               struct console *console)
{
    const unsigned field = is_word(item, "seq")    ? FASTX_SEQ
                           : is_word(item, "id")   ? FASTX_ID
                           : is_word(item, "name") ? FASTX_NAME
                                                   : 0;
    records->fastx_fields |= field;
    if (records->fastx_fields & FASTX_ID && records->fastx_fields & FASTX_NAME) {
        return console_error(console, "--field: id is part of name, so choose one of the two");
    }
    return field != 0 || console_error(console, "--field: '%.*s' is not one of: seq id name",
                                       (int)item.length, (const char *)item.data);
}

static bool add_column(struct record_settings *records, size_t *capacity, kmp_bytes item,
                       struct console *console)
{
    struct field field = {.name = item};
    if (strspn(item.data, "0123456789") >= item.length) {
        const unsigned long long number = item.length > 0 ? strtoull(item.data, NULL, 10) : 0;
        if (number == 0) {
            return console_error(console, "--field: '%.*s' is no column; they count from 1",
                                 (int)item.length, (const char *)item.data);
        }
        field = (struct field){.column = number < SIZE_MAX ? (size_t)number - 1 : SIZE_MAX - 1};
    }
    struct field *fields =
        array_reserve(records->fields, capacity, records->field_count, sizeof field);
    if (fields == NULL) {
        return console_error(console, "%s", strerror(ENOMEM));
    }
    fields[records->field_count++] = field;
    records->fields = fields;
    records->has_names |= field.name.length > 0;
    return true;
}

static bool add_fields(struct record_settings *records, size_t *capacity, const char *list,
                       struct console *console)
{
    for (const char *next = list;; next++) {
        next += strspn(next, " ");
        const kmp_bytes item = {next, strcspn(next, ",")};
        if (records->kind == RECORDS_FASTX ? !add_sequence_field(records, item, console)
                                           : !add_column(records, capacity, item, console)) {
            return false;
        }
        next += item.length;
        if (*next == '\0') {
            return true;
        }
    }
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

static bool check_sequence_fields(struct record_settings *records,
                                  const struct arguments *arguments, struct console *console)
{
    records->fastx_fields = records->fastx_fields != 0 ? records->fastx_fields : FASTX_SEQ;
    const bool lists_positions = asks_for_occurrences(arguments) && !given(arguments, OPT_TALLY);
    if (records->fastx_fields != FASTX_SEQ && lists_positions) {
        return console_error(console, "positions count in the sequence, so --field must be seq");
    }
    if (records->fastx_fields != FASTX_SEQ && given(arguments, OPT_BOTH_STRANDS)) {
        return console_error(console, "--both-strands needs --field=seq: a title has no strands");
    }
    return true;
}

bool configure_records(struct record_settings *records, const struct arguments *arguments,
                       struct console *console)
{
    records->kind = reads_sequences(arguments) ? RECORDS_FASTX
                    : reads_records(arguments) ? RECORDS_TABLE
                                               : RECORDS_NONE;
    records->has_delimiter = given(arguments, OPT_DELIMITER);
    size_t capacity = 0;
    for (size_t i = 0; i < arguments->use_count; i++) {
        const struct option_use *use = &arguments->uses[i];
        if (use->id == OPT_FIELD && !add_fields(records, &capacity, use->text, console)) {
            return false;
        }
    }
    records->has_header = records->has_names || given(arguments, OPT_HEADER);
    if (records->has_delimiter && records->kind == RECORDS_NONE) {
        return console_error(console, "--delimiter needs --field");
    }
    if (records->kind == RECORDS_FASTX) {
        return check_sequence_fields(records, arguments, console);
    }
    return !records->has_delimiter ||
           parse_delimiter(text_of(arguments, OPT_DELIMITER, ""), &records->delimiter, console);
}

void free_record_settings(struct record_settings *records)
{
    free(records->fields);
}
