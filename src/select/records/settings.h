/* What kind of records to read, and which of their fields to search. */
#ifndef SELECT_RECORDS_SETTINGS_H
#define SELECT_RECORDS_SETTINGS_H

#include "base/buffer.h"
#include "base/utf8.h"

enum record_kind { RECORDS_NONE, RECORDS_TABLE, RECORDS_FASTX };

/* One character; or, with a length of 0, runs of blanks. */
struct delimiter {
    uint8_t bytes[UTF8_MAX];
    size_t length;
};

/* A column of a table. */
struct field {
    kmp_bytes name; /* empty if it is chosen by number */
    size_t column;  /* from 0 */
};

/* The fields of a sequence record, as bits. */
enum { FASTX_ID = 1, FASTX_NAME = 2, FASTX_SEQ = 4 };

struct record_settings {
    enum record_kind kind;
    unsigned fastx_fields;
    struct field *fields;
    size_t field_count;
    bool has_names;
    bool has_header;
    bool is_secret; /* no message may quote the input */
    bool has_delimiter;
    struct delimiter delimiter;

    /* Whether records are printed with new values, and what those may hold. */
    bool is_rewritten;
    bool writes_spaces;
    bool writes_tabs_or_newlines;
};

#endif
