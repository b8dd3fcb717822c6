#include "input/globs.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

bool globs_add(struct globs *globs, const char *pattern, size_t length, bool includes)
{
    struct glob *items = array_reserve(globs->items, &globs->capacity, globs->count, sizeof *items);
    if (items == NULL) {
        return false;
    }
    globs->items = items;
    char *copy = strndup(pattern, length);
    if (copy == NULL) {
        return false;
    }
    items[globs->count++] = (struct glob){.pattern = copy, .includes = includes};
    return true;
}

void globs_free(struct globs *globs)
{
    for (size_t i = 0; i < globs->count; i++) {
        free(globs->items[i].pattern);
    }
    free(globs->items);
}

static bool matches_suffix(const char *pattern, const char *name)
{
    if (fnmatch(pattern, name, 0) == 0) {
        return true;
    }
    for (const char *slash = strchr(name, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        if (slash[1] != '/' && fnmatch(pattern, slash + 1, 0) == 0) {
            return true;
        }
    }
    return false;
}

bool globs_exclude(const struct globs *globs, const char *name)
{
    for (size_t i = globs->count; i-- > 0;) {
        if (matches_suffix(globs->items[i].pattern, name)) {
            return !globs->items[i].includes;
        }
    }
    return globs->count > 0 && globs->items[0].includes;
}
