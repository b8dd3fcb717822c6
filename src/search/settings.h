/* The settings of a run, which gather those of the layers that it uses. */
#ifndef SEARCH_SETTINGS_H
#define SEARCH_SETTINGS_H

#include <sys/stat.h>

#include "hint/input_hints.h"
#include "input/reader_stack.h"
#include "output/console.h"
#include "output/format.h"
#include "select/plan.h"
#include "select/sink.h"
#include "walk/walk.h"

/* A chunk stays in the second-level cache for all the passes over it. */
enum { DEFAULT_CHUNK_SIZE = 256 * 1024 };

/* What to read, how to show it, and the options that concern the run as a whole. All pointers are
 * borrowed, and must last until search_run returns. */
struct search_settings {
    const struct walk_settings *walk;
    const struct input_settings *input;
    const struct sink *sink;
    const struct format *format;

    bool quits_at_match;  /* the first input that has a result ends the search */
    bool positions_stdin; /* leave stdin after the last line that -m allows, or else at its end */
    bool escapes_members; /* escape members' names, which are untrusted, for a terminal */
    struct hint_settings hints;
    const char *stdin_name;
    const struct stat *output; /* a file that must not be searched, or NULL */
    size_t threads;
    bool obeys_quota;    /* start no more threads than the CPU quota pays for */
    bool forces_threads; /* start threads however small the job, as tests want */
};

#endif
