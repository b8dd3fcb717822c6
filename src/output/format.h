/* How results look. */
#ifndef OUTPUT_FORMAT_H
#define OUTPUT_FORMAT_H

#include <stdint.h>

#include "output/palette.h"

enum naming { NAME_NEVER, NAME_IF_FOUND_IN_DIRECTORY, NAME_ALWAYS };

struct format {
    enum naming naming;
    bool nul_after_name;
    bool line_numbers;
    bool starts; /* of lines or of matches: grep's byte offsets */
    bool only_matches;
    uint8_t terminator;
    struct palette palette;

    /* For lines. */
    bool inverted;
    bool columns;
    bool columns_in_characters;
    bool skips_bom; /* columns do not count the byte-order mark that starts an input */
    bool aligned;
    bool holds_back_invalid; /* text that is not valid UTF-8 is not printed */
    bool mentions_binary;
    uint64_t excerpt_width;      /* for only_matches: characters to add on each side */
    const char *group_separator; /* or NULL */

    /* For occurrences. */
    bool ends;
    uint64_t start_base;
    bool hex;
};

#endif
