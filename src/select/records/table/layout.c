#include "select/records/table/layout.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "select/records/sequence/sequence.h"
#include "select/records/table/cell.h"
#include "select/records/table/delimiter.h"
#include "select/records/table/header.h"
#include "select/records/table/table.h"

static enum verdict fail(struct opening *opening, const char *reason)
{
    snprintf(opening->error, sizeof opening->error, "%s", reason);
    return VERDICT_FAILED;
}

/* The start of the first line from `at` on that is not blank. */
static size_t skip_blank_lines(struct passage sample, size_t at)
{
    for (size_t next = 0; at < sample.length; at = next) {
        next = past_newline(sample.text, sample.length, at);
        if (before_line_end(sample.text, at, next) > at) {
            break;
        }
    }
    return at;
}

static enum verdict decide_fastx(struct opening *opening, struct passage sample)
{
    const size_t start = skip_blank_lines(sample, passage_bom_length(sample));
    if (start == sample.length && !sample.is_whole) {
        return VERDICT_NEEDS_MORE;
    }
    const uint8_t first = start < sample.length ? sample.text[start] : '>';
    if (first != '>' && first != '@') {
        const size_t lines =
            opening->layout.kernels->count_ends(sample.text, start, (struct line_ends){'\n', '\n'});
        snprintf(opening->error, sizeof opening->error,
                 "line %zu: neither FASTA nor FASTQ, whose records begin with > or @", lines + 1);
        return VERDICT_FAILED;
    }
    opening->layout.format = first == '>' ? &fasta_format : &fastq_format;
    opening->layout.fastx_fields = opening->settings->fastx_fields;
    opening->header_start = opening->header_end = start;
    return VERDICT_READY;
}

/* Excel's first line, sep=C, which may be in quotes. Returns its length, or 0 if there is none. */
static size_t read_sep_line(struct passage sample, struct delimiter *delimiter)
{
    static const char KEY[] = "sep=";
    const uint8_t *text = sample.text;
    const size_t next = past_newline(text, sample.length, 0);
    size_t at = passage_bom_length(sample);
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
static bool find_header(struct opening *opening, struct passage sample, size_t most_rows,
                        size_t least)
{
    struct rows *rows = &opening->rows;
    rows_start(rows, &opening->layout, sample);
    for (size_t i = 0; i < most_rows && rows_next(rows); i++) {
        if (rows->cells.count >= least && header_has_names(opening->settings, &rows->cells)) {
            return true;
        }
    }
    return false;
}

/* The names themselves show the delimiter, where the likeliest does not give them. Some delimiters
 * would find them among the words of any row, and so are given only the first. */
static bool find_header_and_delimiter(struct opening *opening, struct passage sample)
{
    const struct delimiter likeliest = opening->layout.delimiter;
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
        opening->layout.delimiter = trials[i].delimiter;
        if (find_header(opening, sample, trials[i].most_rows, trials[i].least_cells)) {
            return true;
        }
    }
    opening->layout.delimiter = likeliest;
    return false;
}

/* Counts the first rows, and stays on the likeliest header: the first that is nearly as wide as
 * any. */
static size_t count_rows(struct opening *opening, struct passage sample)
{
    struct rows *rows = &opening->rows;
    rows_start(rows, &opening->layout, sample);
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
static enum verdict choose_columns(struct opening *opening, bool has_rows)
{
    const struct record_settings *settings = opening->settings;
    const struct view *cells = &opening->rows.cells;
    const struct shape shape = has_rows ? rows_shape(&opening->rows) : (struct shape){0};
    free(opening->columns);
    opening->columns = calloc(settings->field_count + 2 * cells->count, sizeof *opening->columns);
    if (opening->columns == NULL || cells->failed) {
        return fail(opening, strerror(ENOMEM));
    }
    opening->layout.columns = opening->columns;
    opening->layout.column_count =
        header_choose_columns(settings, cells, shape.has_row_names, opening->columns);
    opening->shape = shape;
    opening->shape.last_column = opening->columns[opening->layout.column_count - 1];
    opening->shape.is_split_at_blanks = opening->layout.delimiter.length == 0;
    const char *refusal = cell_check(settings, &opening->layout.delimiter);
    return refusal != NULL ? fail(opening, refusal) : VERDICT_READY;
}

/* For a sample that has no rows, or none with the names. One that starts with a broken row is left
 * to the search, which reports that. */
static enum verdict do_without_header(struct opening *opening, struct passage sample)
{
    const struct rows *rows = &opening->rows;
    const size_t count = count_rows(opening, sample);
    if (rows->cells.failed) {
        return fail(opening, strerror(ENOMEM));
    }
    if (count < SAMPLE_RECORDS && !sample.is_whole && rows->outline.error == NULL) {
        return VERDICT_NEEDS_MORE;
    }
    if (count == 0) {
        return choose_columns(opening, false);
    }
    header_explain(opening->settings, &rows->cells, opening->error, sizeof opening->error);
    return VERDICT_FAILED;
}

/* `sample` leaves out any sep= line. */
static enum verdict read_table(struct opening *opening, struct passage sample, bool has_delimiter)
{
    const struct record_settings *settings = opening->settings;
    const enum sniffed sniffed =
        has_delimiter ? SNIFFED_CLEARLY
                      : sniff_delimiter(&opening->layout, sample, &opening->rows.outline);
    if (sniffed == SNIFFED_NO_MEMORY) {
        return fail(opening, strerror(ENOMEM));
    }
    if (sniffed == SNIFFED_UNCLEARLY && !settings->has_names) {
        return fail(opening, "the delimiter is unclear; name it with --delimiter");
    }
    if (settings->has_names && !has_delimiter ? !find_header_and_delimiter(opening, sample)
                                              : !find_header(opening, sample, SAMPLE_RECORDS, 1)) {
        return do_without_header(opening, sample);
    }
    if (settings->has_header) {
        opening->header_start += opening->rows.start;
        opening->header_end += opening->rows.end;
    }
    return choose_columns(opening, true);
}

static enum verdict decide_table(struct opening *opening, struct passage sample)
{
    const struct record_settings *settings = opening->settings;
    struct layout *layout = &opening->layout;
    *layout = (struct layout){&table_format, layout->kernels, .columns = NULL};
    const size_t skipped = read_sep_line(sample, &layout->delimiter);
    if (settings->has_delimiter) {
        layout->delimiter = settings->delimiter;
    }
    opening->header_start = opening->header_end = skipped;
    const struct passage rest = {sample.text + skipped, sample.length - skipped, skipped == 0,
                                 .is_whole = sample.is_whole};
    return read_table(opening, rest, settings->has_delimiter || skipped > 0);
}

size_t opening_lines_wanted(const struct record_settings *settings)
{
    return settings->kind == RECORDS_FASTX ? 1 : SAMPLE_RECORDS;
}

enum verdict opening_decide(struct opening *opening, struct passage sample)
{
    opening->rows.cells.failed = false;
    opening->shape = (struct shape){0};
    return opening->settings->kind == RECORDS_FASTX ? decide_fastx(opening, sample)
                                                    : decide_table(opening, sample);
}

void opening_free(struct opening *opening)
{
    free(opening->columns);
    rows_free(&opening->rows);
}
