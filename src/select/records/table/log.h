/* Logs whose columns a comment names: #fields in those of Zeek, and #Fields: in those of the W3C's
 * format, which IIS, Exchange and CloudFront write. Such a log is a table with no quoting, in which
 * every line that is blank or begins with # raises a doubt. The sample that follows passes over the
 * comments, and takes the columns from any header among them. */
#ifndef SELECT_RECORDS_TABLE_LOG_H
#define SELECT_RECORDS_TABLE_LOG_H

#include "select/records/table/quotes.h"

/* Whether the first sample of an input is of such a log. */
bool log_has_header(const struct layout_detector *detector, struct segment sample);

/* Works out the layout from the first sample of such a log, or from one that starts with a later
 * comment. */
enum detection log_detect(struct layout_detector *detector, struct segment sample);

/* Returns the first comment or blank line before `end` as a doubt, whose `kind` is 0 if there is
 * none. */
struct doubt log_find_comment(const struct record_index *index, size_t end);

/* Clears the separators inside each field that quotes enclose on one line. A quote that does not
 * close is text, since requests put any bytes in a log. `marks` is overwritten. */
void log_hide_strings(const struct table *table, struct record_index *index);

#endif
