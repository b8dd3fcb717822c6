/* Gathering the patterns from the command line, from files and from the environment. */
#ifndef CLI_PATTERNS_SOURCES_H
#define CLI_PATTERNS_SOURCES_H

#include "cli/patterns/patterns.h"

enum pattern_source { SOURCE_TYPED, SOURCE_LIST, SOURCE_NEEDLE, SOURCE_MAP, SOURCE_ENVIRONMENT };

/* Adds the patterns of one source. `argument` is the typed patterns, a path, or a glob for the
 * names of variables, and must last as long as the patterns do. Returns false after saying what is
 * wrong. */
bool patterns_add(struct patterns *patterns, const struct pattern_settings *settings,
                  enum pattern_source source, const char *argument, struct console *console);

#endif
