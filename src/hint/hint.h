/* Printing hints, and keeping those that wait for the end of the search. */
#ifndef HINT_HINT_H
#define HINT_HINT_H

#include <stddef.h>
#include <stdint.h>

#include "base/hint.h"

/* The log keeps each hint once, so this must exceed the number of hints that are not AT_ONCE. */
enum { MOST_HINTS = 128 };

/* The hints that wait for the end of the search. Zeroed, it has none. */
struct hint_log {
    /* A strict log prints its hints even if something matched, and even off a terminal. That is for
     * rewriting and for records, where one match does not show that nothing was missed. */
    bool is_strict;
    bool has_one_pattern;
    size_t count;
    struct kept_hint {
        const struct hint *hint;
        uint64_t count;
        char *place; /* an owned copy of where the hint first arose; or NULL */
    } kept[MOST_HINTS];
};

/* In these two, `place` names a file, a line or an option, or is NULL. */
void hint_print(const char *program, const struct hint *hint, const char *place);
void hint_log_add(struct hint_log *log, const struct hint *hint, const char *place);

/* Prints those of the kept hints that are due, once each. */
void hint_log_print(const struct hint_log *log, const char *program, bool matched,
                    bool on_terminal);
void hint_log_free(struct hint_log *log);

#endif
