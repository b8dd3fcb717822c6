/* The state of one reading of JSON, which the parser, the shapes and the reader of leaves share. */
#ifndef SELECT_RECORDS_JSON_PARSER_STATE_H
#define SELECT_RECORDS_JSON_PARSER_STATE_H

#include <stdatomic.h>

#include "select/records/format.h"

/* The paths to be taken. Each is the keys from the top of a record down, joined by dots. */
struct json_paths {
    const struct field *fields;
    size_t count;
    const bool *may_start_key; /* for each byte: whether a key on some path can begin with it */
    /* A flag for each path, which all threads share. The parser sets it on reaching the path's last
     * key. */
    atomic_bool *is_seen;
};

/* One reading of the bytes [at, end) of `text`. It borrows all that it points to. */
struct json_parser {
    const uint8_t *text;
    const uint64_t *quotes; /* a bitmap of the text's quotes and backslashes */
    size_t at;              /* afterwards: past the value and its blanks, or at what is wrong */
    size_t end;
    struct json_paths paths;       /* none, if the value is only to be checked */
    struct projection *projection; /* needed only if there are paths */
    size_t record;                 /* the offset to note in the projection's values */
    bool is_too_deep;              /* the reading failed at JSON_MAX_DEPTH */
};

/* The offset of the first byte in [at, end) that is not one of JSON's blanks, or `end`. */
static inline size_t json_skip_blanks(const uint8_t *text, size_t at, size_t end)
{
    while (at < end && text[at] <= ' ' &&
           (text[at] == ' ' || text[at] == '\n' || text[at] == '\r' || text[at] == '\t')) {
        at++;
    }
    return at;
}

#endif
