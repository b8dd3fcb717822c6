#include "select/formats/opening.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "select/formats/cell.h"
#include "select/formats/fastx.h"
#include "select/formats/header.h"
#include "select/formats/sniff.h"
#include "select/formats/table.h"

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

/* Puts all the cells of the record at `start` in the view, and returns the record's end. */
static size_t read_row(struct opening *opening, size_t start)
{
    const size_t end = outline_end_of(&opening->outline, start);
    opening->view.text.length = 0;
    opening->view.count = 0;
    table_format.project(&opening->layout, &opening->outline, start, end, &opening->view);
    return end;
}

static bool is_blank_row(const struct view *cells)
{
    return cells->count == 0 || (cells->count == 1 && view_value(cells, 0).length == 0);
}

/* What the first records of a sample are like under one delimiter. */
struct rows {
    size_t count;
    size_t most_cells;
    size_t widest; /* where the first record with that many starts */
    bool has_header;
    size_t header_start;
    size_t header_end;
};

/* It stops at the header, and leaves its cells in the view. */
static struct rows read_rows(struct opening *opening, struct passage sample, size_t most)
{
    const struct record_settings *settings = opening->settings;
    struct rows rows = {0};
    if (!outline_make(&opening->outline, &opening->layout, sample) ||
        !outline_start_view(&opening->outline, &opening->view)) {
        opening->view.failed = true;
        return rows;
    }
    for (size_t at = 0, end = 0; at < opening->outline.body_end && rows.count < most; at = end) {
        end = read_row(opening, at);
        rows.count += !is_blank_row(&opening->view);
        if (opening->view.count > rows.most_cells) {
            rows.most_cells = opening->view.count;
            rows.widest = at;
        }
        if (settings->has_header && !is_blank_row(&opening->view) &&
            header_has_names(settings, &opening->view)) {
            return (struct rows){rows.count, rows.most_cells, rows.widest, true, at, end};
        }
    }
    return rows;
}

/* The names themselves show the delimiter, where the likeliest does not give them. Blanks would
 * find them among the words of any record, so they get only the first. */
static bool try_other_delimiters(struct opening *opening, struct passage sample, struct rows *rows)
{
    const struct delimiter likeliest = opening->layout.delimiter;
    for (size_t i = 0; i < sizeof USUAL_DELIMITERS && !opening->view.failed; i++) {
        const uint8_t usual = (uint8_t)USUAL_DELIMITERS[i];
        opening->layout.delimiter = (struct delimiter){{usual}, usual != '\0'};
        const struct rows tried = read_rows(opening, sample, usual != '\0' ? SAMPLE_RECORDS : 1);
        if (tried.has_header && opening->view.count > 1 &&
            (usual != '\0' || rows->most_cells < 2 || rows->widest > 0)) {
            *rows = tried;
            return true;
        }
    }
    opening->layout.delimiter = likeliest;
    return false;
}

static enum verdict explain_missing_name(struct opening *opening, struct passage sample)
{
    const struct rows rows = read_rows(opening, sample, SAMPLE_RECORDS);
    if (opening->view.failed) {
        return fail(opening, strerror(ENOMEM));
    }
    read_row(opening, rows.widest);
    header_explain(opening->settings, &opening->view, opening->error, sizeof opening->error);
    return VERDICT_FAILED;
}

static enum verdict choose_columns(struct opening *opening, const struct rows *rows)
{
    const size_t most = opening->settings->field_count + 2 * opening->view.count;
    free(opening->columns);
    opening->columns = opening->view.failed ? NULL : calloc(most, sizeof *opening->columns);
    if (opening->columns == NULL) {
        return fail(opening, strerror(ENOMEM));
    }
    const size_t count = header_choose_columns(opening->settings, &opening->view, opening->columns);
    opening->layout.columns = opening->columns;
    opening->layout.column_count = count;
    opening->lacks_column = rows->count > 0 && opening->columns[count - 1] >= rows->most_cells;
    return VERDICT_READY;
}

/* `sample` leaves out any sep= line. */
static enum verdict read_table(struct opening *opening, struct passage sample, bool has_delimiter)
{
    const struct record_settings *settings = opening->settings;
    const enum sniffed sniffed = has_delimiter
                                     ? SNIFFED_CLEARLY
                                     : sniff_delimiter(&opening->layout, sample, &opening->outline);
    if (sniffed == SNIFFED_NO_MEMORY) {
        return fail(opening, strerror(ENOMEM));
    }
    if (sniffed == SNIFFED_UNCLEARLY && !settings->has_names) {
        return fail(opening, "the delimiter is unclear; name it with --delimiter");
    }
    struct rows rows = read_rows(opening, sample, SAMPLE_RECORDS);
    const bool is_broken = opening->outline.error != NULL && rows.count == 0;
    const bool is_found = rows.has_header || (settings->has_names && !has_delimiter &&
                                              try_other_delimiters(opening, sample, &rows));
    const bool is_short = rows.count < (settings->has_names ? SAMPLE_RECORDS : 1);
    if (!is_found && is_short && !sample.is_whole && !is_broken && !opening->view.failed) {
        return VERDICT_NEEDS_MORE;
    }
    if (settings->has_names && !is_found && rows.count > 0) {
        return explain_missing_name(opening, sample);
    }
    /* With no header in a sample of blank rows or of one broken row, the search meets those. */
    opening->header_start += rows.header_start;
    opening->header_end += rows.header_end;
    const char *refusal = cell_check(settings, &opening->layout.delimiter);
    return refusal != NULL ? fail(opening, refusal) : choose_columns(opening, &rows);
}

static enum verdict decide_table(struct opening *opening, struct passage sample)
{
    const struct record_settings *settings = opening->settings;
    struct layout *layout = &opening->layout;
    *layout = (struct layout){&table_format, layout->kernels, .column_count = SIZE_MAX};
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
    return settings->kind == RECORDS_FASTX || settings->has_delimiter ? 1 : SAMPLE_RECORDS;
}

enum verdict opening_decide(struct opening *opening, struct passage sample)
{
    opening->view.failed = false;
    opening->lacks_column = false;
    return opening->settings->kind == RECORDS_FASTX ? decide_fastx(opening, sample)
                                                    : decide_table(opening, sample);
}

void opening_free(struct opening *opening)
{
    free(opening->columns);
    outline_free(&opening->outline);
    view_free(&opening->view);
}
