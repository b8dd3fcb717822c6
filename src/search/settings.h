/* What to look for in each input, and how much to tell of it. */
#ifndef SEARCH_SETTINGS_H
#define SEARCH_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

enum unit { UNIT_LINES, UNIT_OCCURRENCES };

enum detail {
    DETAIL_EACH,  /* every line or occurrence goes to the sink */
    DETAIL_COUNT, /* only their number matters */
    DETAIL_TALLY, /* their number for each pattern */
    DETAIL_ANY,   /* only whether there is one */
};

/* What a NUL means for the lines from its own on, or for all lines if it is in the head. */
enum binary_rule {
    BINARY_HIDE, /* the first that is selected ends the input with the sink's `binary` */
    BINARY_SKIP, /* the input counts as having no match */
    BINARY_NOTE, /* nothing, but its offset is in the outcome */
    BINARY_TEXT, /* nothing */
};

enum every { EVERY_NONE, EVERY_IN_LINE, EVERY_IN_INPUT };

#define UNLIMITED UINT64_MAX

struct search_settings {
    enum unit unit;
    enum detail detail;
    enum binary_rule binary;
    uint64_t max_count; /* for each input */
    uint64_t from;      /* only what starts in [from, to) counts */
    uint64_t to;
    bool number_lines;

    /* For lines. */
    bool invert;
    enum every every; /* where all the patterns must be, and not just one */
    bool groups;      /* tell of gaps */
    uint64_t before;
    uint64_t after;
    bool line_matches;    /* the sink will ask for the matches in a line */
    bool checks_encoding; /* the sink will want to know whether a line is valid UTF-8 */

    /* For occurrences. */
    bool no_overlap;
    bool count_chars;
    bool shows_text; /* the sink will read the text of an occurrence */

    /* For the run as a whole. */
    bool stop_at_first; /* input that has a match */
    bool
        position_stdin; /* leave it just after the last line that max_count allows, or at its end */
    bool hints;
    const char *stdin_name;
    const struct stat *output; /* a file that must not be searched, or NULL */
    size_t threads;
    bool obeys_quota;  /* start no more threads than the CPU quota pays for */
    size_t block_size; /* if not 0: the size of a chunk, and threads start however small the job */
};

#endif
