/* Just enough of git-config(1) to find core.excludesFile.
 *
 * The system's, the user's and the repository's files are read, as GIT_CONFIG_SYSTEM,
 * GIT_CONFIG_NOSYSTEM and GIT_CONFIG_GLOBAL direct. Not covered: `include` and `includeIf`,
 * config.worktree, GIT_CONFIG_COUNT, and paths that start with `~user` or `%(prefix)`. */
#ifndef INPUT_GIT_CONFIG_H
#define INPUT_GIT_CONFIG_H

#include "base/buffer.h"

/* Stores the path of the user's file of rules in `path`, as a C string that is empty if there is
 * none. `git_fd` is the repository's git directory. Returns 0 or an errno value. */
int git_config_excludes_file(int git_fd, struct buffer *path);

#endif
