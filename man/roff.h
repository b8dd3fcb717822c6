/* Writing roff, so that text stays text whatever characters it holds. */
#ifndef MAN_ROFF_H
#define MAN_ROFF_H

#include <stdbool.h>
#include <stdio.h>

/* The caller checks `out` for write errors. */
struct roff {
    FILE *out;
    bool in_line;
};

/* Starts a line of roff's own, such as ".SH". Text that follows it becomes its arguments. */
void roff_open(struct roff *roff, const char *start);

/* Writes a whole line of roff's own. */
void roff_request(struct roff *roff, const char *request);

/* Adds a quoted argument to the line that roff_open started. */
void roff_argument(struct roff *roff, const char *text);

/* Adds valid UTF-8 to the current line. Tabs and newlines in it become spaces. */
void roff_text(struct roff *roff, const char *text);

/* Writes valid UTF-8 as an example, keeping its lines and its white space. */
void roff_example(struct roff *roff, const char *text);

void roff_font(struct roff *roff, bool bold, bool italic);

/* Ends the current line, if there is one. */
void roff_end_line(struct roff *roff);

#endif
