/* Writing a new value into a table, so that its rows and columns stay as they are. */
#ifndef SELECT_RECORDS_TABLE_CELL_H
#define SELECT_RECORDS_TABLE_CELL_H

#include "select/records/format.h"

/* NULL if a table with this delimiter can hold what the settings would write, or else the reason.
 */
const char *cell_check(const struct record_settings *settings, const struct delimiter *delimiter);

/* Turns `value` into what is written in place of the bytes `raw` of a record, where the old value
 * had this coding. It may widen `raw`. Returns false if memory runs out. */
bool cell_encode(struct buffer *value, const struct delimiter *delimiter, enum coding coding,
                 kmp_bytes record, struct raw_span *raw);

#endif
