/* Choosing files by name, as --include, --exclude and --exclude-dir do. */
#ifndef INPUT_GLOBS_H
#define INPUT_GLOBS_H

#include <stdbool.h>
#include <stddef.h>

struct glob {
    char *pattern;
    bool includes;
};

/* A zeroed list is empty, and excludes nothing. */
struct globs {
    struct glob *items;
    size_t count;
    size_t capacity;
};

/* Adds a copy of the first `length` bytes of `pattern`. Returns false if memory runs out. */
bool globs_add(struct globs *globs, const char *pattern, size_t length, bool includes);
void globs_free(struct globs *globs);

/* The last glob that matches `name`, or a part of it that follows a slash, decides. If none does,
 * the name is excluded only if the first glob includes. */
bool globs_exclude(const struct globs *globs, const char *name);

#endif
