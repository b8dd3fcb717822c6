/* What a table's first rows tell: its dialect, its header, and the columns that names stand for.
 */
#ifndef SELECT_RECORDS_TABLE_SAMPLE_H
#define SELECT_RECORDS_TABLE_SAMPLE_H

#include "select/records/table/table.h"

/* A sample may grow to this size, to see whether its first record ends. */
enum { PATIENT_SAMPLE = 1 << 20 };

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

/* How many cells of the current row are not empty. */
size_t rows_count_filled(const struct rows *rows);

/* A sample, or if that is large and has very many cells, as much of it as shows its dialect. That
 * ends outside quotes, in the middle of a row. */
struct segment dialect_clip_sample(struct segment sample);

/* In these, `rows` is scratch, and says whether memory ran out. */

/* Gives the table this delimiter, the quoting that the user named or that is usual with it, and the
 * doubts about that. */
void dialect_assume(struct table *table, const struct record_settings *settings,
                    struct delimiter delimiter);

/* If the sample raises one of the table's doubts, this chooses the quoting under which it is most
 * regular, drops that doubt, and returns the start of the record that raised it. Or else it returns
 * SIZE_MAX. `may_lack_quotes` allows for a table with commas that has no quoting at all. */
size_t dialect_resolve_doubt(struct table *table, struct segment sample, bool may_lack_quotes,
                             struct rows *rows);

enum sniff_status { SNIFFED_CLEARLY, SNIFFED_UNCLEARLY, SNIFFED_NO_RECORD };

/* Stores the likeliest delimiter. Under some delimiter, the first record may not have ended yet. */
enum sniff_status dialect_sniff_delimiter(struct table *table,
                                          const struct record_settings *settings,
                                          struct segment sample, struct rows *rows);

/* NULL if a table in this dialect can hold what the settings would write, or else the reason. */
const char *dialect_check_replacements(const struct record_settings *settings,
                                       const struct dialect *dialect);

/* For a table that has rows of data above its header. */
extern const struct hint LATE_HEADER_HINT;

/* Whether a row, of which `cells` has all the values, has every name that has no numbers; and
 * whether it has any name at all. */
bool header_has_names(const struct record_settings *settings, const struct projection *cells);
bool header_has_a_name(const struct record_settings *settings, const struct projection *cells);

/* Stores the chosen columns, ascending and each once, and returns how many ranges they are.
 * `columns` has room for one for each field and two for each cell. A name stands for the column
 * `shift` places after its own. */
size_t header_choose_columns(const struct record_settings *settings, const struct projection *cells,
                             size_t shift, struct column_range *columns);

/* Fails, with an error that says which name the row lacks and which it has. */
enum detection header_report_missing(struct layout_detector *detector,
                                     const struct projection *cells);

#endif
