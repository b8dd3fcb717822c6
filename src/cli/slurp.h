/* Reading all of a file that an option names. */
#ifndef CLI_SLURP_H
#define CLI_SLURP_H

#include "base/buffer.h"
#include "input/settings.h"
#include "output/console.h"

/* Reads the text of `path`, or of standard input for "-". Returns false after saying what is wrong,
 * which includes being longer than `limit`. */
bool slurp(const char *path, const struct input_settings *settings, size_t limit,
           struct buffer *text, struct console *console);

/* The lines of a list, such as a file of patterns. */
struct line_reader {
    const uint8_t *next;
    const uint8_t *end;
    bool lenient; /* a CR before a line end is no part of the line */
};

/* Unless `raw`, passes over a byte-order mark and is lenient. */
struct line_reader lines_of(const struct buffer *text, bool raw);

/* Stores the next line without its line end, or returns false. */
bool next_line(struct line_reader *reader, const uint8_t **line, size_t *length);

#endif
