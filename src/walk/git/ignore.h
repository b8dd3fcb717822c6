/* What git would ignore, for one thread that walks a tree depth first.
 *
 * Only the rules count: the index is not read, so a tracked file that a rule matches is excluded.
 * The root is never excluded, since it was asked for by name. */
#ifndef WALK_GIT_IGNORE_H
#define WALK_GIT_IGNORE_H

#include <stdbool.h>

struct ignore;

/* Loads the rules that reach the directory `root` from the repository around it. Outside a
 * repository only the .gitignore files from `root` down count. Returns NULL and sets errno on
 * failure. */
struct ignore *ignore_open(const char *root);
void ignore_close(struct ignore *ignore);

/* Makes `dir_fd` the current directory: first the root, for which `name` is NULL, then an entry of
 * the current one. A nested repository starts afresh. Returns 0, or an errno value if some rules
 * could not be loaded; either way the walk can go on, and ignore_leave must follow. */
int ignore_enter(struct ignore *ignore, int dir_fd, const char *name);
void ignore_leave(struct ignore *ignore);

/* Whether to skip an entry of the current directory. Always true for .git. */
bool ignore_excludes(struct ignore *ignore, const char *name, bool is_directory);

#endif
