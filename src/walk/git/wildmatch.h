/* The wildcards of gitignore(5). fnmatch will not do: it lacks `**`, and heeds the locale. */
#ifndef WALK_GIT_WILDMATCH_H
#define WALK_GIT_WILDMATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether `pattern` matches the whole of `path`, byte by byte. A malformed pattern matches nothing.
 * Takes polynomial time and constant memory. */
bool wildmatch(const uint8_t *pattern, size_t pattern_length, const uint8_t *path,
               size_t path_length);

/* The same for a `path` in lower case, as git matches under core.ignoreCase. Like git, it does not
 * fold a capital that is escaped or stands alone in brackets, so \A and [A] match nothing. */
bool wildmatch_caseless(const uint8_t *pattern, size_t pattern_length, const uint8_t *path,
                        size_t path_length);

#endif
