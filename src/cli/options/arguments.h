/* The command line, taken apart but not yet interpreted, and the checks that its options go
 * together. All the strings point into argv.
 *
 *     arguments_parse(&arguments, argc, argv, console);
 *     if (given(&arguments, OPT_COUNT)) { ... number_of(&arguments, OPT_MAX_COUNT, UINT64_MAX) }
 */
#ifndef CLI_OPTIONS_ARGUMENTS_H
#define CLI_OPTIONS_ARGUMENTS_H

#include "cli/options/options.h"
#include "output/console.h"

/* One use of an option. */
struct option_use {
    enum option_id id;
    const char *text;      /* its value, or NULL */
    uint64_t number;       /* its value as a number, or as the index of a choice */
    const char *word;      /* the argument in which it was typed, or NULL for -NUM */
    const char *next_word; /* the argument after it, or NULL */
};

/* The options and the operands. */
struct arguments {
    struct option_use *uses; /* in order */
    size_t use_count;
    size_t use_capacity;
    size_t last[OPTION_COUNT]; /* one more than the index of each option's last use, or 0 */
    unsigned traits;           /* of all the options that were given */
    char **operands;
    size_t operand_count;
};

/* Returns false after saying what is wrong. The arguments must be freed either way. */
bool arguments_parse(struct arguments *arguments, int argc, char **argv, struct console *console);
void arguments_free(struct arguments *arguments);

/* Whether `word` names or abbreviates one of an option's choices. */
bool is_choice(enum option_id id, const char *word);

/* Says how to use the program, in two lines. Returns false. */
bool print_usage(const struct console *console);

static inline bool given(const struct arguments *arguments, enum option_id id)
{
    return arguments->last[id] > 0;
}

/* Whether some option with one of these traits was given. */
static inline bool has_trait(const struct arguments *arguments, unsigned traits)
{
    return (arguments->traits & traits) != 0;
}

/* Whether `id` was given, and `other` not after it. */
static inline bool prevails(const struct arguments *arguments, enum option_id id,
                            enum option_id other)
{
    return arguments->last[id] > arguments->last[other];
}

/* These two give the value of an option's last use, or `otherwise` if it was not given. */
static inline const char *text_of(const struct arguments *arguments, enum option_id id,
                                  const char *otherwise)
{
    return given(arguments, id) ? arguments->uses[arguments->last[id] - 1].text : otherwise;
}

static inline uint64_t number_of(const struct arguments *arguments, enum option_id id,
                                 uint64_t otherwise)
{
    return given(arguments, id) ? arguments->uses[arguments->last[id] - 1].number : otherwise;
}

/* The three checks of conflicts.c, which each return false after saying what is wrong. GNU grep's
 * options never conflict, and override one another as they do there. An option of kmpgrep's own
 * that would be ignored is refused. */

/* Checks for the conflicts that do not depend on the patterns. */
bool check_options(const struct arguments *arguments, struct console *console);

/* Gives hints about options that were probably not meant as they were typed. One such slip is an
 * optional value as a word of its own, as in --color never. With --redact that is refused: the
 * secret would be taken for a file, and the text printed whole. */
bool check_slips(const struct arguments *arguments, struct console *console);

/* Checks that the options suit a search for occurrences, or one for lines. The patterns can decide
 * which of the two it is. */
bool check_unit(const struct arguments *arguments, bool occurrences, struct console *console);

#endif
