/* FASTA and FASTQ, and what the two formats share. A record has three fields: `name` is its title
 * without the > or @, `id` is the first word of that, and `seq` is its sequence. */
#ifndef SELECT_RECORDS_SEQUENCE_SEQUENCE_H
#define SELECT_RECORDS_SEQUENCE_SEQUENCE_H

#include "select/records/format.h"

/* The fields, as bits. */
enum { FASTX_ID = 1, FASTX_NAME = 2, FASTX_SEQ = 4 };

/* The layout of one file of sequences. */
struct sequence_layout {
    struct layout base;
    unsigned fields; /* the chosen ones, as bits */
};

/* What --fastx reads. */
extern const struct record_kind sequence_records;
extern const struct record_format fasta_format;
extern const struct record_format fastq_format;

/* Which fields are searched, as bits. */
unsigned fastx_chosen_fields(const struct record_settings *settings);

/* The first word of the title of the record that `text` starts with. */
kmp_bytes fastx_id(const uint8_t *text, size_t length);

/* Adds the chosen fields of the title line in [start, end). Returns whether the sequence is chosen.
 */
bool fastx_project_title(const struct layout *layout, const uint8_t *text, size_t start, size_t end,
                         struct projection *projection);

/* Adds the sequence that is written in `lines` as one value, without white space and comments.
 * `record` is the offset of its record in the segment. */
void fastx_project_lines(const struct layout *layout, const struct record_index *index,
                         size_t record, struct raw_span lines, struct projection *projection);

/* Methods that both formats share. */
size_t fastx_find_escape(const struct layout *layout, const struct record_index *index,
                         const bool wanted[256], size_t at);
struct value_piece fastx_read_piece(const struct layout *layout, unsigned coding, kmp_bytes text,
                                    size_t raw, size_t most);

/* A line that begins with this is a comment, except among qualities. */
enum { FASTX_COMMENT = ';' };

/* Whether a comment starts at `at`, or goes on there from before the segment. */
static inline bool fastx_starts_comment(struct segment segment, size_t at)
{
    return at > 0 ? segment.text[at] == FASTX_COMMENT && segment.text[at - 1] == '\n'
                  : segment.starts_in_comment ||
                        (segment.text[0] == FASTX_COMMENT && !segment.starts_mid_line);
}

#endif
