/* Choosing files by name, as --include, --exclude and --exclude-dir do. */
#ifndef WALK_GLOBS_H
#define WALK_GLOBS_H

#include "base/buffer.h"

struct glob {
    char *pattern;
    size_t order;
    bool includes;
    bool is_literal;
};

/* A zeroed list is empty, and excludes nothing. */
struct globs {
    struct glob *items;
    size_t count;
    size_t capacity;
    size_t literal_count;
    bool first_includes;
};

/* Adds a copy of the first `length` bytes of `pattern`. Returns false if memory runs out. */
bool globs_add(struct globs *globs, const char *pattern, size_t length, bool includes);
/* Call once, after the last is added. It sorts the plain names, so that a long list
 * costs little. */
void globs_prepare(struct globs *globs);
void globs_free(struct globs *globs);

/* From the mildest to the strictest. */
enum glob_verdict {
    GLOB_ADMITS,
    GLOB_OMITS, /* no glob matches, and only those that do are wanted */
    GLOB_EXCLUDES,
};

/* The last glob that matches `name`, or a part of it that follows a slash, decides. */
enum glob_verdict globs_decide(const struct globs *globs, const char *name);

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
