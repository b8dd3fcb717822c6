/* JSON Lines: a record is a line that holds one object, and a field is a path such as user.id. */
#ifndef SELECT_RECORDS_JSON_JSON_H
#define SELECT_RECORDS_JSON_JSON_H

#include "select/records/format.h"

/* In its index, `separators` marks the quotes and backslashes of the lines that have been
 * read, and `cache` is their json_shapes. */
extern const struct record_format json_format;

/* Whether the line at the start of `text` begins as an object does. It need not be complete. */
bool json_starts_object(const uint8_t *text, size_t length);

/* Whether a sample is a JSON document and not JSON Lines, as pretty-printed JSON is. */
enum json_document {
    JSON_NO_DOCUMENT,
    JSON_DOCUMENT,       /* a value that spans lines, or an array of objects */
    JSON_MAYBE_DOCUMENT, /* more lines will tell */
};

/* Reads the sample as one value, whatever its line ends. */
enum json_document json_find_document(const struct text_kernels *kernels, struct segment sample);

/* Gives the detector the layout of JSON Lines, or fails if a field is a column's number. */
enum detection json_accept(struct layout_detector *detector);

#endif
