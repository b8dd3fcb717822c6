/* The things that the program can do with patterns. Each returns the exit status. */
#ifndef CLI_MODES_H
#define CLI_MODES_H

#include "cli/configure/invocation.h"

enum { EXIT_FOUND = 0, EXIT_NOT_FOUND = 1, EXIT_TROUBLE = 2 };

int run_search(const struct invocation *invocation);

/* --explain and --trace, which print through stdio. */
int run_explain(const struct invocation *invocation);

/* For --files, which has no patterns. */
int run_listing(const struct arguments *arguments, struct console *console);

#endif
