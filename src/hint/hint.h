/* A hint is a line on standard error that says why a search may have found less than was meant. The
 * other files of this folder define each hint beside its test. A test returns it, or NULL. */
#ifndef HINT_HINT_H
#define HINT_HINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* When a hint is printed. A script whose search succeeds sees only those of the first two kinds. */
enum hint_timing {
    AT_ONCE,
    AT_END,
    IF_NO_MATCH_OR_TERMINAL,
    IF_NO_MATCH,
    IF_NO_MATCH_AND_TERMINAL,
};

/* It is printed as "problem; remedy". */
struct hint {
    const char *problem;
    const char *remedy;
    enum hint_timing timing;
    bool counts_files; /* it says how many files it is about */
};

/* clang-format off */
#define HINT(problem, remedy, timing) {problem, remedy, timing, false}

/* The usual hint about inputs: it comes once, at the end, with the number of files. */
#define FILES_HINT(problem, remedy) {problem, remedy, IF_NO_MATCH_OR_TERMINAL, true}

/* The same for data that was to be unpacked and was not, so that no match makes up for it. */
#define UNSEARCHED_HINT(problem, remedy) {problem, remedy, AT_END, true}
/* clang-format on */

/* More than there are hints. */
enum { MOST_HINTS = 64 };

/* The hints that wait for the end of the search. Zeroed, it has none. */
struct hint_log {
    /* One pattern's match says nothing of the others, so no hint is dropped because of it. */
    bool is_strict;
    bool has_one_pattern;
    size_t count;
    struct kept_hint {
        const struct hint *hint;
        uint64_t count;
        char *place; /* of the first; or NULL */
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
