/* Tables: a record is a row, and a field is a cell. */
#ifndef SELECT_RECORDS_TABLE_TABLE_H
#define SELECT_RECORDS_TABLE_TABLE_H

#include "select/records/format.h"

/* The delimiters that are found without being named. The first wins a tie. */
#define USUAL_DELIMITERS "\t,;|"

/* So many records are looked at, for the delimiter and for the header. */
enum { SAMPLE_RECORDS = 20 };

/* One character; or, with a length of 0, runs of blanks. */
struct delimiter {
    uint8_t bytes[UTF8_MAX];
    size_t length;
};

/* A column as the user names it. */
struct field {
    kmp_bytes name; /* empty if it is chosen by number */
    size_t column;  /* from 0 */
};

/* Which columns are searched, and what the user has said of the table. */
struct table_settings {
    struct record_settings base;
    struct field *fields;
    size_t field_count;
    bool has_names;
    bool has_header;
    bool is_secret; /* no message may quote the input */
    bool has_delimiter;
    struct delimiter delimiter;

    /* What the new values of rewritten records may hold. */
    bool writes_spaces;
    bool writes_tabs_or_newlines;
};

/* What the first rows are like, beside the one that is taken for the header. */
struct table_shape {
    size_t header_cells;
    size_t most_cells;   /* 0 if there are no rows */
    bool has_row_names;  /* each row has one cell more, in front, as R writes them */
    bool skips_rows;     /* a row above the header is as full as it is */
    bool has_open_quote; /* a cell begins with a quote that it does not close */
};

/* The layout of one table. */
struct table {
    struct layout base;
    struct delimiter delimiter;
    const size_t *columns; /* that are searched, ascending; NULL means all */
    size_t column_count;
    struct table_shape shape;
};

extern const struct record_kind table_records;

/* Its separators are the last byte of each delimiter, and each newline, outside quotes. */
extern const struct record_format table_format;

/* Tabs and blanks know no quoting that could hide a delimiter or a line end. */
static inline bool delimiter_has_quoting(const struct delimiter *delimiter)
{
    return delimiter->length > 0 && delimiter->bytes[0] != '\t';
}

/* Whether text[end - 1] is the last byte of a delimiter, which is a character. */
static inline bool delimiter_ends_at(const struct delimiter *delimiter, const uint8_t *text,
                                     size_t end)
{
    return end >= delimiter->length && text[end - 1] == delimiter->bytes[delimiter->length - 1] &&
           memcmp(text + end - delimiter->length, delimiter->bytes, delimiter->length) == 0;
}

/* Which bytes of a table are inside quotes, by RFC 4180. A quote opens only at the start of a
 * field, after any spaces; elsewhere it is text. */

/* Takes in the quotes among the bytes [from, to). */
void quotes_follow(const struct delimiter *delimiter, struct record_parser *parser,
                   struct segment segment, size_t from, size_t to);

/* The quote that ends the quoted text in which `at` lies; or `end`. */
size_t quotes_find_close(const uint8_t *text, size_t at, size_t end);

/* Clears the bits of `ends` and `separators` that are inside quotes; `marks` has the quotes.
 * Returns whether the segment ends inside them. */
bool quotes_apply(const struct delimiter *delimiter, struct record_index *index);

/* The start of the first field in the body whose quoted text holds a line end, and is followed by
 * more text; or `body_end`. That is how a lost closing quote looks once another quote has come. */
size_t quotes_find_runaway(const struct delimiter *delimiter, const struct record_index *index);

/* Where the first record starts in a chunk, judging by the first quote that shows its role. */
size_t quotes_guess_start(const struct delimiter *delimiter, const uint8_t *text, size_t length);

#endif
