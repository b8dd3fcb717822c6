/* Telling the delimiter of a table from its first records. */
#ifndef SELECT_RECORDS_TABLE_DELIMITER_H
#define SELECT_RECORDS_TABLE_DELIMITER_H

#include "select/records/format.h"

/* The delimiters that are found without being named. The first wins a tie. */
#define USUAL_DELIMITERS "\t,;|"

/* So many records are looked at, for the delimiter and for the header. */
enum { SAMPLE_RECORDS = 20 };

enum sniffed { SNIFFED_CLEARLY, SNIFFED_UNCLEARLY, SNIFFED_NO_MEMORY };

/* Stores the likeliest delimiter in a table's layout. `scratch` is overwritten. */
enum sniffed sniff_delimiter(struct layout *layout, struct segment sample,
                             struct record_index *scratch);

#endif
