/* What a table's first rows tell: its delimiter, its header, and the columns that names stand for.
 */
#ifndef SELECT_RECORDS_TABLE_SAMPLE_H
#define SELECT_RECORDS_TABLE_SAMPLE_H

#include "select/records/table/table.h"

/* An iterator over the rows of a sample, with all their cells. Zeroed, it is ready to be started.
 * If memory runs out, it has no more rows, and `cells.failed` stays set. */
struct rows {
    struct table table; /* with all columns */
    struct record_index index;
    struct projection cells; /* of the current row */
    size_t start;            /* and its bytes */
    size_t end;
};

void rows_start(struct rows *rows, const struct table *table, struct segment sample);
void rows_free(struct rows *rows);

/* Moves to the next row that is neither blank nor a comment that begins with ##, as those of VCF
 * do; or returns false. */
bool rows_next(struct rows *rows);

/* Moves to the row at `start`. */
void rows_seek(struct rows *rows, size_t start);

/* The current row is taken for the header. */
struct table_shape rows_shape(struct rows *rows);

enum sniff_status { SNIFFED_CLEARLY, SNIFFED_UNCLEARLY, SNIFFED_NO_MEMORY };

/* Stores the likeliest delimiter in `table`. `scratch` is overwritten. */
enum sniff_status sniff_delimiter(struct table *table, struct segment sample,
                                  struct record_index *scratch);

/* Whether a row, of which `cells` has all the values, has every name. */
bool header_has_names(const struct table_settings *settings, const struct projection *cells);

/* Stores the chosen columns, ascending and each once, and returns how many. `columns` has room for
 * one for each field and two for each cell. A name stands for the column `shift` places after its
 * own. */
size_t header_choose_columns(const struct table_settings *settings, const struct projection *cells,
                             size_t shift, size_t *columns);

/* Says which name the row lacks, and which it has. */
void header_explain(const struct table_settings *settings, const struct projection *cells,
                    char *message, size_t size);

#endif
