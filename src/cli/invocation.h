/* All that one run of the program starts from. */
#ifndef CLI_INVOCATION_H
#define CLI_INVOCATION_H

#include "cli/environment.h"
#include "cli/patterns.h"
#include "input/transform/codecs.h"

struct invocation {
    const struct arguments *arguments;
    const struct patterns *patterns;
    const struct environment *environment;
    struct codecs *codecs;
    struct console *console;
};

#endif
