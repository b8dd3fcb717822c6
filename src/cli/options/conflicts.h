/* The options that cannot go together. Those of grep all can, and ignore one another as they do
 * there; one of ours that would be ignored is refused. */
#ifndef CLI_OPTIONS_CONFLICTS_H
#define CLI_OPTIONS_CONFLICTS_H

#include "cli/options/arguments.h"

/* Each returns false after saying what is wrong. */

/* What the options show by themselves. */
bool check_options(const struct arguments *arguments, struct console *console);

/* An optional value that was given as a word of its own, as in --color never. That draws a hint,
 * but with --redact it is refused: the secret would be taken for a file, and the text printed
 * whole. */
bool check_detached_values(const struct arguments *arguments, struct console *console);

/* What depends on whether occurrences are sought, which the patterns can decide. */
bool check_unit(const struct arguments *arguments, bool occurrences, struct console *console);

#endif
