#include "hint/hint.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void hint_print(const char *program, const struct hint *hint, const char *place)
{
    fprintf(stderr, "%s: %s%shint: %s; %s\n", program, place != NULL ? place : "",
            place != NULL ? ": " : "", hint->problem, hint->remedy);
}

void hint_log_add(struct hint_log *log, const struct hint *hint, const char *place)
{
    size_t i = 0;
    while (i < log->count && log->kept[i].hint != hint) {
        i++;
    }
    if (i == log->count) {
        assert(log->count < MOST_HINTS);
        log->kept[log->count++] = (struct kept_hint){hint, 0, place != NULL ? strdup(place) : NULL};
    }
    log->kept[i].count++;
}

static bool is_due(const struct hint_log *log, enum hint_timing timing, bool matched,
                   bool on_terminal)
{
    if (timing == AT_THE_END) {
        return true;
    }
    if (log->is_strict) {
        /* Hints of this timing are about how a pattern is written, so a match of the only pattern
         * rules them out. */
        return timing != IF_NO_MATCH_AND_TERMINAL || !matched || !log->has_one_pattern;
    }
    if (timing == IF_NO_MATCH_OR_TERMINAL) {
        return !matched || on_terminal;
    }
    if (timing == IF_NO_MATCH_AND_TERMINAL) {
        return !matched && on_terminal;
    }
    return !matched;
}

void hint_log_print(const struct hint_log *log, const char *program, bool matched, bool on_terminal)
{
    for (const struct kept_hint *kept = log->kept; kept < log->kept + log->count; kept++) {
        const struct hint *hint = kept->hint;
        if (!is_due(log, hint->timing, matched, on_terminal)) {
            continue;
        }
        if (hint->counts_files && kept->place != NULL) {
            fprintf(stderr, "%s: hint: %s (%" PRIu64 " %s %s); %s\n", program, hint->problem,
                    kept->count, kept->count == 1 ? "file," : "files, such as", kept->place,
                    hint->remedy);
        } else {
            hint_print(program, hint, kept->place);
        }
    }
}

void hint_log_free(struct hint_log *log)
{
    for (size_t i = 0; i < log->count; i++) {
        free(log->kept[i].place);
    }
}
