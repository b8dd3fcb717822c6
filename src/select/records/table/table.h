/* Tables: a record is a row, and a field is a cell. */
#ifndef SELECT_RECORDS_TABLE_TABLE_H
#define SELECT_RECORDS_TABLE_TABLE_H

#include "select/records/format.h"

/* Its separators are the last byte of each delimiter, and each newline, outside quotes. */
extern const struct record_format table_format;

#endif
