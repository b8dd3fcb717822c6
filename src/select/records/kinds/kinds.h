/* The kinds of records that options ask for. Other folders reach the formats only through these. */
#ifndef SELECT_RECORDS_KINDS_KINDS_H
#define SELECT_RECORDS_KINDS_KINDS_H

#include "select/records/sequence/sequence.h" /* for sequence_records, which --fastx reads */

/* What --field reads: a table, a log whose comments name its columns, or JSON Lines. */
extern const struct record_kind field_records;

#endif
