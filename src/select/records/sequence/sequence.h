/* FASTA and FASTQ. A record's fields are its title, the first word of that, and its sequence. */
#ifndef SELECT_RECORDS_SEQUENCE_SEQUENCE_H
#define SELECT_RECORDS_SEQUENCE_SEQUENCE_H

#include "select/records/format.h"

extern const struct record_format fasta_format;
extern const struct record_format fastq_format;

/* The first word of the title of the record that `text` starts with. */
kmp_bytes fastx_id(const uint8_t *text, size_t length);

/* Adds the chosen fields of the title line in [start, end). */
void fastx_project_title(const struct layout *layout, const uint8_t *text, size_t start, size_t end,
                         struct projection *projection);

#endif
