/* Finding the header of a table by the names in it, and the columns that they stand for. */
#ifndef SELECT_RECORDS_TABLE_HEADER_H
#define SELECT_RECORDS_TABLE_HEADER_H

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

/* Whether a row, of which `cells` has all the values, has every name. */
bool header_has_names(const struct record_settings *settings, const struct projection *cells);

/* Stores the chosen columns, ascending and each once, and returns how many. `columns` has room for
 * one for each field and two for each cell. A name stands for the column `shift` places after its
 * own. */
size_t header_choose_columns(const struct record_settings *settings, const struct projection *cells,
                             size_t shift, size_t *columns);

/* Says which name the row lacks, and which it has. */
void header_explain(const struct record_settings *settings, const struct projection *cells,
                    char *message, size_t size);

#endif
