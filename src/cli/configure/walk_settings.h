/* From the options that choose files to the settings of the walk. */
#ifndef CLI_CONFIGURE_WALK_SETTINGS_H
#define CLI_CONFIGURE_WALK_SETTINGS_H

#include "cli/options/arguments.h"
#include "walk/walk.h"

/* Returns false after saying what is wrong. The
 * settings must be freed either way. */
bool configure_walk(struct walk_settings *walk, const struct arguments *arguments,
                    char *const *files, size_t file_count, struct console *console);
void free_walk_settings(struct walk_settings *walk);

#endif
