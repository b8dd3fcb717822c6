/* FASTA and FASTQ. A record's fields are its title, the first word of that, and its sequence. */
#ifndef SELECT_RECORDS_SEQUENCE_SEQUENCE_H
#define SELECT_RECORDS_SEQUENCE_SEQUENCE_H

#include "select/records/format.h"

/* The fields, as bits. */
enum { FASTX_ID = 1, FASTX_NAME = 2, FASTX_SEQ = 4 };

/* Which fields are searched. */
struct sequence_settings {
    struct record_settings base;
    unsigned fields;
};

/* The layout of one file of sequences. */
struct sequence_layout {
    struct layout base;
    unsigned fields;
};

extern const struct record_kind sequence_records;
extern const struct record_format fasta_format;
extern const struct record_format fastq_format;

/* The first word of the title of the record that `text` starts with. */
kmp_bytes fastx_id(const uint8_t *text, size_t length);

/* Adds the chosen fields of the title line in [start, end). Returns whether the sequence is chosen.
 */
bool fastx_project_title(const struct layout *layout, const uint8_t *text, size_t start, size_t end,
                         struct projection *projection);

#endif
