/* What the user has said of records and their fields, whatever their format turns out to be. */
#ifndef SELECT_RECORDS_SETTINGS_H
#define SELECT_RECORDS_SETTINGS_H

#include "base/buffer.h"
#include "base/utf8.h"

/* Columns count from 0. `last` is SIZE_MAX for all that follow. */
struct column_range {
    size_t first;
    size_t last;
};

/* One item of --field. Digits alone are a column's number, 2-4 is a range or a name, and anything
 * else is a name. An item that could be either is a name if the header has that name. */
struct field {
    kmp_bytes text; /* as it was typed; it points into the arguments */
    bool is_name;
    bool has_numbers;
    struct column_range numbers; /* `first` is SIZE_MAX for a number that is no column, as 0 is */
};

/* One character in UTF-8. A length of 0 means that runs of spaces and tabs divide the columns. */
struct delimiter {
    uint8_t bytes[UTF8_MAX];
    size_t length;
};

/* The settings of this folder. cli/configure owns them and `fields`, and they outlive the
 * search. */
struct record_settings {
    const struct record_kind *kind;
    struct field *fields;
    size_t field_count;
    bool has_names; /* some field can only be a name, and not a range */
    bool has_header;
    bool has_delimiter;
    struct delimiter delimiter;
    bool has_quoting;
    size_t quoting; /* an index into QUOTINGS, in table/table.h */

    bool lists_positions;
    bool seeks_both_strands;
    bool seeks_lone_backslash; /* some pattern has a backslash, and not two in a row */
    bool minds_apostrophes;    /* some pattern has an apostrophe, or -x was given */
    bool is_secret;            /* no message may quote the input */
    bool is_rewritten;         /* records are printed with new values */
    bool writes[256];          /* which bytes the replacements hold, if `is_rewritten` */
};

#endif
