#include "select/records/table/layout.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "select/records/sequence/sequence.h"
#include "select/records/table/cell.h"
#include "select/records/table/delimiter.h"
#include "select/records/table/header.h"
#include "select/records/table/table.h"

static enum detection fail(struct layout_detector *detector, const char *reason)
{
    snprintf(detector->error, sizeof detector->error, "%s", reason);
    return DETECTION_FAILED;
}

/* The start of the first line from `at` on that is not blank. */
static size_t skip_blank_lines(struct segment sample, size_t at)
{
    for (size_t next = 0; at < sample.length; at = next) {
        next = past_newline(sample.text, sample.length, at);
        if (before_line_end(sample.text, at, next) > at) {
            break;
        }
    }
    return at;
}

static enum detection decide_fastx(struct layout_detector *detector, struct segment sample)
{
    const size_t start = skip_blank_lines(sample, segment_bom_length(sample));
    if (start == sample.length && !sample.is_whole) {
        return DETECTION_NEEDS_MORE;
    }
    const uint8_t first = start < sample.length ? sample.text[start] : '>';
    if (first != '>' && first != '@') {
        const size_t lines = detector->layout.kernels->count_ends(sample.text, start,
                                                                  (struct line_ends){'\n', '\n'});
        snprintf(detector->error, sizeof detector->error,
                 "line %zu: neither FASTA nor FASTQ, whose records begin with > or @", lines + 1);
        return DETECTION_FAILED;
    }
    detector->layout.format = first == '>' ? &fasta_format : &fastq_format;
    detector->layout.fastx_fields = detector->settings->fastx_fields;
    detector->header_start = detector->header_end = start;
    return DETECTION_READY;
}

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

/* Where no line has a delimiter that is meant, a byte that no value has stands in for one. */
static const struct delimiter ONE_COLUMN = {{'\0'}, 1};

/* Looks among so many rows for one with all the names and with `least` cells, and stays on it. */
static bool find_header(struct layout_detector *detector, struct segment sample, size_t most_rows,
                        size_t least)
{
    struct rows *rows = &detector->rows;
    rows_start(rows, &detector->layout, sample);
    for (size_t i = 0; i < most_rows && rows_next(rows); i++) {
        if (rows->cells.count >= least && header_has_names(detector->settings, &rows->cells)) {
            return true;
        }
    }
    return false;
}

/* The names themselves show the delimiter, where the likeliest does not give them. Some delimiters
 * would find them among the words of any row, and so are given only the first. */
static bool find_header_and_delimiter(struct layout_detector *detector, struct segment sample)
{
    const struct delimiter likeliest = detector->layout.delimiter;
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
        detector->layout.delimiter = trials[i].delimiter;
        if (find_header(detector, sample, trials[i].most_rows, trials[i].least_cells)) {
            return true;
        }
    }
    detector->layout.delimiter = likeliest;
    return false;
}

/* Counts the first rows, and stays on the likeliest header: the first that is nearly as wide as
 * any. */
static size_t count_rows(struct layout_detector *detector, struct segment sample)
{
    struct rows *rows = &detector->rows;
    rows_start(rows, &detector->layout, sample);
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

/* The current row is the header, if there is one. */
static enum detection choose_columns(struct layout_detector *detector, bool has_rows)
{
    const struct record_settings *settings = detector->settings;
    const struct projection *cells = &detector->rows.cells;
    const struct table_shape shape =
        has_rows ? rows_shape(&detector->rows) : (struct table_shape){0};
    free(detector->columns);
    detector->columns = calloc(settings->field_count + 2 * cells->count, sizeof *detector->columns);
    if (detector->columns == NULL || cells->failed) {
        return fail(detector, strerror(ENOMEM));
    }
    detector->layout.columns = detector->columns;
    detector->layout.column_count =
        header_choose_columns(settings, cells, shape.has_row_names, detector->columns);
    detector->shape = shape;
    detector->shape.last_column = detector->columns[detector->layout.column_count - 1];
    detector->shape.is_split_at_blanks = detector->layout.delimiter.length == 0;
    const char *refusal = cell_check(settings, &detector->layout.delimiter);
    return refusal != NULL ? fail(detector, refusal) : DETECTION_READY;
}

/* For a sample that has no rows, or none with the names. One that starts with a broken row is left
 * to the search, which reports that. */
static enum detection do_without_header(struct layout_detector *detector, struct segment sample)
{
    const struct rows *rows = &detector->rows;
    const size_t count = count_rows(detector, sample);
    if (rows->cells.failed) {
        return fail(detector, strerror(ENOMEM));
    }
    if (count < SAMPLE_RECORDS && !sample.is_whole && rows->index.error == NULL) {
        return DETECTION_NEEDS_MORE;
    }
    if (count == 0) {
        return choose_columns(detector, false);
    }
    header_explain(detector->settings, &rows->cells, detector->error, sizeof detector->error);
    return DETECTION_FAILED;
}

/* `sample` leaves out any sep= line. */
static enum detection read_table(struct layout_detector *detector, struct segment sample,
                                 bool has_delimiter)
{
    const struct record_settings *settings = detector->settings;
    const enum sniffed sniffed =
        has_delimiter ? SNIFFED_CLEARLY
                      : sniff_delimiter(&detector->layout, sample, &detector->rows.index);
    if (sniffed == SNIFFED_NO_MEMORY) {
        return fail(detector, strerror(ENOMEM));
    }
    if (sniffed == SNIFFED_UNCLEARLY && !settings->has_names) {
        return fail(detector, "the delimiter is unclear; name it with --delimiter");
    }
    if (settings->has_names && !has_delimiter ? !find_header_and_delimiter(detector, sample)
                                              : !find_header(detector, sample, SAMPLE_RECORDS, 1)) {
        return do_without_header(detector, sample);
    }
    if (settings->has_header) {
        detector->header_start += detector->rows.start;
        detector->header_end += detector->rows.end;
    }
    return choose_columns(detector, true);
}

static enum detection decide_table(struct layout_detector *detector, struct segment sample)
{
    const struct record_settings *settings = detector->settings;
    struct layout *layout = &detector->layout;
    *layout = (struct layout){&table_format, layout->kernels, .columns = NULL};
    const size_t skipped = read_sep_line(sample, &layout->delimiter);
    if (settings->has_delimiter) {
        layout->delimiter = settings->delimiter;
    }
    detector->header_start = detector->header_end = skipped;
    const struct segment rest = {sample.text + skipped, sample.length - skipped, skipped == 0,
                                 .is_whole = sample.is_whole};
    return read_table(detector, rest, settings->has_delimiter || skipped > 0);
}

size_t detector_lines_wanted(const struct record_settings *settings)
{
    return settings->kind == RECORDS_FASTX ? 1 : SAMPLE_RECORDS;
}

enum detection detector_decide(struct layout_detector *detector, struct segment sample)
{
    detector->rows.cells.failed = false;
    detector->shape = (struct table_shape){0};
    return detector->settings->kind == RECORDS_FASTX ? decide_fastx(detector, sample)
                                                     : decide_table(detector, sample);
}

void detector_free(struct layout_detector *detector)
{
    free(detector->columns);
    rows_free(&detector->rows);
}
