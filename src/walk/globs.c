#include "walk/globs.h"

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
    const bool is_literal = strpbrk(copy, "*?[\\") == NULL;
    items[globs->count] = (struct glob){copy, globs->count, includes, is_literal};
    globs->literal_count += is_literal;
    globs->first_includes = items[0].includes;
    globs->count++;
    return true;
}

void globs_free(struct globs *globs)
{
    for (size_t i = 0; i < globs->count; i++) {
        free(globs->items[i].pattern);
    }
    free(globs->items);
}

/* Plain names first, in byte order; and among equals, the last that was given first. */
static int compare_globs(const void *first, const void *second)
{
    const struct glob *a = first;
    const struct glob *b = second;
    if (a->is_literal != b->is_literal) {
        return a->is_literal ? -1 : 1;
    }
    const int by_name = a->is_literal ? strcmp(a->pattern, b->pattern) : 0;
    return by_name != 0 ? by_name : (a->order < b->order) - (a->order > b->order);
}

void globs_prepare(struct globs *globs)
{
    if (globs->count > 0) {
        qsort(globs->items, globs->count, sizeof *globs->items, compare_globs);
    }
}

static const struct glob *later(const struct glob *a, const struct glob *b)
{
    return a == NULL || (b != NULL && b->order > a->order) ? b : a;
}

static const struct glob *find_literal(const struct globs *globs, const char *name)
{
    size_t low = 0;
    for (size_t high = globs->literal_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(globs->items[middle].pattern, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < globs->literal_count && strcmp(globs->items[low].pattern, name) == 0
               ? &globs->items[low]
               : NULL;
}

/* The last glob that matches all of `name`, or NULL. */
static const struct glob *last_match(const struct globs *globs, const char *name)
{
    size_t i = globs->literal_count;
    while (i < globs->count && fnmatch(globs->items[i].pattern, name, 0) != 0) {
        i++;
    }
    return later(find_literal(globs, name), i < globs->count ? &globs->items[i] : NULL);
}

enum glob_verdict globs_decide(const struct globs *globs, const char *name)
{
    if (globs->count == 0) {
        return GLOB_ADMITS;
    }
    const struct glob *decisive = last_match(globs, name);
    for (const char *slash = strchr(name, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        decisive = slash[1] != '/' ? later(decisive, last_match(globs, slash + 1)) : decisive;
    }
    if (decisive == NULL) {
        return globs->first_includes ? GLOB_OMITS : GLOB_ADMITS;
    }
    return decisive->includes ? GLOB_ADMITS : GLOB_EXCLUDES;
}
