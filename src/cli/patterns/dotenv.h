/* Reading the lines of a dotenv file, such as
 *
 *     export NAME="a \"quoted\" value" # a note
 *
 * Programs disagree on what backslashes and quotes mean there, so a value has three readings: as it
 * is written, with its escapes decoded, and as a lenient reader cuts it. */
#ifndef CLI_PATTERNS_DOTENV_H
#define CLI_PATTERNS_DOTENV_H

#include "base/buffer.h"

/* A text that may be such a file. The owner sets `text`, and zeroes the rest. */
struct dotenv_reader {
    kmp_bytes text;
    /* An earlier quote was followed up to this offset, and was never closed. A value that begins
     * before it is not read past its line, since following every such quote would be quadratic. */
    size_t unclosed_until;
};

/* The line NAME=VALUE, or the lines if the value has several. */
struct assignment {
    size_t end;         /* the offset just past its last line end */
    kmp_bytes written;  /* the value as it stands in the text, less any quotes around it */
    size_t read_length; /* of the value as a shell or a library would read it */
    /* Part of `written`, as a lenient reader takes a value that no quotes enclose: up to a #, and
     * without a quote that never closes or a final semicolon. */
    kmp_bytes lenient;
};

/* Reads the assignment whose line starts at `at`, or returns false if there is none. It writes the
 * decoded value to `out`, which has room for the rest of the text. */
bool dotenv_read(struct dotenv_reader *reader, size_t at, uint8_t *out,
                 struct assignment *assignment);

/* Whether a trimmed line is a comment that cannot be meant as a secret. "# note" and "#" are such
 * comments, but "#x9!k" may be a password. */
bool dotenv_is_plain_comment(kmp_bytes line);

#endif
