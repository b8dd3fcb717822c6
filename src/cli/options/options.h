/* What is known of each option, for the parser, --help and the completions. */
#ifndef CLI_OPTIONS_OPTIONS_H
#define CLI_OPTIONS_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum option_id {
#define OPTION(id, ...) id,
#include "cli/options/option_table.h"
#undef OPTION
    OPTION_COUNT,
};

enum value_kind { VALUE_NONE, VALUE_TEXT, VALUE_FILE, VALUE_NUMBER, VALUE_CHOICE };

/* When a long name was first accepted. An abbreviation stands for the oldest name that it fits, so
 * a new option never changes the meaning of one. */
enum option_version { VERSION_GNU_GREP, VERSION_1_0, VERSION_1_1, VERSION_1_2, VERSION_1_3 };

/* What several options have in common, as bits. */
enum option_trait {
    GIVES_PATTERNS = 1 << 0,
    SUMMARISES = 1 << 1, /* prints no more than a count or a name for each input */
    LISTS_NAMES = 1 << 2,
    LISTS_POSITIONS = 1 << 3,
    READS_RECORDS = 1 << 4,
    READS_SEQUENCES = 1 << 5,
    PASSES_THROUGH = 1 << 6,
    REWRITES_ALL = 1 << 7, /* no match may be missed, or it stays in the output */
    RECURSES = 1 << 8,
    DECOMPRESSES = 1 << 9,
    SHOWS_CONTEXT = 1 << 10,
    SHOWS_COLUMNS = 1 << 11,
    SHOWS_ONLY_MATCHES = 1 << 12,
    EXPLAINS = 1 << 13,
    USES_LOCALE = 1 << 14, /* needs the locale for the case, class or width of characters */
};

/* One row of the table. */
struct option_spec {
    const char *name;    /* the long name, without its dashes; or NULL */
    const char *help;    /* NULL if it is not offered */
    const char *value;   /* what --help calls the value, such as NUM */
    const char *choices; /* separated by spaces */
    const char *heading; /* of the section of --help that it opens */
    enum value_kind kind;
    enum option_version version;
    unsigned traits;
    char letter;   /* or 0 */
    bool optional; /* the value may be left out, which means the first choice if it has any */
};

/* Another spelling of an option, of the same version. */
struct option_alias {
    const char *name;
    enum option_id id;
    char letter;
    bool offered; /* by --help and the completions */
};

extern const struct option_spec option_specs[OPTION_COUNT];
extern const struct option_alias option_aliases[];
extern const size_t option_alias_count;

enum shell { SHELL_BASH, SHELL_ZSH, SHELL_FISH };

enum { OPTION_NAME_SIZE = 32 };

/* A name, in a struct so that it can be returned. */
struct option_label {
    char text[OPTION_NAME_SIZE];
};

/* How messages name an option: "--name", or "-x" if that is all it has. */
struct option_label option_label(enum option_id id);

/* The option that the first `length` bytes of `typed` name or abbreviate, without dashes. Returns
 * OPTION_COUNT if no name fits, or if the oldest version with one that fits has several. */
enum option_id option_find(const char *typed, size_t length);

/* The long name that is most like the first `length` bytes of `typed`, or NULL if none is close. */
const char *option_nearest(const char *typed, size_t length);

/* For an option of ripgrep's that is not one here, such as --follow or -N: what to do instead. NULL
 * for any other. */
const char *option_of_ripgrep(const char *typed, size_t length);

void print_help(FILE *out);

/* `types` has the values of -t, separated by spaces. */
void print_completions(FILE *out, enum shell shell, const char *types);

#endif
