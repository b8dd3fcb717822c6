/* The lines of a list, such as a file of patterns. */
#ifndef CLI_PATTERNS_LIST_H
#define CLI_PATTERNS_LIST_H

#include <kmpgrep/dict.h>

#include "base/buffer.h"
#include "input/settings.h"
#include "output/console.h"

struct line_reader {
    const uint8_t *next;
    const uint8_t *end;
    bool ignores_bom_and_cr; /* a CR before a line end is no part of the line */
};

/* Unless `raw`, passes over a byte-order mark and is lenient. */
struct line_reader lines_of(const struct buffer *text, bool raw);

/* Stores the next line without its line end, or returns false. */
bool next_line(struct line_reader *reader, kmp_bytes *line);

/* Without the white space, no-break too, and the byte-order marks at either end. */
kmp_bytes trim_blanks(kmp_bytes text);

/* Ends a line at the byte-order mark of a list that was joined on, and if `at_cr` at a CR with no
 * LF. A mark that is all of a map's pattern stays. */
void mend_line_ends(struct buffer *text, bool at_cr);

/* The part of a line without the blanks, trailing separators and enclosing quotes that
 * a spreadsheet leaves. `quoted` tells whether there were such quotes. */
kmp_bytes trim_item(kmp_bytes line, bool *quoted);

/* Turns each "" of a quoted item into ", in place. Returns the new length. */
size_t undouble_quotes(uint8_t *text, size_t length);

/* Reads the text of `path`, or of standard input for "-". Returns false after saying what is wrong,
 * which includes being longer than `limit`. */
bool slurp(const char *path, const struct input_settings *settings, size_t limit,
           struct buffer *text, struct console *console);

/* Reads a list, which is decoded if it has a byte-order mark, unless it is to be `raw`. */
bool slurp_list(const char *path, bool raw, size_t limit, struct buffer *text,
                struct console *console);

#endif
