/* The rules of one gitignore(5) file. Does no I/O. */
#ifndef WALK_GIT_IGNORE_RULES_H
#define WALK_GIT_IGNORE_RULES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum ignore_verdict { IGNORE_UNDECIDED, IGNORE_EXCLUDE, IGNORE_INCLUDE };

struct ignore_rules;

/* Accepts any bytes, and keeps a copy. Returns NULL when memory runs out. */
struct ignore_rules *ignore_rules_parse(const uint8_t *text, size_t length);

/* The same for rules that ignore case. The paths that they are given must be in lower case. */
struct ignore_rules *ignore_rules_parse_caseless(const uint8_t *text, size_t length);

void ignore_rules_free(struct ignore_rules *rules);

/* What the last rule that matches `path` says. The path is relative to the directory of the rules,
 * with no slash at either end. The directories on the way to it are not tested. */
enum ignore_verdict ignore_rules_match(const struct ignore_rules *rules, const uint8_t *path,
                                       size_t length, bool is_directory);

#endif
