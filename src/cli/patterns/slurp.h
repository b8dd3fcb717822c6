/* Reading all of a file that an option names. */
#ifndef CLI_PATTERNS_SLURP_H
#define CLI_PATTERNS_SLURP_H

#include "base/buffer.h"
#include "input/reader_stack.h"
#include "output/console.h"

/* Reads the text of `path`, or of standard input for "-". Returns false after saying what is wrong,
 * which includes being longer than `limit`. */
bool slurp(const char *path, const struct input_settings *settings, size_t limit,
           struct buffer *text, struct console *console);

/* Reads a list, which is decoded if it has a byte-order mark, unless it is to be `raw`. */
bool slurp_list(const char *path, bool raw, size_t limit, struct buffer *text,
                struct console *console);

#endif
