/* Choosing files by name, as --include, --exclude and --exclude-dir do. */
#ifndef WALK_GLOBS_H
#define WALK_GLOBS_H

#include <stdbool.h>
#include <stddef.h>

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

#endif
