/* Parsing the syntax of git-config(1). Does no I/O. */
#ifndef WALK_GIT_CONFIG_PARSER_H
#define WALK_GIT_CONFIG_PARSER_H

#include <stdbool.h>

/* One key and its value, which point into the text that was parsed. Names are as they were written:
 * git ignores their case, except in a subsection. */
struct git_setting {
    const char *section;
    const char *subsection; /* or NULL */
    const char *name;
    const char *value; /* NULL if there is no "=", which means true */
};

/* These two parse the next setting from the C string at *text, which they overwrite and advance.
 * They return false at its end. Pass the same `setting` each time, zeroed at first: it carries the
 * current section. */
bool git_parse_setting(char **text, struct git_setting *setting);
/* For the shell-quoted words in which `git -c` hands settings to the programs that it runs. */
bool git_parse_parameter(char **text, struct git_setting *setting);

/* Splits SECTION[.SUBSECTION].NAME in place. */
struct git_setting git_parse_key(char *key, const char *value);

bool git_parse_bool(const char *value);

#endif
