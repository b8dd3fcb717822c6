/* How results look. */
#ifndef OUTPUT_FORMAT_H
#define OUTPUT_FORMAT_H

#include <kmpgrep/dict.h>

#include "output/palette.h"

enum naming { NAME_NEVER, NAME_IF_FOUND_IN_DIRECTORY, NAME_ALWAYS };

struct line_format {
    bool inverted;
    bool columns;
    bool columns_in_characters;
    bool skips_bom; /* columns do not count the byte-order mark that starts an input */
    bool aligned;
    bool mentions_binary;
    bool headings;               /* a name stands once, above its lines */
    bool replaces;               /* matches may have replacements */
    bool is_a_copy;              /* of all the input: with no prefixes, no line end is added */
    bool parts_copies;           /* but for one between two inputs */
    uint64_t excerpt_width;      /* characters to add on each side of a match that stands alone */
    bool excerpt_is_utf8;        /* it stops short of a stray byte */
    const char *group_separator; /* or NULL */
};

struct position_format {
    bool ends;
    uint64_t start_base;
    bool hex;
    bool strands;
};

struct format {
    enum naming naming;
    bool nul_after_name;
    bool line_numbers;
    bool starts; /* of lines or of matches: grep's byte offsets */
    bool only_matches;
    uint8_t terminator;
    struct palette palette;
    struct line_format lines;
    struct position_format positions;
    const kmp_bytes *labels; /* of the patterns, in a tally or in BED */
    size_t label_count;
};

#endif
