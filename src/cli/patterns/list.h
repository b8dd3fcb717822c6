/* Reading a file that an option names, such as a list of patterns, and cleaning up its lines. */
#ifndef CLI_PATTERNS_LIST_H
#define CLI_PATTERNS_LIST_H

#include <kmpgrep/dict.h>

#include "base/buffer.h"
#include "input/reader_stack.h"
#include "output/console.h"

/* An iterator over the lines of a text, which must not move while they are in use. */
struct line_reader {
    const uint8_t *next;
    const uint8_t *end;
    bool drops_cr; /* a CR before a line end is no part of the line */
};

/* Unless `raw`, passes over a byte-order mark and drops CRs. */
struct line_reader lines_of(const struct buffer *text, bool raw);

/* Stores the next line without its line end, or returns false. */
bool next_line(struct line_reader *reader, kmp_bytes *line);

/* The part of `text` without the blanks at either end. Those include line ends, no-break spaces and
 * byte-order marks. */
kmp_bytes trim_blanks(kmp_bytes text);

/* As trim_blanks, but also without the trailing separators and enclosing quotes that a spreadsheet
 * leaves: the line "a b",; gives a b. */
kmp_bytes trim_item(kmp_bytes line);

/* As trim_item, and within such quotes each "" becomes one. `line` lies in `text`, and is changed
 * in place. */
kmp_bytes unquote_item(struct buffer *text, kmp_bytes line);

/* These four return false after saying what is wrong. */

/* If `bytes` are UTF-16 or UTF-32, this decodes them into `text`; otherwise that stays empty. */
bool decode_if_wide(kmp_bytes bytes, struct buffer *text, const char *file,
                    struct console *console);

/* Mends a list that is in UTF-16 with no byte-order mark, has CR for a line end, or is several
 * files joined together. This is for secrets, maps and indicators; a plain search only gives a
 * hint. */
bool list_normalise(struct buffer *text, bool is_map, const char *file, struct console *console);

/* Reads the text of `path`, or of standard input for "-". Being longer than `limit` is an error. */
bool read_whole_file(const char *path, const struct input_settings *settings, size_t limit,
                     struct buffer *text, struct console *console);

/* Reads a list, which is decoded if it has a byte-order mark, unless it is to be `raw`. */
bool read_list_file(const char *path, bool raw, size_t limit, struct buffer *text,
                    struct console *console);

#endif
