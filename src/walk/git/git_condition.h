/* The paths in git's configuration, and the conditions of its `includeIf`. */
#ifndef WALK_GIT_GIT_CONDITION_H
#define WALK_GIT_GIT_CONDITION_H

#include "walk/git/repository.h"

/* Makes `path` the C string of `value` with ~, ~user or %(prefix) expanded; or an empty one if
 * there is no such user. Returns false if memory runs out. */
bool git_expand_path(struct buffer *path, const char *value);

struct git_facts {
    const struct repository *repository;
    const char *file_directory; /* of the file that has the condition, ending in a slash; or NULL */
    const struct buffer *urls;  /* of the remotes, each ended by a NUL */
};

/* Returns 0 or an errno value. */
int git_condition_test(const char *condition, const struct git_facts *facts, bool *holds);

#endif
