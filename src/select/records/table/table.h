/* Tables: a record is a row, and a field is a cell. */
#ifndef SELECT_RECORDS_TABLE_TABLE_H
#define SELECT_RECORDS_TABLE_TABLE_H

#include "select/records/format.h"

/* The delimiters that are found without being named. The first wins a tie. */
#define USUAL_DELIMITERS "\t,;|"

/* So many records are looked at, for the delimiter and for the header. */
enum { SAMPLE_RECORDS = 20 };

/* How a value is kept apart from the delimiters and line ends that it holds. */
struct quoting {
    uint8_t quote;        /* or 0. A field then still loses a " from each end, if it has both */
    bool has_backslashes; /* which escape a quote, a delimiter, a line end or themselves */
    bool has_bare_quotes; /* a quote within quotes may be text on any line of the field */
};

/* How a table is written. */
struct dialect {
    struct delimiter delimiter;
    struct quoting quoting;
};

/* All that are known, in the order of --quoting's choices. The first wins a tie. */
enum { QUOTING_COUNT = 7 };
extern const struct quoting QUOTINGS[QUOTING_COUNT];

/* The signs that a table may have another quoting than it is being read by, as bits. Each draws a
 * new sample when it is first seen. */
enum {
    DOUBT_EARLY_CLOSE = 1, /* a quote closes in the middle of its field */
    DOUBT_NO_CLOSE = 2,    /* or not in it at all */
    DOUBT_APOSTROPHE = 4,  /* a field begins with ', which is not the quote */
    DOUBT_DOUBLE = 8,      /* one begins with ", and the quote is ' */
    DOUBT_BACKSLASH = 16,  /* that stands before a quote, a delimiter or a line end */
    ALL_DOUBTS = 31,
    DOUBT_COMMENT = 32, /* a line of a log begins with #, and may name its columns anew */
};

/* What the first rows are like, beside the one that is taken for the header. */
struct table_shape {
    size_t header_cells;
    size_t most_cells;  /* 0 if there are no rows */
    size_t usual_cells; /* a row with more may be misread */
    bool has_row_names; /* each row has one cell more, in front, as R writes them */
    bool skips_rows;    /* a row above the header is as full as it is */
};

/* The layout of one table. */
struct table {
    struct layout base;
    struct dialect dialect;
    bool is_log;              /* a comment names its columns; see log.h */
    bool has_strings;         /* in such a log, quotes hide the delimiters of a field on one line */
    bool may_have_columns;    /* it is read as one column only for want of a regular delimiter */
    bool has_apostrophes;     /* they enclose most of its text, yet are not taken for its quotes */
    bool watches_backslashes; /* a doubled one draws a hint */
    unsigned doubts;          /* those that are still looked for */
    const struct column_range *columns; /* that are searched, ascending */
    size_t range_count;
    size_t most_fields; /* that a row should have, or SIZE_MAX */
    struct table_shape shape;
};

/* Works out the layout of a table whose header, if it has one, is a row. */
enum detection table_detect(struct layout_detector *detector, struct segment sample);

/* Its separators are blanks; or the last byte of each delimiter, and each newline, unless they are
 * quoted or escaped. */
extern const struct record_format table_format;

/* Whether text[end - 1] is the last byte of a delimiter, which is a character. */
static inline bool delimiter_ends_at(const struct delimiter *delimiter, const uint8_t *text,
                                     size_t end)
{
    return end >= delimiter->length && text[end - 1] == delimiter->bytes[delimiter->length - 1] &&
           memcmp(text + end - delimiter->length, delimiter->bytes, delimiter->length) == 0;
}

static inline bool delimiter_starts_at(const struct delimiter *delimiter, const uint8_t *text,
                                       size_t at, size_t end)
{
    return end - at >= delimiter->length &&
           delimiter_ends_at(delimiter, text, at + delimiter->length);
}

/* Whether a value can hold a delimiter or a line end. */
static inline bool quoting_hides_separators(struct quoting quoting)
{
    return quoting.quote != 0 || quoting.has_backslashes;
}

/* The quote that a field loses if it has one at each end. */
static inline uint8_t quoting_mark(struct quoting quoting)
{
    return quoting.quote != 0 ? quoting.quote : '"';
}

#endif
