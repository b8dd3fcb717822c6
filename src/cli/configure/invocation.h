/* All that one run of the program starts from. */
#ifndef CLI_CONFIGURE_INVOCATION_H
#define CLI_CONFIGURE_INVOCATION_H

#include "cli/configure/environment.h"
#include "cli/patterns/patterns.h"
#include "input/reader/libraries.h"

struct invocation {
    const struct arguments *arguments;
    const struct patterns *patterns;
    const struct environment *environment;
    struct libraries *libraries;
    struct console *console;
};

#endif
