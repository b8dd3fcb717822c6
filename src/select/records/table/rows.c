#include "select/records/table/rows.h"

#include "select/records/table/delimiter.h"
#include "select/records/table/table.h"

void rows_start(struct rows *rows, const struct layout *layout, struct segment sample)
{
    rows->layout = (struct layout){&table_format, layout->kernels, .delimiter = layout->delimiter,
                                   .column_count = SIZE_MAX};
    rows->start = rows->end = 0;
    rows->cells.count = 0;
    rows->cells.failed = rows->cells.failed ||
                         !record_index_make(&rows->index, &rows->layout, sample) ||
                         !record_index_start_view(&rows->index, &rows->cells);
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
        table_format.project(&rows->layout, &rows->index, start, rows->end, &rows->cells);
    }
}

bool rows_next(struct rows *rows)
{
    const struct projection *cells = &rows->cells;
    while (!cells->failed && rows->end < rows->index.body_end) {
        rows_seek(rows, rows->end);
        const bool is_blank = cells->text.length <= 1;
        if (!is_blank && memcmp(cells->text.data, "##", 2) != 0) {
            return true;
        }
    }
    return false;
}

static size_t count_filled(const struct projection *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++) {
        count += projection_value(cells, i).length > 0;
    }
    return count;
}

static bool has_open_quote(const struct projection *cells)
{
    for (size_t i = 0; i < cells->count; i++) {
        const kmp_bytes cell = projection_value(cells, i);
        const uint8_t *text = cell.data;
        if (cells->values[i].coding == CODING_PLAIN && text[0] == '"' &&
            memchr(text + 1, '"', cell.length - 1) == NULL) {
            return true;
        }
    }
    return false;
}

static bool starts_quoted(const struct projection *cells)
{
    return cells->count > 0 && cells->values[0].coding != CODING_PLAIN;
}

static bool ends_in_delimiter(const struct projection *cells)
{
    const size_t last = cells->count - 1;
    return projection_value(cells, last).length == 0 && cells->values[last].coding == CODING_PLAIN;
}

struct table_shape rows_shape(struct rows *rows)
{
    const struct projection *cells = &rows->cells;
    const size_t header = rows->start;
    const size_t filled = count_filled(cells);
    struct table_shape shape = {cells->count, cells->count, .has_row_names = starts_quoted(cells)};
    size_t below = 0;
    for (rows->end = 0; below < SAMPLE_RECORDS && rows_next(rows);) {
        shape.skips_rows |= rows->start < header && filled > 1 && count_filled(cells) >= filled;
        if (rows->start > header) {
            below++;
            shape.most_cells = max_size(shape.most_cells, cells->count);
            shape.has_open_quote |= has_open_quote(cells);
            shape.has_row_names &= cells->count == shape.header_cells + 1 && starts_quoted(cells) &&
                                   !ends_in_delimiter(cells);
        }
    }
    shape.has_row_names &= below > 0;
    rows_seek(rows, header);
    return shape;
}
