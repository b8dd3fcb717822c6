/* Which bytes of a table are inside quotes, by RFC 4180. A quote opens only at the start of a
 * field, after any spaces; elsewhere it is text. */
#ifndef SELECT_RECORDS_TABLE_QUOTES_H
#define SELECT_RECORDS_TABLE_QUOTES_H

#include "select/records/table/table.h"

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
