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
 * else is a name. An item that is both goes by the name if the header has it. */
struct field {
    kmp_bytes text; /* as it was typed; it points into the arguments */
    bool is_name;
    bool has_numbers;
    struct column_range numbers;
};

/* One character; or, with a length of 0, runs of blanks. */
struct delimiter {
    uint8_t bytes[UTF8_MAX];
    size_t length;
};

/* The settings of this folder. */
struct record_settings {
    const struct record_kind *kind;
    struct field *fields;
    size_t field_count;
    bool has_names; /* some field is only a name */
    bool has_header;
    bool has_delimiter;
    struct delimiter delimiter;
    bool has_quoting;
    size_t quoting; /* its place among the choices of --quoting */

    bool lists_positions;
    bool seeks_both_strands;
    bool seeks_lone_backslash; /* some pattern has a backslash, and not two in a row */
    bool minds_apostrophes;    /* one has an apostrophe, or must be all of a value */
    bool is_secret;            /* no message may quote the input */
    bool is_rewritten;         /* records are printed with new values */
    bool writes[256];          /* which bytes the replacements hold, if they are */
};

#endif
