/* Finding git repositories, by descriptors so that paths may have any length. GIT_DIR,
 * GIT_WORK_TREE and GIT_CEILING_DIRECTORIES are not consulted. */
#ifndef INPUT_REPOSITORY_H
#define INPUT_REPOSITORY_H

#include <fcntl.h>

#include "base/buffer.h"

/* Opens a directory only to reach what is in it, which needs no permission to list it. */
#define REPOSITORY_OPEN_FLAGS (O_PATH | O_DIRECTORY | O_CLOEXEC)

/* If `dir_fd` is the top of a work tree, opens the directory that holds its `config` and `info`.
 * Otherwise `git_fd` is -1. Returns 0 or an errno value. */
int repository_open_git_dir(int dir_fd, int *git_fd);

/* Opens the top of the work tree that `directory` is in, and fills the empty `route` with the names
 * that lead down from there, each ended by a NUL. If there is none on the same file system,
 * `top_fd` is -1. Returns 0 or an errno value. */
int repository_find_top(const char *directory, int *top_fd, struct buffer *route);

#endif
