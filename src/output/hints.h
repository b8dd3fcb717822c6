/* Hints: lines on standard error that say why a search may have found less than was meant. */
#ifndef OUTPUT_HINTS_H
#define OUTPUT_HINTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/cause.h"

/* The hints that wait for the end of the search. Zeroed, it has none. */
struct hints {
    struct sighting {
        uint64_t count;
        char *place; /* of the first; or NULL */
    } sightings[CAUSE_COUNT];
};

/* `place` names a file or a line, or is NULL. Returns true if the hint is to be printed at once,
 * and otherwise keeps it. */
bool hints_note(struct hints *hints, enum cause cause, const char *place);
void hints_print_one(const char *program, enum cause cause, const char *place);

/* Prints those of the kept hints that are called for, once each. */
void hints_print_kept(const struct hints *hints, const char *program, bool matched,
                      bool on_terminal);
void hints_free(struct hints *hints);

#endif
