/* Tables: a record is a row, and a field is a cell. */
#ifndef SELECT_FORMATS_TABLE_H
#define SELECT_FORMATS_TABLE_H

#include "select/formats/record.h"

/* Its separators are the last byte of each delimiter, and each newline, outside quotes. */
extern const struct record_format table_format;

#endif
