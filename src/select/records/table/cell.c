#include "select/records/table/cell.h"

#include <string.h>

#include "select/records/table/delimiter.h"
#include "select/records/table/quotes.h"

const char *cell_check(const struct record_settings *settings, const struct delimiter *delimiter)
{
    if (delimiter->length == 0 && (settings->writes_spaces || settings->writes_tabs_or_newlines)) {
        return "blanks divide its columns, so a replacement cannot hold one, or a line end";
    }
    return !delimiter_has_quoting(delimiter) && settings->writes_tabs_or_newlines
               ? "tabs divide its columns, so a replacement cannot hold one, or a line end"
               : NULL;
}

/* A table of one column does not show its delimiter, and its reader would skip an empty row. */
static bool needs_quotes(const struct buffer *value, const struct delimiter *delimiter)
{
    const bool is_one_column = delimiter->bytes[0] == '\0';
    for (size_t at = 0; at < value->length; at++) {
        const uint8_t byte = value->data[at];
        if (byte == '"' || byte == '\n' || byte == '\r' ||
            (byte == ' ' && (at == 0 || at + 1 == value->length)) ||
            delimiter_ends_at(delimiter, value->data, at + 1) ||
            (is_one_column && strchr(USUAL_DELIMITERS, byte) != NULL)) {
            return true;
        }
    }
    return is_one_column && value->length == 0;
}

/* Doubles each quote, in place. If `encloses`, it adds one at each end. */
static bool quote(struct buffer *value, bool encloses)
{
    size_t added = encloses ? 2 : 0;
    for (size_t at = 0; at < value->length; at++) {
        added += value->data[at] == '"';
    }
    if (!buffer_reserve(value, added)) {
        return false;
    }
    uint8_t *data = value->data;
    size_t from = value->length;
    value->length += added;
    for (size_t to = value->length - encloses; from > 0;) {
        const uint8_t byte = data[--from];
        data[--to] = byte;
        if (byte == '"') {
            data[--to] = byte;
        }
    }
    if (encloses) {
        data[0] = data[value->length - 1] = '"';
    }
    return true;
}

/* Most readers see a quote only as the first byte of a field, so the spaces around it must go. */
static void take_in_spaces(kmp_bytes record, struct raw_span *raw)
{
    const uint8_t *text = record.data;
    while (raw->start > 0 && text[raw->start - 1] == ' ') {
        raw->start--;
    }
    while (raw->end < record.length && text[raw->end] == ' ') {
        raw->end++;
    }
}

bool cell_encode(struct buffer *value, const struct delimiter *delimiter, enum coding coding,
                 kmp_bytes record, struct raw_span *raw)
{
    if (delimiter->length == 0) { /* among blanks, an empty value would be no column at all */
        return value->length > 0 || buffer_append(value, "-", 1);
    }
    if (!delimiter_has_quoting(delimiter)) {
        return true;
    }
    if (coding != CODING_PLAIN) {
        return quote(value, false);
    }
    if (!needs_quotes(value, delimiter)) {
        return true;
    }
    if (delimiter->bytes[0] != ' ') {
        take_in_spaces(record, raw);
    }
    return quote(value, true);
}
