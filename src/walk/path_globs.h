/* Choosing files as -g and -t do: by globs with the syntax of gitignore(5), and with braces. */
#ifndef WALK_PATH_GLOBS_H
#define WALK_PATH_GLOBS_H

#include "base/buffer.h"
#include "walk/globs.h"

/* A zeroed list is empty, and has nothing to say. */
struct path_globs {
    struct buffer lines; /* as in an ignore file, where a rule that matches excludes */
    struct ignore_rules *rules;
    bool has_inclusions;
};

/* Adds a glob, which includes unless it begins with ! or `excludes` is set. These two return NULL
 * or what is wrong. */
const char *path_globs_add(struct path_globs *globs, kmp_bytes glob, bool excludes);
/* Call once, after the last is added. */
const char *path_globs_prepare(struct path_globs *globs);
void path_globs_free(struct path_globs *globs);

/* The last glob that matches decides, and then `is_explicit` is set. Where none does, a file is
 * omitted if any includes. */
enum glob_verdict path_globs_decide(const struct path_globs *globs, const char *path,
                                    bool is_directory, bool *is_explicit);

#endif
