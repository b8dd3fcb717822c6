/* Gathering the patterns from operands, options and files. */
#ifndef CLI_PATTERNS_PATTERNS_H
#define CLI_PATTERNS_PATTERNS_H

#include <kmpgrep/dict.h>

#include "base/buffer.h"
#include "cli/options/arguments.h"
#include "cli/patterns/spellings.h"

/* How much of a pattern a message quotes. */
enum { QUOTED_LENGTH = 60 };

struct pattern_text {
    struct buffer written;
    struct buffer decoded; /* if they are written in a notation */
};

struct origin {
    const char *file; /* NULL for the command line */
    size_t line;
};

struct patterns {
    /* In the order given; then, for --both-strands, their reverse complements; then `spellings`. */
    kmp_bytes *items;
    size_t count;
    size_t given_count;         /* without `spellings` */
    struct spellings spellings; /* of secrets */
    size_t capacity;
    kmp_bytes *labels; /* how each was written; only for --tally and --bed */
    size_t label_count;
    size_t label_capacity;
    kmp_bytes *replacements; /* only for --map */
    size_t replacement_capacity;
    struct pattern_text *texts; /* what they point into: one for each source */
    size_t text_count;
    struct origin empty; /* of the first empty pattern; line 0 if there is none */
    char *const *files;  /* the operands that are not the patterns */
    size_t file_count;
};

/* Returns false after saying what is wrong. The patterns must be freed either way. */
bool patterns_load(struct patterns *patterns, const struct arguments *arguments, bool utf8,
                   struct console *console);
void patterns_free(struct patterns *patterns);

/* Whether some pattern, as it was given, has a letter in upper case, or this byte. */
bool patterns_have_capital(const struct patterns *patterns, bool utf8);

bool patterns_hold(const struct patterns *patterns, uint8_t byte);

#endif
