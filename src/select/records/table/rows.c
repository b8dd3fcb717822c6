/* The format of tables: where rows and cells end, and how a value is read and written. */

#include <string.h>

#include "select/records/table/log.h"
#include "select/records/table/quotes.h"

/* Most values are shorter than this, and one copy of a fixed size is quicker than a call. */
enum { SHORT_VALUE = PROJECTION_SLACK };

static inline const struct dialect *dialect_of(const struct layout *layout)
{
    return &((const struct table *)layout)->dialect;
}

static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    return quotes_guess_start(dialect_of(layout), text, length);
}

static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    return quotes_follow(dialect_of(layout), parser, record, from);
}

static void mark_separators(const struct layout *layout, struct record_index *index)
{
    const struct delimiter *delimiter = &dialect_of(layout)->delimiter;
    const uint8_t *text = index->segment.text;
    const size_t length = index->segment.length;
    uint64_t *map = index->separators;
    if (delimiter->length == 0) { /* newlines need no marks, since `project` stops at them */
        layout->kernels->mark_bytes(text, length, ' ', '\t', map);
        return;
    }
    layout->kernels->mark_bytes(text, length, delimiter->bytes[delimiter->length - 1], '\n', map);
    for (size_t at = 0; delimiter->length > 1 && (at = bitmap_next(map, at, length)) < length;
         at++) {
        if (text[at] != '\n' && !delimiter_ends_at(delimiter, text, at + 1)) {
            bitmap_unset(map, at);
        }
    }
}

/* Ends the body before the record that holds the offset `field`. `error` is NULL for a doubt. */
static void fail_at(struct record_index *index, size_t field, const char *error)
{
    index->error = error;
    index->error_at = field;
    index->body_end = bitmap_past_last(index->ends, 0, field);
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    const struct table *table = (const struct table *)layout;
    const struct segment segment = index->segment;
    mark_separators(layout, index);
    memcpy(index->ends, index->newlines, masks_for(segment.length) * sizeof *index->ends);
    if (table->has_strings) {
        log_hide_strings(table, index);
    }
    const struct quote_faults faults = quotes_apply(table, index);
    if (segment.is_whole && faults.unclosed != SIZE_MAX) {
        fail_at(index, faults.unclosed, "a quote opens here and never closes");
    } else {
        if (segment.is_whole && segment.length > 0) {
            bitmap_set(index->ends, segment.length - 1);
        }
        index->body_end = bitmap_past_last(index->ends, 0, segment.length);
    }
    if (faults.runaway < index->body_end) {
        fail_at(index, faults.runaway, "a quote opens here and never closes at the end of a field");
    }
    /* Doubts are sought in whole lines, up to any error. A doubt takes the place of that error,
     * since another quoting may read the record well. */
    size_t judged = segment.length;
    if (index->error != NULL) {
        judged = index->error_at + 1;
    } else if (!segment.is_whole) {
        judged = bitmap_past_last(index->newlines, 0, segment.length);
    }
    const struct doubt doubt = table->is_log ? log_find_comment(index, judged)
                                             : quotes_find_doubt(table, index, faults, judged);
    if (doubt.kind != 0) {
        fail_at(index, doubt.at, NULL);
        index->doubt = doubt.kind;
    }
    index->tail_end = index->body_end;
    index->hint = table->watches_backslashes ? quotes_find_doubled_backslash(index) : NULL;
}

/* One record on its way into a projection. */
struct row {
    const struct table *table;
    const struct record_index *index;
    const uint8_t *text;
    size_t start;
    struct projection *projection;
};

static inline void copy_value(const struct row *row, size_t start, size_t end, unsigned coding)
{
    if (end - start <= SHORT_VALUE && row->index->segment.length - start >= SHORT_VALUE) {
        memcpy(projection_next(row->projection), row->text + start, SHORT_VALUE);
    } else {
        memcpy(projection_next(row->projection), row->text + start, end - start);
    }
    projection_commit(row->projection, row->start, start, end - start, coding);
}

/* Adds a value that may have escapes, without them. If the value has an unescaped quote inside its
 * quotes, or ends in a lone backslash, it was not written by the rules and is added as it is. */
static void add_escaped(const struct row *row, size_t start, size_t end, unsigned coding)
{
    const struct dialect *dialect = &row->table->dialect;
    const uint8_t *text = row->text;
    uint8_t *out = projection_next(row->projection);
    size_t length = 0;
    for (size_t at = start; at < end; out[length++] = text[at++]) {
        if (is_escape(dialect, coding, text, at, end)) {
            at++;
        } else if ((text[at] == quoting_mark(dialect->quoting) && coding == CODING_QUOTED) ||
                   (text[at] == '\\' && at + 1 == end && dialect->quoting.has_backslashes)) {
            copy_value(row, start, end, coding);
            return;
        }
    }
    projection_commit(row->projection, row->start, start, length,
                      length < end - start ? coding | CODING_ESCAPED : coding);
}

/* Adds the value of the field [start, end), without the spaces and the quotes around it. */
static inline void add_field(const struct row *row, size_t start, size_t end)
{
    const struct quoting quoting = row->table->dialect.quoting;
    const uint8_t quote = quoting_mark(quoting);
    const uint8_t *text = row->text;
    while (start < end && text[start] == ' ') {
        start++;
    }
    while (start < end && text[end - 1] == ' ') {
        end--;
    }
    const bool is_quoted = end - start >= 2 && text[start] == quote && text[end - 1] == quote;
    const unsigned coding = is_quoted ? CODING_QUOTED : CODING_PLAIN;
    start += is_quoted;
    end -= is_quoted;
    if (quoting.has_backslashes ||
        (is_quoted && memchr(text + start, quote, end - start) != NULL)) {
        add_escaped(row, start, end, coding);
    } else {
        copy_value(row, start, end, coding);
    }
}

/* How far the reading of a row has come: `column` is the number of its next field, and `at` is
 * where that starts. If no field is left, `at` is greater than `end`, the end of the row. */
struct field_cursor {
    size_t column;
    size_t at;
    size_t end;
};

static inline void skip_blanks(const struct row *row, struct field_cursor *cursor)
{
    while (cursor->at < cursor->end && bitmap_has(row->index->separators, cursor->at)) {
        cursor->at++;
    }
    cursor->at += cursor->at == cursor->end; /* blanks at the end of a row begin no field */
}

/* Moves on to a column. Returns false if the row lacks it. */
static inline bool seek_column(const struct row *row, struct field_cursor *cursor, size_t column)
{
    const uint64_t *separators = row->index->separators;
    if (row->table->dialect.delimiter.length == 0) {
        for (skip_blanks(row, cursor); cursor->column < column && cursor->at < cursor->end;
             cursor->column++) {
            cursor->at = bitmap_next(separators, cursor->at, cursor->end);
            skip_blanks(row, cursor);
        }
    } else if (column > cursor->column) {
        cursor->at =
            bitmap_nth(separators, cursor->at, cursor->end, column - cursor->column - 1) + 1;
        cursor->column = column;
    }
    return cursor->at <= cursor->end;
}

static inline void take_column(const struct row *row, struct field_cursor *cursor)
{
    const size_t size = row->table->dialect.delimiter.length;
    const size_t next = bitmap_next(row->index->separators, cursor->at, cursor->end);
    if (size == 0 && !row->table->has_strings) {
        copy_value(row, cursor->at, next, CODING_PLAIN);
    } else { /* only the last byte of a delimiter is marked */
        add_field(row, cursor->at,
                  size > 1 && next < cursor->end ? max_size(next + 1 - size, cursor->at) : next);
    }
    cursor->at = next + 1;
    cursor->column++;
}

/* Whether a row that ends at `end` may lack `column` only because it was misread. Short rows are
 * common, so a row is suspect only if it has a quote, which may have hidden some delimiters or been
 * cut by a line end. */
static bool may_have_lost_fields(const struct row *row, size_t column, size_t end)
{
    const kmp_bytes text = {row->text + row->start, end - row->start};
    return row->table->most_fields != SIZE_MAX && column < row->table->most_fields &&
           (bytes_hold(text, '"') || bytes_hold(text, '\''));
}

/* Whether the last value has no quotes, and a byte that divides the columns of many tables. */
static bool holds_delimiter(const struct projection *projection)
{
    if (projection->failed || projection->values[projection->count - 1].coding != CODING_PLAIN) {
        return false;
    }
    const kmp_bytes value = projection_value(projection, projection->count - 1);
    return strpbrk(value.data, USUAL_DELIMITERS) != NULL;
}

static bool project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    const struct table *table = (const struct table *)layout;
    const struct row row = {table, index, index->segment.text, start, projection};
    const size_t at = start == 0 ? segment_bom_length(index->segment) : start;
    struct field_cursor cursor = {0, at, before_line_end(row.text, at, end)};
    while (cursor.end > at && row.text[cursor.end - 1] == '\r' &&
           !table->dialect.quoting.has_backslashes) { /* CRLF that was converted once more */
        cursor.end--;
    }
    for (const struct column_range *range = table->columns;
         range < table->columns + table->range_count; range++) {
        size_t column = range->first;
        for (; column <= range->last && seek_column(&row, &cursor, column); column++) {
            take_column(&row, &cursor);
        }
        /* The row has ended before the range did. */
        if (column <= range->last) {
            if (column == range->first || range->last != SIZE_MAX) {
                /* One empty value stands for all that a short row lacks. An open range such as 3-
                 * lacks nothing once it has its first column. */
                projection_commit(projection, start, cursor.end, 0, CODING_PLAIN);
            }
            if (table->may_have_columns) {
                return !holds_delimiter(projection);
            }
            return column > range->first ? column <= table->most_fields
                                         : !may_have_lost_fields(&row, range->first, cursor.end);
        }
    }
    if (table->may_have_columns) {
        return !holds_delimiter(projection);
    }
    /* The row is a misfit if it has a field beyond `most_fields`. */
    return table->most_fields == SIZE_MAX ||
           (cursor.column <= table->most_fields && !seek_column(&row, &cursor, table->most_fields));
}

/* Escapes are not sought one by one: few patterns hold a byte that a table would escape. */
static size_t find_escape(const struct layout *layout, const struct record_index *index,
                          const bool wanted[256], size_t at)
{
    const struct dialect *dialect = dialect_of(layout);
    const bool may_be_escaped =
        wanted[quoting_mark(dialect->quoting)] ||
        (dialect->quoting.has_backslashes &&
         (wanted['\\'] || wanted['\n'] || wanted['\r'] || wanted[dialect->delimiter.bytes[0]]));
    return may_be_escaped ? at : index->body_end;
}

static struct value_piece read_piece(const struct layout *layout, unsigned coding, kmp_bytes text,
                                     size_t raw, size_t most)
{
    size_t end = raw;
    while (end < text.length && end - raw < most &&
           !is_escape(dialect_of(layout), coding, text.data, end, text.length)) {
        end++;
    }
    /* An escape is two bytes that stand for one. */
    if (end == raw && raw < text.length) {
        return (struct value_piece){{raw, raw + 2}, 1};
    }
    return (struct value_piece){{raw, end}, end - raw};
}

/* Whether a new value must be quoted. A table of one column does not show its delimiter, so there
 * the value is quoted if it has any of the usual ones. */
static bool needs_quotes(const struct buffer *value, const struct dialect *dialect)
{
    const bool is_one_column = dialect->delimiter.bytes[0] == '\0';
    for (size_t at = 0; at < value->length; at++) {
        const uint8_t byte = value->data[at];
        if (byte == dialect->quoting.quote || byte == '\n' || byte == '\r' ||
            (byte == ' ' && (at == 0 || at + 1 == value->length)) ||
            delimiter_ends_at(&dialect->delimiter, value->data, at + 1) ||
            (is_one_column && strchr(USUAL_DELIMITERS, byte) != NULL)) {
            return true;
        }
    }
    return false;
}

/* The byte that must go before the one at `at` of a new value, or 0. */
static uint8_t escape_for(const struct dialect *dialect, bool is_quoted, kmp_bytes value, size_t at)
{
    const uint8_t *text = value.data;
    const bool is_quote = text[at] == quoting_mark(dialect->quoting);
    if (!dialect->quoting.has_backslashes) {
        return is_quote && is_quoted ? text[at] : 0;
    }
    const bool is_hidden = is_quoted && dialect->quoting.quote != 0;
    const bool separates = text[at] == '\n' || text[at] == '\r' ||
                           delimiter_starts_at(&dialect->delimiter, text, at, value.length);
    return is_quote || text[at] == '\\' || (separates && !is_hidden) ? '\\' : 0;
}

/* Escapes a new value. `is_quoted` says that it will stand between quotes, and `encloses` that
 * those must be added here. Returns false if memory runs out. */
static bool escape(const struct dialect *dialect, struct buffer *value, bool is_quoted,
                   bool encloses)
{
    const size_t length = value->length;
    if (!buffer_reserve(value, 2 * length + 2)) {
        return false;
    }
    /* The new text is appended to the old, which is then dropped. */
    uint8_t *out = value->data + length;
    size_t size = 0;
    if (encloses) {
        out[size++] = dialect->quoting.quote;
    }
    for (size_t at = 0; at < length; at++) {
        /* The escape is always stored, and kept only if there is one. */
        out[size] = escape_for(dialect, is_quoted, buffer_bytes(value), at);
        size += out[size] != 0;
        out[size++] = value->data[at];
    }
    if (encloses) {
        out[size++] = dialect->quoting.quote;
    }
    value->length += size;
    buffer_drop(value, length);
    return true;
}

/* Widens `raw` over the spaces around it. Most programs see a quote only as the first byte of a
 * field, so those spaces must go when a value gains quotes. */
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

/* Whether the bytes `raw` are all that their row has. An empty value there needs quotes, since
 * other programs skip a blank line. */
static bool is_whole_row(kmp_bytes record, struct raw_span raw)
{
    const uint8_t *text = record.data;
    take_in_spaces(record, &raw);
    return (raw.start <= utf8_bom_length(text, record.length) || text[raw.start - 1] == '\n') &&
           (raw.end == record.length || text[raw.end] == '\n' || text[raw.end] == '\r');
}

static bool encode(const struct layout *layout, struct buffer *value, unsigned coding,
                   kmp_bytes record, struct raw_span *raw)
{
    const struct dialect *dialect = dialect_of(layout);
    if (dialect->delimiter.length == 0 && coding == CODING_PLAIN) {
        /* Among blanks, an empty value would be no column. */
        return value->length > 0 || buffer_append(value, "-", 1);
    }
    if (coding == CODING_QUOTED && !quoting_hides_separators(dialect->quoting) &&
        !((const struct table *)layout)->has_strings) {
        return true; /* the table has no quoting, so a doubled quote might not be undone */
    }
    const bool was_quoted = (coding & CODING_QUOTED) != 0;
    const bool encloses =
        !was_quoted && dialect->quoting.quote != 0 &&
        (value->length > 0 ? needs_quotes(value, dialect) : is_whole_row(record, *raw));
    if (encloses && dialect->delimiter.bytes[0] != ' ') {
        take_in_spaces(record, raw);
    }
    return escape(dialect, value, was_quoted || encloses, encloses);
}

static const struct hint MISFIT =
    HINT("this row has more fields than the header or a stray quote, and a match outside the "
         "chosen fields",
         "check its delimiters and quotes, or try --quoting or numbers in --field", AT_ONCE);

const struct record_format table_format = {
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .misfit_hint = &MISFIT,
    .find_escape = find_escape,
    .read_piece = read_piece,
    .encode = encode,
};
