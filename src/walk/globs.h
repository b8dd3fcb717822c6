/* Choosing files by globs: by name as in GNU grep, or by path as in ripgrep. */
#ifndef WALK_GLOBS_H
#define WALK_GLOBS_H

#include "base/buffer.h"

/* A pattern for fnmatch. */
struct glob {
    char *pattern; /* owned by the list */
    size_t order;  /* its place among the globs as they were given */
    bool includes;
    bool is_literal;
};

/* The globs of --include and --exclude, or of --exclude-dir. A zeroed list is empty. */
struct globs {
    struct glob *items;
    size_t count;
    size_t capacity;
    size_t literal_count;
    bool first_includes; /* the first glob includes, so a name that none matches is left out */
};

/* Adds a copy of the first `length` bytes of `pattern`. Returns false if memory runs out. */
bool globs_add(struct globs *globs, const char *pattern, size_t length, bool includes);
/* Call once, after the last glob is added. It sorts the globs that have no wildcards, so that a
 * long list of names costs little. */
void globs_prepare(struct globs *globs);
void globs_free(struct globs *globs);

/* From the mildest to the strictest. */
enum glob_verdict {
    GLOB_INCLUDED,
    GLOB_UNMATCHED, /* no glob matches, and only those that do are wanted */
    GLOB_EXCLUDED,
};

/* The last glob that matches `name`, or a part of it that follows a slash, decides. */
enum glob_verdict globs_decide(const struct globs *globs, const char *name);

/* The globs of -g or -t, in the syntax of gitignore(5) with braces added. A zeroed list is empty.
 */
struct path_globs {
    struct buffer lines; /* as in an ignore file, where a rule that matches excludes */
    struct ignore_rules *rules;
    bool has_inclusions;
};

/* Adds a glob, which includes unless it begins with ! or `excludes` is set. This and
 * path_globs_prepare return NULL, or an error message. */
const char *path_globs_add(struct path_globs *globs, const char *text, size_t length,
                           bool excludes);
/* Call once, after the last is added. */
const char *path_globs_prepare(struct path_globs *globs);
void path_globs_free(struct path_globs *globs);

/* The last glob that matches decides, and `*is_explicit` says whether there was one. If none
 * matches, a file is GLOB_UNMATCHED when the list has any glob that includes. */
enum glob_verdict path_globs_decide(const struct path_globs *globs, const char *path,
                                    bool is_directory, bool *is_explicit);

#endif
