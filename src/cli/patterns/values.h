/* The sources in which each pattern is taken whole, whatever bytes it has. */
#ifndef CLI_PATTERNS_VALUES_H
#define CLI_PATTERNS_VALUES_H

#include "cli/patterns/loader.h"

/* Adds all of a file, or of each file in a folder. */
bool load_needles(struct loader *loader, const char *path);

/* Adds the value of each environment variable whose name matches. */
bool load_environment(struct loader *loader, const char *glob);

#endif
