/* Which bytes of a table are quoted or escaped. A quote opens only at the start of a field, after
 * any spaces. It closes at the end of a field, and is text anywhere else. But if nothing later on
 * its line closes the field, a quote in the middle closes it *early*, as in: "Weird Al"
 * Yankovic. */
#ifndef SELECT_RECORDS_TABLE_QUOTES_H
#define SELECT_RECORDS_TABLE_QUOTES_H

#include "select/records/table/table.h"

/* Takes in the bytes of a record from `from` on. If they end in a newline, the result says whether
 * that newline ends the record, being neither quoted nor escaped. */
bool quotes_follow(const struct dialect *dialect, struct record_parser *parser,
                   struct segment record, size_t from);

/* The starts of the first fields whose quotes are amiss, or SIZE_MAX. */
struct quote_faults {
    size_t unclosed;     /* its quote is still open at the end of the segment */
    size_t closed_early; /* its quote closes in the middle of the field */
    /* Its quote closes early, and on a later line. Most likely its closing quote was lost, and the
     * opening quote of another field has been taken for that. */
    size_t runaway;
};

/* Clears the bits of `ends` and `separators` that are quoted or escaped. `marks` is overwritten. */
struct quote_faults quotes_apply(const struct table *table, struct record_index *index);

/* One of the DOUBT bits, and where it arises. */
struct doubt {
    unsigned kind; /* or 0 */
    size_t at;
};

/* Returns the first of the table's doubts that `faults` or the text shows before `end`. The index's
 * `marks` is overwritten. */
struct doubt quotes_find_doubt(const struct table *table, struct record_index *index,
                               struct quote_faults faults, size_t end);

/* A hint if some row of the body doubles its backslashes, as a dump of PostgreSQL does; or NULL. */
const struct hint *quotes_find_doubled_backslash(const struct record_index *index);

/* Guesses where the first record starts in a chunk, from the first quote that can only open a field
 * or can only close one. */
size_t quotes_guess_start(const struct dialect *dialect, const uint8_t *text, size_t length);

/* Whether the byte at `at`, in a value with this coding, only escapes the one after it. */
static inline bool is_escape(const struct dialect *dialect, unsigned coding, const uint8_t *text,
                             size_t at, size_t end)
{
    const uint8_t quote = quoting_mark(dialect->quoting);
    const uint8_t next = at + 1 < end ? text[at + 1] : 'x';
    if (text[at] == '\\') {
        return dialect->quoting.has_backslashes &&
               (next == quote || next == '\\' || next == '\n' || next == '\r' ||
                delimiter_starts_at(&dialect->delimiter, text, at + 1, end));
    }
    return text[at] == quote && next == quote && (coding & CODING_QUOTED) != 0;
}

#endif
