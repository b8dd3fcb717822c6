/* How results look. */
#ifndef OUTPUT_FORMAT_H
#define OUTPUT_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

#include <kmpgrep/dict.h>

/* The parameters of an SGR escape sequence. With no length, there is no sequence at all. */
struct colour {
    const char *code;
    size_t length;
};

/* The colours of grep's output, as GREP_COLORS sets them. A zeroed palette colours nothing. */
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

enum naming { NAME_NEVER, NAME_IF_FOUND_IN_DIRECTORY, NAME_ALWAYS };

/* The options for printing lines, and the matches in them. */
struct line_format {
    bool inverted;
    bool columns;
    bool columns_in_characters;
    bool skips_bom; /* columns do not count the byte-order mark that starts an input */
    bool aligned;
    bool mentions_binary;
    bool headings;    /* a name stands once, above its lines */
    bool replaces;    /* matches may have replacements */
    bool is_passthru; /* all the input is copied; without prefixes, no line end is added to it */
    bool separates_copies;  /* but a line that one input leaves open is ended before the next */
    uint64_t excerpt_width; /* characters to add on each side of a match that stands alone */
    bool excerpt_is_utf8;   /* it stops short of a stray byte */
    const char *group_separator; /* or NULL */
};

/* The options for printing the positions of occurrences. */
struct position_format {
    bool ends;
    uint64_t start_base;
    bool hex;
    bool strands;
};

/* All the options that decide how results look. */
struct format {
    enum naming naming;
    bool nul_after_name;
    bool line_numbers;
    bool starts; /* print the offset at which each line or match starts, as -b does */
    bool only_matches;
    uint8_t terminator;
    struct palette palette;
    struct line_format lines;
    struct position_format positions;
    bool with_pattern;       /* each result is printed with its pattern's label */
    const kmp_bytes *labels; /* one for each pattern: for `with_pattern`, a tally or BED */
    size_t label_count;
};

#endif
