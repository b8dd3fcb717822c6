/* Reading the first rows of a table, and finding the header among them by its names. */
#include "select/records/table/sample.h"

#include <stdio.h>
#include <stdlib.h>
#include <wctype.h>

void rows_start(struct rows *rows, const struct table *table, struct segment sample)
{
    static const struct column_range ALL = {0, SIZE_MAX};
    rows->table = (struct table){.base = table->base,
                                 .dialect = table->dialect,
                                 .has_strings = table->has_strings,
                                 .columns = &ALL,
                                 .range_count = 1,
                                 .most_fields = SIZE_MAX};
    rows->start = rows->end = 0;
    rows->cells.count = 0;
    if (rows->cells.failed) {
        return;
    }
    if (!record_index_make(&rows->index, &rows->table.base, sample) ||
        !projection_start(&rows->cells, &rows->index)) {
        rows->cells.failed = true;
    }
}

void rows_free(struct rows *rows)
{
    record_index_free(&rows->index);
    projection_free(&rows->cells);
}

void rows_seek(struct rows *rows, size_t start)
{
    rows->cells.text.length = 0;
    rows->cells.count = 0;
    if (!rows->cells.failed) {
        rows->start = start;
        rows->end = record_index_end_of(&rows->index, start);
        table_format.project(&rows->table.base, &rows->index, start, rows->end, &rows->cells);
    }
}

bool rows_next(struct rows *rows)
{
    const struct projection *cells = &rows->cells;
    while (!cells->failed && rows->end < rows->index.body_end) {
        rows_seek(rows, rows->end);
        const bool is_blank = cells->text.length <= 1; /* at most the NUL of one empty value */
        if (!is_blank && memcmp(cells->text.data, "##", 2) != 0) {
            return true;
        }
    }
    return false;
}

size_t rows_count_filled(const struct rows *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < rows->cells.count; i++) {
        count += projection_value(&rows->cells, i).length > 0;
    }
    return count;
}

static bool starts_quoted(const struct projection *cells)
{
    return cells->count > 0 && (cells->values[0].coding & CODING_QUOTED) != 0;
}

struct table_shape rows_shape(struct rows *rows)
{
    const struct projection *cells = &rows->cells;
    const size_t header = rows->start;
    const size_t filled = rows_count_filled(rows);
    struct table_shape shape = {.header_cells = cells->count,
                                .most_cells = cells->count,
                                .has_row_names = starts_quoted(cells)};
    bool has_one_more = true; /* each row below the header has one cell more than it */
    bool fills_last = false;  /* the last cell of some such row is not empty */
    size_t below = 0;
    rows->end = 0; /* so that rows_next starts again from the top */
    while (below < SAMPLE_RECORDS && rows_next(rows)) {
        shape.skips_rows |= rows->start < header && filled > 1 && rows_count_filled(rows) >= filled;
        if (rows->start > header) {
            below++;
            shape.most_cells = max_size(shape.most_cells, cells->count);
            shape.has_row_names &= starts_quoted(cells);
            has_one_more &= cells->count == shape.header_cells + 1;
            fills_last |= projection_value(cells, cells->count - 1).length > 0;
        }
    }
    has_one_more &= below > 0;
    shape.has_row_names &= has_one_more && fills_last;
    const bool has_trailing_delimiters = has_one_more && !fills_last;
    shape.usual_cells = shape.header_cells;
    if (shape.has_row_names || has_trailing_delimiters) {
        shape.usual_cells++;
    }
    rows_seek(rows, header);
    return shape;
}

const struct hint LATE_HEADER_HINT =
    FILES_HINT("full rows were skipped above the one with the names",
               "check the names in --field, or give numbers");

/* How much of a name a message quotes. */
enum { QUOTED_LENGTH = 60 };

/* Takes the next character that is not blank from `text`, and returns it in upper case, or 0 at the
 * end. A byte that is not UTF-8 gets a code of its own, beyond Unicode. */
static uint32_t next_letter(kmp_bytes *text)
{
    enum { NO_BREAK_SPACE = 0xa0, STRAY = 0x110000 };
    while (text->length > 0) {
        const uint8_t *bytes = text->data;
        uint32_t code = 0;
        const size_t size = utf8_decode(bytes, text->length, &code);
        *text = (kmp_bytes){bytes + max_size(size, 1), text->length - max_size(size, 1)};
        if (size == 0) {
            return STRAY + (uint32_t)bytes[0];
        }
        if (code > ' ' && code != NO_BREAK_SPACE) {
            return (uint32_t)towupper((wint_t)code);
        }
    }
    return 0;
}

/* Whether two names are the same but for case and blanks, as "User ID" and "userid" are. */
static bool are_alike(kmp_bytes a, kmp_bytes b)
{
    for (;;) {
        const uint32_t letter = next_letter(&a);
        const bool is_same = letter == next_letter(&b);
        if (!is_same || letter == 0) {
            return is_same;
        }
    }
}

typedef bool comparison(kmp_bytes a, kmp_bytes b);

/* Returns bytes_equal if some cell is exactly the name, or else are_alike if some cell is like it,
 * or else NULL. */
static comparison *find_name(const struct projection *cells, kmp_bytes name)
{
    comparison *found = NULL;
    for (size_t i = 0; i < cells->count; i++) {
        const kmp_bytes cell = projection_value(cells, i);
        if (bytes_equal(cell, name)) {
            return bytes_equal;
        }
        if (are_alike(cell, name)) {
            found = are_alike;
        }
    }
    return found;
}

static const struct field *first_missing(const struct record_settings *settings,
                                         const struct projection *cells)
{
    for (size_t i = 0; i < settings->field_count; i++) {
        const struct field *field = &settings->fields[i];
        if (!field->has_numbers && find_name(cells, field->text) == NULL) {
            return field;
        }
    }
    return NULL;
}

bool header_has_names(const struct record_settings *settings, const struct projection *cells)
{
    return first_missing(settings, cells) == NULL;
}

bool header_has_a_name(const struct record_settings *settings, const struct projection *cells)
{
    for (size_t i = 0; i < settings->field_count; i++) {
        const struct field *field = &settings->fields[i];
        if (field->is_name && find_name(cells, field->text) != NULL) {
            return true;
        }
    }
    return false;
}

static int compare_ranges(const void *a, const void *b)
{
    const size_t first = ((const struct column_range *)a)->first;
    const size_t second = ((const struct column_range *)b)->first;
    return (first > second) - (first < second);
}

/* Sorts the ranges, joins those that overlap, and returns how many are left. */
static size_t merge_ranges(struct column_range *ranges, size_t count)
{
    qsort(ranges, count, sizeof *ranges, compare_ranges);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && ranges[i].first <= ranges[kept - 1].last) {
            ranges[kept - 1].last = max_size(ranges[kept - 1].last, ranges[i].last);
        } else {
            ranges[kept++] = ranges[i];
        }
    }
    return kept;
}

size_t header_choose_columns(const struct record_settings *settings, const struct projection *cells,
                             size_t shift, struct column_range *columns)
{
    size_t count = 0;
    for (size_t i = 0; i < settings->field_count; i++) {
        const struct field *field = &settings->fields[i];
        comparison *is_named = field->is_name ? find_name(cells, field->text) : NULL;
        if (is_named == NULL && field->has_numbers) {
            columns[count++] = field->numbers;
        }
        for (size_t column = 0; is_named != NULL && column < cells->count; column++) {
            if (is_named(projection_value(cells, column), field->text)) {
                columns[count++] = (struct column_range){column + shift, column + shift};
            }
        }
        count = merge_ranges(columns, count); /* now, so that repeated names do not fill the room */
    }
    return merge_ranges(columns, count);
}

/* Copies the start of a name, with a ? for each control or stray byte. */
static const char *printable(kmp_bytes name, char out[QUOTED_LENGTH + UTF8_MAX])
{
    const uint8_t *bytes = name.data;
    size_t at = 0;
    for (uint32_t code = 0; at < min_size(name.length, QUOTED_LENGTH);) {
        const size_t size = utf8_decode(bytes + at, name.length - at, &code);
        if (size == 0 || is_control(code)) {
            out[at++] = '?';
        } else {
            memcpy(out + at, bytes + at, size);
            at += size;
        }
    }
    out[at] = '\0';
    return out;
}

static void explain_missing(const struct record_settings *settings, const struct projection *cells,
                            char *message, size_t size)
{
    char name[QUOTED_LENGTH + UTF8_MAX];
    const struct field *missing = first_missing(settings, cells);
    size_t at = (size_t)snprintf(message, size, "no column is named '%s'; %s",
                                 missing != NULL ? printable(missing->text, name) : "",
                                 settings->is_secret ? "without --redact, the columns are listed"
                                                     : "the columns are:");
    if (settings->is_secret) {
        return;
    }
    size_t listed = 0;
    for (; listed < cells->count && at + 2 * sizeof name < size; listed++) {
        at += (size_t)snprintf(message + at, size - at, "%s %s", listed > 0 ? "," : "",
                               printable(projection_value(cells, listed), name));
    }
    if (listed < cells->count) {
        snprintf(message + at, size - at, ", and %zu more", cells->count - listed);
    }
}

enum detection header_report_missing(struct layout_detector *detector,
                                     const struct projection *cells)
{
    explain_missing(detector->settings, cells, detector->error, sizeof detector->error);
    detector->lacks_name = true;
    return DETECTION_FAILED;
}
