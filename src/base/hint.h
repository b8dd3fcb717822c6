/* A hint is a line on standard error that says why a search may have found less than was meant.
 * Each is a constant, defined beside its test. A test returns a pointer to it, or NULL. */
#ifndef BASE_HINT_H
#define BASE_HINT_H

#include <stdbool.h>

/* When a hint is printed. All kinds but AT_ONCE wait for the end of the search. TERMINAL means that
 * standard error is one. A script whose search succeeds sees only the first two kinds, unless the
 * hint_log is strict. */
enum hint_timing {
    AT_ONCE,
    AT_THE_END,
    IF_NO_MATCH_OR_TERMINAL,
    IF_NO_MATCH,
    IF_NO_MATCH_AND_TERMINAL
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

/* A hint about data that should have been unpacked and was not. It is printed even if something
 * else matched. */
#define UNSEARCHED_HINT(problem, remedy) {problem, remedy, AT_THE_END, true}
/* clang-format on */

#endif
