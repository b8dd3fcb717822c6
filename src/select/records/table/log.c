#include "select/records/table/log.h"

#include <errno.h>
#include <stdlib.h>

#include "select/records/table/sample.h"

/* Layouts are kept until the input ends, and each header is compared with them all, so their number
 * is limited. Headers that choose the same columns share one. */
enum { MOST_LAYOUTS = 256 };
#define LAYOUT_LIMIT "256"

/* A comment that names the columns, as offsets in a sample. */
struct header_line {
    size_t start;
    size_t names; /* where the names start; 0 if the line is no header */
    size_t end;
    struct delimiter delimiter; /* of the names */
};

static bool has_prefix(kmp_bytes line, kmp_bytes prefix)
{
    return line.length > prefix.length && memcmp(line.data, prefix.data, prefix.length) == 0;
}

/* Reads the line at `start`, which may be no header. In Zeek's, the byte after #fields is the
 * delimiter. After #Fields: the names have blanks between them, except that Exchange writes
 * commas. */
static struct header_line read_header_line(struct segment sample, size_t start)
{
    const kmp_bytes zeek = STRING_BYTES("#fields");
    const kmp_bytes w3c = STRING_BYTES("#Fields:");
    const uint8_t *text = sample.text;
    struct header_line header = {start, .end = past_newline(text, sample.length, start)};
    const size_t end = before_line_end(text, start, header.end);
    const kmp_bytes line = {text + start, end - start};
    if (has_prefix(line, zeek) &&
        bytes_hold(STRING_BYTES(USUAL_DELIMITERS " "), text[start + zeek.length])) {
        header.names = start + zeek.length + 1;
        header.delimiter = (struct delimiter){{text[header.names - 1]}, 1};
    } else if (has_prefix(line, w3c)) {
        header.names = start + w3c.length;
        const bool has_comma = find_byte(text, ',', header.names, end) < end;
        header.delimiter = (struct delimiter){{','}, .length = has_comma ? 1 : 0};
    }
    return header;
}

/* Whether the line [start, end) is no row. A blank one counts as a comment. */
static bool is_comment(const uint8_t *text, size_t start, size_t end)
{
    return text[start] == '#' || before_line_end(text, start, end) == start;
}

/* Returns the start of the first line from `at` on that is no comment, or the end of the sample. If
 * any of the comments is a header, the last such is stored in `last`. */
static size_t read_comments(struct segment sample, size_t at, struct header_line *last)
{
    while (at < sample.length) {
        const struct header_line line = read_header_line(sample, at);
        if (!is_comment(sample.text, at, line.end)) {
            break;
        }
        if (line.names > 0) {
            *last = line;
        }
        at = line.end;
    }
    return at;
}

/* Has `rows` hold the names of a header as its cells. */
static void read_names(struct rows *rows, const struct layout_detector *detector,
                       struct segment sample, struct header_line header)
{
    const struct table table = {{&table_format, .kernels = detector->kernels},
                                .dialect.delimiter = header.delimiter};
    rows_start(
        rows, &table,
        (struct segment){sample.text + header.names, header.end - header.names, .is_whole = true});
    rows_seek(rows, 0);
}

/* The first header in the sample that has all the names, or one that is zeroed. */
static struct header_line find_named_header(const struct layout_detector *detector,
                                            struct segment sample)
{
    struct rows rows = {0};
    struct header_line found = {0};
    for (size_t at = segment_bom_length(sample); at < sample.length && found.names == 0;) {
        const struct header_line line = read_header_line(sample, at);
        if (line.names > 0) {
            read_names(&rows, detector, sample, line);
            if (header_has_names(detector->settings, &rows.cells)) {
                found = line;
            }
        }
        at = line.end;
    }
    rows_free(&rows);
    return found;
}

/* The end of a log, as tail(1) gives it, has rows above its first header. So a later header counts
 * too, if it has the names. */
bool log_has_header(const struct layout_detector *detector, struct segment sample)
{
    struct header_line header = {0};
    read_comments(sample, segment_bom_length(sample), &header);
    return header.names > 0 || find_named_header(detector, sample).names > 0;
}

/* CloudFront has blanks between its names and tabs between its values, so a row must show which. */
static struct table choose_dialect(const struct layout_detector *detector,
                                   struct header_line header, kmp_bytes first_row)
{
    const struct record_settings *settings = detector->settings;
    struct table table = {{&table_format, .kernels = detector->kernels},
                          .dialect.delimiter = header.delimiter,
                          .is_log = true};
    if (settings->has_delimiter) {
        table.dialect.delimiter = settings->delimiter;
    } else if (header.delimiter.length == 0 && bytes_hold(first_row, '\t')) {
        table.dialect.delimiter = (struct delimiter){"\t", 1};
    }
    const struct delimiter *delimiter = &table.dialect.delimiter;
    if (settings->has_quoting && delimiter->length > 0) {
        table.dialect.quoting = QUOTINGS[settings->quoting];
    }
    table.has_strings =
        !settings->has_quoting && (delimiter->length == 0 || delimiter->bytes[0] != '\t');
    return table;
}

static bool have_same_columns(const struct table *a, const struct table *b)
{
    const struct delimiter *first = &a->dialect.delimiter;
    const struct delimiter *second = &b->dialect.delimiter;
    return bytes_equal((kmp_bytes){first->bytes, first->length},
                       (kmp_bytes){second->bytes, second->length}) &&
           a->most_fields == b->most_fields && a->range_count == b->range_count &&
           memcmp(a->columns, b->columns, a->range_count * sizeof *a->columns) == 0;
}

/* Puts a new table in use. If an earlier one will do as well, the new one is freed. */
static enum detection accept_or_reuse(struct layout_detector *detector, struct table *table)
{
    size_t count = 0;
    for (struct layout *known = detector->all_layouts; known != NULL; known = known->earlier) {
        if (have_same_columns((const struct table *)known, table)) {
            free(table);
            detector->layout = known;
            return DETECTION_READY;
        }
        count++;
    }
    if (count == MOST_LAYOUTS) {
        free(table);
        return detector_fail(detector, "its headers place the fields in more ways than the limit "
                                       "of " LAYOUT_LIMIT);
    }
    return detector_accept(detector, &table->base);
}

/* Makes the layout of the rows below a header, which has these names. */
static enum detection choose_columns(struct layout_detector *detector, struct table dialect,
                                     const struct projection *names)
{
    static const struct hint SOME_LACK_NAME =
        FILES_HINT("a header in the log lacks a name of --field",
                   "the rows below that header were searched without the column");
    const struct record_settings *settings = detector->settings;
    const char *refusal = dialect_check_replacements(settings, &dialect.dialect);
    const size_t most_ranges = settings->field_count + 2 * names->count;
    if (refusal != NULL) {
        return detector_fail(detector, refusal);
    }
    struct table *table =
        names->failed ? NULL : malloc(sizeof *table + most_ranges * sizeof *table->columns);
    if (table == NULL) {
        return detector_fail(detector, strerror(ENOMEM));
    }
    struct column_range *columns = (struct column_range *)(table + 1);
    *table = dialect;
    table->columns = columns;
    table->range_count = header_choose_columns(settings, names, 0, columns);
    table->most_fields = names->count;
    if (settings->writes['#'] && table->range_count > 0 && columns[0].first == 0) {
        free(table);
        return detector_fail(detector, "a row that begins with # is a comment, so a replacement "
                                       "in the first column cannot hold one");
    }
    if (!header_has_names(settings, names)) {
        detector->hint = &SOME_LACK_NAME;
    }
    return accept_or_reuse(detector, table);
}

/* Makes the layout that a header calls for. `row` is the offset of the first row below the header,
 * or the end of the sample. If blanks divide the names, choose_dialect needs that row. */
static enum detection take_header(struct layout_detector *detector, struct segment sample,
                                  struct header_line header, size_t row)
{
    if (row == sample.length && !sample.is_whole && header.delimiter.length == 0) {
        return DETECTION_NEEDS_MORE;
    }
    const kmp_bytes first_row = {sample.text + row,
                                 past_newline(sample.text, sample.length, row) - row};
    struct rows rows = {0};
    read_names(&rows, detector, sample, header);
    detector->header_start = header.start;
    detector->header_end = header.end;
    const bool is_first = detector->layout == NULL;
    const enum detection detection =
        is_first && !rows.cells.failed && find_named_header(detector, sample).names == 0
            ? header_report_missing(detector, &rows.cells)
            : choose_columns(detector, choose_dialect(detector, header, first_row), &rows.cells);
    rows_free(&rows);
    return detection;
}

enum detection log_detect(struct layout_detector *detector, struct segment sample)
{
    struct header_line header = {0};
    size_t row = read_comments(sample, segment_bom_length(sample), &header);
    if (header.names > 0) {
        return take_header(detector, sample, header, row);
    }
    if (detector->layout != NULL) { /* comments without a header leave the layout as it is */
        detector->header_start = detector->header_end = row;
        return DETECTION_READY;
    }
    /* The input starts with rows, so all that precedes its first header with the names is
     * skipped. */
    row = read_comments(sample, find_named_header(detector, sample).start, &header);
    detector->hint = &LATE_HEADER_HINT;
    return take_header(detector, sample, header, row);
}

struct doubt log_find_comment(const struct record_index *index, size_t end)
{
    for (size_t at = 0, next = 0; at < end; at = next) {
        next = min_size(bitmap_next(index->ends, at, end) + 1, end);
        if (is_comment(index->segment.text, at, next)) {
            return (struct doubt){DOUBT_COMMENT, at};
        }
    }
    return (struct doubt){0, end};
}

static bool is_field_start(const struct record_index *index, size_t at)
{
    return at == 0 || bitmap_has(index->separators, at - 1) || index->segment.text[at - 1] == '\n';
}

static bool is_field_end(const struct record_index *index, size_t at)
{
    const struct segment segment = index->segment;
    return at == segment.length || bitmap_has(index->separators, at) || segment.text[at] == '\n' ||
           segment.text[at] == '\r';
}

/* The first quote in [at, end) that is not doubled, or `end`. `marks` has the quotes. */
static size_t find_single_quote(const struct record_index *index, size_t at, size_t end)
{
    at = bitmap_next(index->marks, at, end);
    while (at + 1 < end && index->segment.text[at + 1] == '"') {
        at = bitmap_next(index->marks, at + 2, end);
    }
    return at;
}

void log_hide_strings(const struct table *table, struct record_index *index)
{
    const size_t length = index->segment.length;
    table->base.kernels->mark_bytes(index->segment.text, length, '"', '"', index->marks);
    size_t line_end = 0;
    for (size_t at = 0; (at = bitmap_next(index->marks, at, length)) < length;) {
        if (!is_field_start(index, at)) {
            at++;
            continue;
        }
        line_end = at < line_end ? line_end : bitmap_next(index->newlines, at, length);
        const size_t close = find_single_quote(index, at + 1, line_end);
        if (close < line_end && is_field_end(index, close + 1)) {
            while ((at = bitmap_next(index->separators, at, close)) < close) {
                bitmap_unset(index->separators, at);
            }
            at = close + 1;
        } else {
            at = close;
        }
    }
}
