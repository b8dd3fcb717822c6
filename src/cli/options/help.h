/* What the program prints about its own options. */
#ifndef CLI_OPTIONS_HELP_H
#define CLI_OPTIONS_HELP_H

#include <stdio.h>

#include "cli/options/options.h"

void print_help(FILE *out);
void print_completions(FILE *out, enum shell shell);

#endif
