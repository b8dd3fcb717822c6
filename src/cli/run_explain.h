/* --explain and --trace, which print through stdio. */
#ifndef CLI_RUN_EXPLAIN_H
#define CLI_RUN_EXPLAIN_H

#include "cli/configure/configure.h"

enum exit_status run_explain(const struct settings *settings, const struct arguments *arguments,
                             struct console *console);

#endif
