/* Tables, such as CSV: a record is a row, and a field is a cell. This is the layout that the files
 * of the folder share. layout.c detects it from a sample, and rows.c reads rows by it. */
#ifndef SELECT_RECORDS_TABLE_TABLE_H
#define SELECT_RECORDS_TABLE_TABLE_H

#include "select/records/format.h"

/* The delimiters that are found without being named. The first wins a tie. */
#define USUAL_DELIMITERS "\t,;|"

/* This many records are looked at, for the delimiter and for the header. */
enum { SAMPLE_RECORDS = 20 };

/* How a value is kept apart from the delimiters and line ends that it holds. */
struct quoting {
    /* 0 means that quotes hide nothing. A field then still loses a " from each end, if it has
     * both. */
    uint8_t quote;
    bool has_backslashes; /* which escape a quote, a delimiter, a line end or themselves */
    /* A lone quote in the middle of a quoted field is text, even if the field closes only on a
     * later line. */
    bool has_bare_quotes;
};

/* How a table is written. */
struct dialect {
    struct delimiter delimiter;
    struct quoting quoting;
};

/* All the known quotings, in the order of --quoting's choices. The first wins a tie. */
enum { QUOTING_COUNT = 7 };
extern const struct quoting QUOTINGS[QUOTING_COUNT];

/* The signs that a table may have another quoting than the one it is being read by, as bits. Each
 * calls for a new sample when it is first seen. */
enum {
    DOUBT_EARLY_CLOSE = 1, /* a quote closes in the middle of its field */
    DOUBT_NO_CLOSE = 2,    /* a quote opens a field, and does not close in it */
    DOUBT_APOSTROPHE = 4,  /* a field begins with ', which is not the quote */
    DOUBT_DOUBLE = 8,      /* a field begins with ", and the quote is ' */
    DOUBT_BACKSLASH = 16,  /* a backslash stands before a quote, a delimiter or a line end */
    ALL_DOUBTS = 31,       /* all those about quoting */
    DOUBT_COMMENT = 32,    /* a line of a log begins with #, and may name its columns anew */
};

/* How the first rows compare with the one that is taken for the header. */
struct table_shape {
    size_t header_cells;
    size_t most_cells;  /* 0 if there are no rows */
    size_t usual_cells; /* a row with more may be misread */
    bool has_row_names; /* each row has one cell more, in front, as R writes them */
    bool skips_rows;    /* a row above the header has at least as many filled cells */
};

/* The layout of one table. */
struct table {
    struct layout base;
    struct dialect dialect;
    bool is_log;              /* a comment names its columns; see log.h */
    bool has_strings;         /* in such a log, quotes hide the delimiters of a field on one line */
    bool may_have_columns;    /* it is read as one column only because no delimiter was regular */
    bool has_apostrophes;     /* apostrophes enclose most text cells, yet are not its quotes */
    bool watches_backslashes; /* a doubled backslash draws a hint */
    unsigned doubts;          /* the DOUBT bits that are still looked for */
    /* The columns to be searched, ascending. They follow the table in its block or, if only the
     * quoting was revised, an earlier table of the same input. */
    const struct column_range *columns;
    size_t range_count;
    size_t most_fields; /* a row with more is a misfit; SIZE_MAX if any number will do */
    struct table_shape shape;
};

/* Works out the layout of a table whose header, if it has one, is a row. */
enum detection table_detect(struct layout_detector *detector, struct segment sample);

/* In its index, `separators` marks each blank if blanks divide the columns. Otherwise it marks the
 * last byte of each delimiter, and each newline, unless they are quoted or escaped. */
extern const struct record_format table_format;

/* Whether text[end - 1] is the last byte of a delimiter. The delimiter must not be that of
 * blanks. */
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
