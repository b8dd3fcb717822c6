/* The colours of grep's output, as GREP_COLORS sets them. */
#ifndef OUTPUT_PALETTE_H
#define OUTPUT_PALETTE_H

#include <stdbool.h>
#include <stddef.h>

/* The parameters of an SGR escape sequence. With no length, there is no sequence at all. */
struct colour {
    const char *code;
    size_t length;
};

/* A zeroed palette colours nothing. */
struct palette {
    struct colour selected_match;
    struct colour context_match;
    struct colour selected_line;
    struct colour context_line;
    struct colour name;
    struct colour line_number;
    struct colour offset;
    struct colour separator;
    bool reverse;  /* with -v, the two line colours change places */
    bool no_erase; /* do not extend a background to the end of the line */
};

/* The default colours, changed by the values of GREP_COLOR and GREP_COLORS, which may be NULL and
 * must outlive the palette. As in GNU grep, a malformed entry and those after it are ignored. */
struct palette palette_parse(const char *match_colour, const char *capabilities);

#endif
