/* Working out the layout of a table from a sample. */
#include <errno.h>
#include <stdlib.h>

#include "select/records/table/sample.h"

/* One try at a sample. */
struct attempt {
    struct layout_detector *detector;
    const struct table_settings *settings;
    struct table table;
    struct rows rows;
};

/* Excel's first line, sep=C, which may be in quotes. Returns its length, or 0 if there is none. */
static size_t read_sep_line(struct segment sample, struct delimiter *delimiter)
{
    static const char KEY[] = "sep=";
    const uint8_t *text = sample.text;
    const size_t next = past_newline(text, sample.length, 0);
    size_t at = segment_bom_length(sample);
    size_t end = before_line_end(text, at, next);
    if (end - at > 2 && text[at] == '"' && text[end - 1] == '"') {
        at++;
        end--;
    }
    if (end - at <= strlen(KEY) || memcmp(text + at, KEY, strlen(KEY)) != 0) {
        return 0;
    }
    at += strlen(KEY);
    if (utf8_step(text + at, end - at) != end - at || text[at] == '"') {
        return 0;
    }
    delimiter->length = end - at;
    memcpy(delimiter->bytes, text + at, end - at);
    return next;
}

/* Where no line has a real delimiter, a byte that no value has stands in for one. */
static const struct delimiter ONE_COLUMN = {{'\0'}, 1};

/* Looks among so many rows for one with all the names and with `least` cells, and stays on it. */
static bool find_header(struct attempt *attempt, struct segment sample, size_t most_rows,
                        size_t least)
{
    struct rows *rows = &attempt->rows;
    rows_start(rows, &attempt->table, sample);
    for (size_t i = 0; i < most_rows && rows_next(rows); i++) {
        if (rows->cells.count >= least && header_has_names(attempt->settings, &rows->cells)) {
            return true;
        }
    }
    return false;
}

/* The names themselves show the delimiter, where the likeliest does not give them. Some delimiters
 * would find them among the words of any row, and so are given only the first. */
static bool find_header_and_delimiter(struct attempt *attempt, struct segment sample)
{
    const struct delimiter likeliest = attempt->table.delimiter;
    const struct {
        struct delimiter delimiter;
        size_t most_rows;
        size_t least_cells;
    } trials[] = {
        {likeliest, likeliest.length > 0 ? SAMPLE_RECORDS : 0, 2},
        {{"\t", 1}, SAMPLE_RECORDS, 2},
        {{",", 1}, SAMPLE_RECORDS, 2},
        {{";", 1}, SAMPLE_RECORDS, 2},
        {{"|", 1}, SAMPLE_RECORDS, 2},
        {ONE_COLUMN, 1, 1},
        {{"", 0}, likeliest.length > 0 ? 1 : SAMPLE_RECORDS, 2},
        {{" ", 1}, 1, 2},
        {ONE_COLUMN, SAMPLE_RECORDS, 1},
    };
    for (size_t i = 0; i < LENGTH_OF(trials); i++) {
        attempt->table.delimiter = trials[i].delimiter;
        if (find_header(attempt, sample, trials[i].most_rows, trials[i].least_cells)) {
            return true;
        }
    }
    attempt->table.delimiter = likeliest;
    return false;
}

/* Counts the first rows, and stays on the likeliest header: the first that is nearly as wide as
 * any. */
static size_t count_rows(struct attempt *attempt, struct segment sample)
{
    struct rows *rows = &attempt->rows;
    rows_start(rows, &attempt->table, sample);
    size_t count = 0;
    size_t likeliest = 0;
    for (size_t width = 0; count < SAMPLE_RECORDS && rows_next(rows); count++) {
        if (rows->cells.count > width + (width > 1)) {
            width = rows->cells.count;
            likeliest = rows->start;
        }
    }
    rows_seek(rows, likeliest);
    return count;
}

/* NULL if a table with this delimiter can hold what the settings would write, or else the reason.
 */
static const char *check_replacements(const struct table_settings *settings,
                                      const struct delimiter *delimiter)
{
    if (delimiter->length == 0 && (settings->writes_spaces || settings->writes_tabs_or_newlines)) {
        return "blanks divide its columns, so a replacement cannot hold one, or a line end";
    }
    return !delimiter_has_quoting(delimiter) && settings->writes_tabs_or_newlines
               ? "tabs divide its columns, so a replacement cannot hold one, or a line end"
               : NULL;
}

/* Makes the layout. The current row is the header, if there are rows. */
static enum detection choose_columns(struct attempt *attempt, bool has_rows)
{
    const struct table_settings *settings = attempt->settings;
    const struct projection *cells = &attempt->rows.cells;
    attempt->table.shape = has_rows ? rows_shape(&attempt->rows) : (struct table_shape){0};
    struct table *table =
        malloc(sizeof *table + (settings->field_count + 2 * cells->count) * sizeof(size_t));
    attempt->detector->layout = (struct layout *)table;
    if (table == NULL || cells->failed) {
        return detector_fail(attempt->detector, strerror(ENOMEM));
    }
    size_t *columns = (size_t *)(table + 1);
    *table = attempt->table;
    table->columns = columns;
    table->column_count =
        header_choose_columns(settings, cells, table->shape.has_row_names, columns);
    const char *refusal = check_replacements(settings, &table->delimiter);
    return refusal != NULL ? detector_fail(attempt->detector, refusal) : DETECTION_READY;
}

/* For a sample that has no rows, or none with the names. One that starts with a broken row is left
 * to the search, which reports that. */
static enum detection do_without_header(struct attempt *attempt, struct segment sample)
{
    const struct rows *rows = &attempt->rows;
    const size_t count = count_rows(attempt, sample);
    if (rows->cells.failed) {
        return detector_fail(attempt->detector, strerror(ENOMEM));
    }
    if (count < SAMPLE_RECORDS && !sample.is_whole && rows->index.error == NULL) {
        return DETECTION_NEEDS_MORE;
    }
    if (count == 0) {
        return choose_columns(attempt, false);
    }
    header_explain(attempt->settings, &rows->cells, attempt->detector->error, DETECTOR_ERROR_SIZE);
    return DETECTION_FAILED;
}

/* `sample` leaves out any sep= line. */
static enum detection read_table(struct attempt *attempt, struct segment sample, bool has_delimiter)
{
    const struct table_settings *settings = attempt->settings;
    const enum sniff_status sniffed =
        has_delimiter ? SNIFFED_CLEARLY
                      : sniff_delimiter(&attempt->table, sample, &attempt->rows.index);
    if (sniffed == SNIFFED_NO_MEMORY) {
        return detector_fail(attempt->detector, strerror(ENOMEM));
    }
    if (sniffed == SNIFFED_UNCLEARLY && !settings->has_names) {
        return detector_fail(attempt->detector,
                             "the delimiter is unclear; name it with --delimiter");
    }
    if (settings->has_names && !has_delimiter ? !find_header_and_delimiter(attempt, sample)
                                              : !find_header(attempt, sample, SAMPLE_RECORDS, 1)) {
        return do_without_header(attempt, sample);
    }
    if (settings->has_header) {
        attempt->detector->header_start += attempt->rows.start;
        attempt->detector->header_end += attempt->rows.end;
    }
    return choose_columns(attempt, true);
}

static enum detection detect(struct layout_detector *detector, struct segment sample)
{
    const struct table_settings *settings = (const struct table_settings *)detector->settings;
    struct attempt attempt = {detector, settings,
                              .table.base = {&table_format, detector->kernels, false}};
    const size_t skipped = read_sep_line(sample, &attempt.table.delimiter);
    if (settings->has_delimiter) {
        attempt.table.delimiter = settings->delimiter;
    }
    detector->header_start = detector->header_end = skipped;
    const struct segment rest = {sample.text + skipped, sample.length - skipped, skipped == 0,
                                 .is_whole = sample.is_whole};
    const enum detection detection =
        read_table(&attempt, rest, settings->has_delimiter || skipped > 0);
    rows_free(&attempt.rows);
    return detection;
}

const struct record_kind table_records = {.sample_lines = SAMPLE_RECORDS, .detect = detect};
