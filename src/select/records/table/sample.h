/* What a table's first rows tell: its dialect (dialect.c), and its header and the columns that
 * names stand for (header.c). Both read the rows of a sample like this:
 *
 *     struct rows rows = {0};
 *     for (rows_start(&rows, table, sample); rows_next(&rows);) { look at rows.cells }
 *     rows_free(&rows);
 */
#ifndef SELECT_RECORDS_TABLE_SAMPLE_H
#define SELECT_RECORDS_TABLE_SAMPLE_H

#include "select/records/table/table.h"

/* A sample may grow to this size, to see whether its first record ends. */
enum { PATIENT_SAMPLE = 1 << 20 };

/* An iterator over the rows of a sample, with all their cells. It borrows the sample. Zeroed, it is
 * ready to be started, and it can be started again. If memory runs out, it has no more rows, and
 * `cells.failed` stays set. */
struct rows {
    struct table table; /* with all columns */
    struct record_index index;
    struct projection cells; /* of the current row */
    size_t start;            /* of the current row, in the sample */
    size_t end;
};

void rows_start(struct rows *rows, const struct table *table, struct segment sample);
void rows_free(struct rows *rows);

/* Moves to the next row that is neither blank nor a comment that begins with ##, as those of VCF
 * do; or returns false. */
bool rows_next(struct rows *rows);

/* Moves to the row at `start`. */
void rows_seek(struct rows *rows, size_t start);

/* Compares the first rows with the current one, which is taken for the header and stays current. */
struct table_shape rows_shape(struct rows *rows);

/* How many cells of the current row are not empty. */
size_t rows_count_filled(const struct rows *rows);

/* Returns the sample or, if it is large and has very many cells, enough of it to show its dialect.
 * A clipped sample ends outside quotes, but in the middle of a row. */
struct segment dialect_clip_sample(struct segment sample);

/* The functions below use `rows` as scratch, and set `rows->cells.failed` if memory runs out. */

/* Gives the table this delimiter, the quoting that the user named or that is usual with the
 * delimiter, and the doubts that could change that quoting. */
void dialect_assume(struct table *table, const struct record_settings *settings,
                    struct delimiter delimiter);

/* If the sample raises one of the table's doubts, this gives the table the quoting under which the
 * sample is most regular, drops that doubt, and returns the start of the record that raised it.
 * Otherwise it returns SIZE_MAX. Only if `may_lack_quotes` is set can a table that has a quote turn
 * out to have none. */
size_t dialect_resolve_doubt(struct table *table, struct segment sample, bool may_lack_quotes,
                             struct rows *rows);

enum sniff_status {
    SNIFFED_CLEARLY,
    SNIFFED_UNCLEARLY, /* another delimiter, or blanks, would fit about as well */
    SNIFFED_NO_RECORD, /* under some delimiter the first record has not ended, so more is needed */
};

/* Gives the table the likeliest delimiter. Its quoting is left for dialect_assume to set. */
enum sniff_status dialect_sniff_delimiter(struct table *table,
                                          const struct record_settings *settings,
                                          struct segment sample, struct rows *rows);

/* NULL if a table in this dialect can hold what the settings would write, or else the reason. */
const char *dialect_check_replacements(const struct record_settings *settings,
                                       const struct dialect *dialect);

/* For a table that has rows of data above its header. */
extern const struct hint LATE_HEADER_HINT;

/* Whether the row with these cells has every item of --field that can only be a name. */
bool header_has_names(const struct record_settings *settings, const struct projection *cells);

/* Whether the row has any item of --field as a name, even one such as 2-4. */
bool header_has_a_name(const struct record_settings *settings, const struct projection *cells);

/* Stores the chosen columns as ranges, ascending and without overlaps, and returns their number.
 * `columns` needs room for `field_count + 2 * cells->count` ranges. A name stands for the column
 * `shift` places after its own, which is 1 if the rows have names in front. */
size_t header_choose_columns(const struct record_settings *settings, const struct projection *cells,
                             size_t shift, struct column_range *columns);

/* Fails, with an error that says which name the row lacks and which it has. */
enum detection header_report_missing(struct layout_detector *detector,
                                     const struct projection *cells);

#endif
