/* Finding git repositories and reading their files, by descriptors so that paths may have any
 * length. */
#ifndef WALK_GIT_REPOSITORY_H
#define WALK_GIT_REPOSITORY_H

#include <fcntl.h>

#include "base/buffer.h"

/* An open directory of git's own, such as .git. */
struct git_dir {
    int fd;
    struct buffer path; /* a C string that ends in a slash */
};

/* The repository of one work tree. */
struct repository {
    int top_fd;                /* the top of the work tree; it stays the caller's */
    struct git_dir git_dir;    /* holds HEAD */
    struct git_dir common_dir; /* holds config and info; differs only in a linked work tree */
    struct buffer head;        /* the first line of HEAD, as a C string */
};

/* Opens the repository if `dir_fd`, whose path is `location`, is the top of a work tree. Otherwise
 * `git_dir.fd` is -1. Returns 0 or an errno value. It must be closed in any case. */
int repository_open(struct repository *repository, int dir_fd, const char *location);
void repository_close(struct repository *repository);

/* Opens the top of the work tree that `directory` is in, and fills the empty `subpath` with the
 * names that lead down from there, each ended by a NUL. If git would find none, `top_fd` is -1.
 * Returns 0 or an errno value. */
int repository_find_top(const char *directory, int *top_fd, struct buffer *subpath);

/* Both functions replace the contents of `text` with the file's, followed by a NUL that is not
 * counted, and return 0 or an errno value. A file that is missing or not regular reads as empty. */

/* For a file of the work tree, where git follows no symbolic link. */
int git_file_read_in_tree(int dir_fd, const char *name, struct buffer *text);

/* For git's own files. One that this user may not read is empty too. */
int git_file_read(int dir_fd, const char *path, struct buffer *text);

/* Whether an errno value means only that a file is not there for this user. */
bool git_file_is_unavailable(int error);

/* Whether `path` leads to the file that `fd` is open on. */
bool fd_is_path(int fd, const char *path);

/* Git's settings that affect ignoring files. */
struct git_config {
    struct buffer excludes_file; /* a C string, empty if there is none; the caller frees it */
    bool ignore_case;
};

/* Fills in `config`, which must be zeroed. It looks wherever git does: in the system's, the user's,
 * the repository's and the work tree's files, what they include, and the environment. Returns 0 or
 * an errno value. */
int git_config_load(struct git_config *config, const struct repository *repository);

#endif
