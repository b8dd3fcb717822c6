/* Reading the first rows of a table with all their cells, to learn its shape. */
#ifndef SELECT_RECORDS_TABLE_ROWS_H
#define SELECT_RECORDS_TABLE_ROWS_H

#include "select/records/format.h"

/* It starts zeroed. If memory runs out, it has no more rows, and `cells.failed` stays set. */
struct rows {
    struct layout layout; /* with all columns */
    struct record_index index;
    struct projection cells; /* of the current row */
    size_t start;            /* and its bytes */
    size_t end;
};

void rows_start(struct rows *rows, const struct layout *layout, struct segment sample);
void rows_free(struct rows *rows);

/* Moves to the next row that is neither blank nor a comment that begins with ##, as those of VCF
 * do; or returns false. */
bool rows_next(struct rows *rows);

/* Moves to the row at `start`. */
void rows_seek(struct rows *rows, size_t start);

/* What the first rows are like, beside the current one, which is taken for the header. */
struct table_shape {
    size_t header_cells;
    size_t most_cells;
    size_t last_column; /* of those that are searched */
    bool is_split_at_blanks;
    bool has_row_names;  /* each row has one cell more, in front, as R writes them */
    bool skips_rows;     /* a row above the header is as full as it is */
    bool has_open_quote; /* a cell begins with a quote that it does not close */
};

struct table_shape rows_shape(struct rows *rows);

#endif
