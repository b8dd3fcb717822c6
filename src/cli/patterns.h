/* Gathering the patterns from operands, options and files. */
#ifndef CLI_PATTERNS_H
#define CLI_PATTERNS_H

#include <kmpgrep/dict.h>

#include "base/buffer.h"
#include "cli/arguments.h"

struct origin {
    const char *file; /* NULL for the command line */
    size_t line;
};

struct patterns {
    kmp_bytes *items; /* in the order given */
    size_t count;
    size_t capacity;
    kmp_bytes *labels; /* how each was written; only for --tally */
    size_t label_capacity;
    struct buffer *texts; /* what they point into: two for each source */
    size_t text_count;
    struct origin empty; /* of the first empty pattern; line 0 if there is none */
    size_t first_file;   /* the first operand that is not the patterns */
};

/* Returns false after saying what is wrong. The patterns must be freed either way. */
bool patterns_load(struct patterns *patterns, const struct arguments *arguments,
                   struct console *console);
void patterns_free(struct patterns *patterns);

bool patterns_hold(const struct patterns *patterns, uint8_t byte);

/* Whether patterns are bytes of any kind, and not text. */
static inline bool takes_bytes(const struct arguments *arguments)
{
    return given(arguments, OPT_HEX) || given(arguments, OPT_NEEDLE);
}

static inline bool asks_for_occurrences(const struct arguments *arguments)
{
    return given(arguments, OPT_ENDS) || given(arguments, OPT_STARTS) ||
           given(arguments, OPT_TALLY) || takes_bytes(arguments);
}

static inline bool is_raw(const struct arguments *arguments)
{
    return given(arguments, OPT_RAW) || takes_bytes(arguments);
}

#endif
