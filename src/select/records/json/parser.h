/* Reads one JSON value in a single pass, and projects the strings, numbers and words that some
 * paths choose. It accepts what real logs hold though JSON forbids it: NaN and Infinity, numbers
 * such as 007, and control characters or unknown escapes in a string. */
#ifndef SELECT_RECORDS_JSON_PARSER_H
#define SELECT_RECORDS_JSON_PARSER_H

#include "select/records/json/parser_state.h"

/* The parser keeps this many levels of nesting on the stack. */
enum { JSON_MAX_DEPTH = 1024 };
#define JSON_DEPTH_LIMIT "1024"

/* Returns whether a valid value is there. If not, some values may have been projected even so. */
bool json_parse(struct json_parser *parser);

/* Whether `text` is a number, true, false or null, by the strict rules. */
bool json_is_scalar(kmp_bytes text);

#endif
