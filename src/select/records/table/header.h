/* Finding the header of a table by the names in it, and the columns that they stand for. */
#ifndef SELECT_RECORDS_TABLE_HEADER_H
#define SELECT_RECORDS_TABLE_HEADER_H

#include "select/records/format.h"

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
