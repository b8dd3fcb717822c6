/* --explain and --trace, which print through stdio. */
#ifndef CLI_RUN_EXPLAIN_H
#define CLI_RUN_EXPLAIN_H

#include "cli/configure/configure.h"

/* Prints the tables of the one pattern, or traces its search of one text. Errors go to the
 * console. */
enum exit_status run_explain(const struct settings *settings, const struct arguments *arguments,
                             struct console *console);

#endif
