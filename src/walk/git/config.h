/* Git's settings that affect ignoring files, from all the places where git looks: the system's, the
 * user's, the repository's and the work tree's files, what they include, and the environment. */
#ifndef WALK_GIT_CONFIG_H
#define WALK_GIT_CONFIG_H

#include "walk/git/repository.h"

struct git_config {
    struct buffer excludes_file; /* a C string, empty if there is none; the caller frees it */
    bool ignore_case;
};

/* Fills in `config`, which must be zeroed. Returns 0 or an errno value. */
int git_config_load(struct git_config *config, const struct repository *repository);

#endif
