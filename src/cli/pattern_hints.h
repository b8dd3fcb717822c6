/* Hints that the patterns on the command line call for by themselves. */
#ifndef CLI_PATTERN_HINTS_H
#define CLI_PATTERN_HINTS_H

#include "cli/invocation.h"

void hint_at_patterns(const struct invocation *invocation, bool all_ascii);

#endif
