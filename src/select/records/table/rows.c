/* The format of tables: where rows and cells end, and how a value is read and written. */

#include <string.h>

#include "select/records/table/table.h"

/* Most values are shorter than this, and one copy of a fixed size is quicker than a call. */
enum { SHORT_VALUE = PROJECTION_SLACK };

static inline const struct delimiter *delimiter_of(const struct layout *layout)
{
    return &((const struct table *)layout)->delimiter;
}

static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    return delimiter_has_quoting(delimiter_of(layout))
               ? quotes_guess_start(delimiter_of(layout), text, length)
               : past_newline(text, length, 0);
}

static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    if (delimiter_has_quoting(delimiter_of(layout))) {
        quotes_follow(delimiter_of(layout), parser, record, from, record.length);
    }
    return !parser->is_quoted;
}

static size_t mark(const struct layout *layout, const struct record_index *index, uint8_t byte,
                   uint64_t *map)
{
    return layout->kernels->mark_bytes(index->segment.text, index->segment.length, byte, byte, map);
}

static void merge(uint64_t *restrict map, const uint64_t *restrict more, size_t length)
{
    for (size_t i = 0; i < masks_for(length); i++) {
        map[i] |= more[i];
    }
}

static void mark_separators(const struct layout *layout, struct record_index *index)
{
    const struct delimiter *delimiter = delimiter_of(layout);
    const size_t length = index->segment.length;
    uint64_t *map = index->separators;
    mark(layout, index, delimiter->length > 0 ? delimiter->bytes[delimiter->length - 1] : ' ', map);
    if (delimiter->length == 0 && mark(layout, index, '\t', index->marks) > 0) {
        merge(map, index->marks, length);
    }
    for (size_t at = 0; delimiter->length > 1 && (at = bitmap_next(map, at, length)) < length;
         at++) {
        if (!delimiter_ends_at(delimiter, index->segment.text, at + 1)) {
            bitmap_unset(map, at);
        }
    }
    merge(map, index->newlines, length);
}

static void fail_at(struct record_index *index, size_t field, const char *error)
{
    index->error = error;
    index->error_at = field;
    index->body_end = bitmap_past_last(index->ends, 0, field);
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    const size_t length = index->segment.length;
    mark_separators(layout, index);
    memcpy(index->ends, index->newlines, masks_for(length) * sizeof *index->ends);
    const bool has_quotes =
        delimiter_has_quoting(delimiter_of(layout)) && mark(layout, index, '"', index->marks) > 0;
    const bool ends_quoted = has_quotes && quotes_apply(delimiter_of(layout), index);
    if (index->segment.is_whole && ends_quoted) {
        fail_at(index, bitmap_past_last(index->separators, 0, length),
                "a quote opens here and never closes");
    } else {
        if (index->segment.is_whole && length > 0) {
            bitmap_set(index->ends, length - 1);
        }
        index->body_end = bitmap_past_last(index->ends, 0, length);
    }
    const size_t runaway =
        has_quotes ? quotes_find_runaway(delimiter_of(layout), index) : index->body_end;
    if (runaway < index->body_end) {
        fail_at(index, runaway, "a quote opens here and never closes at the end of a field");
    }
    index->tail_end = index->body_end;
}

/* One record on its way into a projection. */
struct row {
    const struct table *table;
    const struct record_index *index;
    const uint8_t *text;
    size_t start;
    struct projection *projection;
};

static inline void copy_value(const struct row *row, size_t start, size_t end, enum coding coding)
{
    if (end - start <= SHORT_VALUE && row->index->segment.length - start >= SHORT_VALUE) {
        memcpy(projection_next(row->projection), row->text + start, SHORT_VALUE);
    } else {
        memcpy(projection_next(row->projection), row->text + start, end - start);
    }
    projection_commit(row->projection, row->start, start, end - start, coding);
}

/* For a field that begins and ends with a quote. If its first quote closes sooner, it stays as it
 * stands. */
static void add_quoted(const struct row *row, size_t start, size_t end)
{
    const uint8_t *text = row->text;
    if (!delimiter_has_quoting(&row->table->delimiter) ||
        memchr(text + start + 1, '"', end - start - 2) == NULL) {
        copy_value(row, start + 1, end - 1, CODING_QUOTED);
    } else if (quotes_find_close(text, start + 1, end) != end - 1) {
        copy_value(row, start, end, CODING_PLAIN);
    } else {
        uint8_t *out = projection_next(row->projection);
        size_t length = 0;
        for (size_t at = start + 1; at < end - 1; at += text[at] == '"' ? 2 : 1) {
            out[length++] = text[at];
        }
        projection_commit(row->projection, row->start, start + 1, length, CODING_ESCAPED);
    }
}

static inline void add_field(const struct row *row, size_t start, size_t end)
{
    const uint8_t *text = row->text;
    while (start < end && text[start] == ' ') {
        start++;
    }
    while (start < end && text[end - 1] == ' ') {
        end--;
    }
    if (end - start >= 2 && text[start] == '"' && text[end - 1] == '"') {
        add_quoted(row, start, end);
    } else {
        copy_value(row, start, end, CODING_PLAIN);
    }
}

/* Returns how many of the chosen columns the row has. */
static inline size_t add_delimited(const struct row *row, size_t at, size_t end)
{
    const struct table *table = row->table;
    const uint64_t *separators = row->index->separators;
    const size_t lead = table->delimiter.length - 1; /* bytes before the one that is marked */
    size_t taken = 0;
    for (size_t column = 0; taken < table->column_count; taken++) {
        const size_t wanted = table->columns != NULL ? table->columns[taken] : column;
        if (wanted > column) {
            at = bitmap_nth(separators, at, end, wanted - column - 1) + 1;
        }
        if (at > end) {
            break;
        }
        const size_t next = bitmap_next(separators, at, end);
        add_field(row, at, lead > 0 && next < end ? max_size(next - lead, at) : next);
        column = wanted + 1;
        at = next + 1;
    }
    return taken;
}

static size_t add_words(const struct row *row, size_t at, size_t end)
{
    const struct table *table = row->table;
    const uint64_t *blanks = row->index->separators;
    size_t taken = 0;
    for (size_t column = 0; taken < table->column_count; column++) {
        while (at < end && bitmap_has(blanks, at)) {
            at++;
        }
        if (at == end) {
            break;
        }
        const size_t start = at;
        at = bitmap_next(blanks, at, end);
        if (table->columns == NULL || table->columns[taken] == column) {
            copy_value(row, start, at, CODING_PLAIN);
            taken++;
        }
    }
    return taken;
}

static void project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    const struct table *table = (const struct table *)layout;
    const struct row row = {table, index, index->segment.text, start, projection};
    const size_t at = start == 0 ? segment_bom_length(index->segment) : start;
    end = before_line_end(row.text, at, end);
    const size_t taken =
        table->delimiter.length > 0 ? add_delimited(&row, at, end) : add_words(&row, at, end);
    if (table->columns != NULL && taken < table->column_count) {
        /* One empty value stands for all that a short row lacks. */
        projection_commit(projection, start, end, 0, CODING_PLAIN);
    }
}

/* A quote of the value's own is doubled. */
static size_t locate(kmp_bytes record, size_t raw, ptrdiff_t count)
{
    const uint8_t *text = record.data;
    for (; count > 0 && raw < record.length; count--) {
        raw += text[raw] == '"' ? 2 : 1;
    }
    for (; count < 0 && raw > 0; count++) {
        raw -= text[raw - 1] == '"' && raw > 1 ? 2 : 1;
    }
    return min_size(raw, record.length);
}

static size_t escaped_length(kmp_bytes bytes)
{
    size_t length = bytes.length;
    for (size_t at = 0; at < bytes.length; at++) {
        length += ((const uint8_t *)bytes.data)[at] == '"';
    }
    return length;
}

/* A table of one column does not show its delimiter, so its reader may assume any. */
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
    return false;
}

/* Doubles each quote, in place. If `encloses`, it adds one at each end. */
static bool quote(struct buffer *value, bool encloses)
{
    const size_t added = escaped_length(buffer_bytes(value)) - value->length + (encloses ? 2 : 0);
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

/* Whether the bytes `raw` are all that their row has. If they were gone, a reader would skip it. */
static bool is_whole_row(kmp_bytes record, struct raw_span raw)
{
    const uint8_t *text = record.data;
    take_in_spaces(record, &raw);
    return (raw.start <= utf8_bom_length(text, record.length) || text[raw.start - 1] == '\n') &&
           (raw.end == record.length || text[raw.end] == '\n' || text[raw.end] == '\r');
}

static bool encode(const struct layout *layout, struct buffer *value, enum coding coding,
                   kmp_bytes record, struct raw_span *raw)
{
    const struct delimiter *delimiter = delimiter_of(layout);
    if (delimiter->length == 0) { /* among blanks, an empty value would be no column at all */
        return value->length > 0 || buffer_append(value, "-", 1);
    }
    if (!delimiter_has_quoting(delimiter)) {
        return true;
    }
    if (coding != CODING_PLAIN) {
        return quote(value, false);
    }
    if (value->length > 0 ? !needs_quotes(value, delimiter) : !is_whole_row(record, *raw)) {
        return true;
    }
    if (delimiter->bytes[0] != ' ') {
        take_in_spaces(record, raw);
    }
    return quote(value, true);
}

const struct record_format table_format = {
    .is_verbatim = true,
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .locate = locate,
    .encode = encode,
    .escaped_length = escaped_length,
};
