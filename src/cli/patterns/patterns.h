/* The patterns of a run, and what may be asked of them. sources.h gathers them. */
#ifndef CLI_PATTERNS_PATTERNS_H
#define CLI_PATTERNS_PATTERNS_H

#include "cli/patterns/notation.h"
#include "hint/argument_hints.h"
#include "output/console.h"

/* How much of a pattern a message quotes. */
enum { QUOTED_LENGTH = 60 };

/* How patterns are read. */
struct pattern_settings {
    notation *parse;           /* or NULL */
    const char *notation_name; /* the option, for messages */
    bool are_bytes;            /* they are binary data, and not text */
    bool reads_raw;            /* files are not decoded, and keep their CRs */
    bool mends_lists;          /* see list_normalise */
    bool trims;                /* see unquote_item */
    bool are_secret;           /* no message may quote a pattern */
    bool respells;             /* for --redact: see secrets.h for what each pattern then adds */
    bool are_literal;    /* the user has said so, and needs no hint about regular expressions */
    bool are_indicators; /* each line is read as one of a feed */
    bool keeps_labels;
    bool drops_repeats; /* only together with `keeps_labels` */
    bool both_strands;
    struct list_use list_use;
};

/* The bytes of one source. Patterns point into these buffers, so none may grow once they do. */
struct pattern_text {
    struct buffer written;
    struct buffer decoded; /* if the source is in a notation, or in UTF-16 */
    struct buffer values;  /* of its NAME=VALUE lines, or the entries of a feed */
    struct buffer name;    /* of a file in a folder, or of a variable */
};

/* Where a pattern was written. */
struct origin {
    const char *file; /* NULL for the command line */
    size_t line;
};

/* All the patterns of a run. Zeroed, it has none. */
struct patterns {
    kmp_bytes *items; /* in the order given */
    size_t count;
    size_t capacity;
    kmp_bytes *labels; /* how each was written, if those are kept */
    size_t label_count;
    size_t label_capacity;
    kmp_bytes *replacements; /* one for each item if they come from a map, or NULL */
    size_t replacement_capacity;
    size_t unsought_count;  /* of the entries of feeds that cannot be sought */
    struct origin unsought; /* of the first */
    struct origin empty;    /* of the first empty pattern; line 0 if there is none */

    /* These own the bytes of the items, labels and replacements, except for those that lie in argv
     * or the environment. */
    struct pattern_text *texts;
    size_t text_count;
    size_t text_capacity;
};

/* How a message names a pattern: by its start, or by its number if it is a secret. */
struct pattern_name {
    char text[QUOTED_LENGTH + sizeof "''"];
};

struct pattern_name name_pattern(bool is_secret, kmp_bytes pattern, size_t index);

/* To be called once, after the last source. Returns false after saying what is wrong. */
bool patterns_finish(struct patterns *patterns, const struct pattern_settings *settings,
                     struct console *console);
void patterns_free(struct patterns *patterns);

/* Whether some pattern has a letter in upper case; has this byte; or has a byte beyond ASCII. */
bool patterns_have_capital(const struct patterns *patterns, bool utf8);
bool patterns_hold(const struct patterns *patterns, uint8_t byte);
bool patterns_go_beyond_ascii(const struct patterns *patterns);

#endif
