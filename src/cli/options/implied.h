/* What some options imply. */
#ifndef CLI_OPTIONS_IMPLIED_H
#define CLI_OPTIONS_IMPLIED_H

#include "cli/options/arguments.h"
#include "walk/walk.h"

/* Whether a pattern is sought in each spelling that a file may have it in. */
static inline bool seeks_spellings(const struct arguments *arguments)
{
    return given(arguments, OPT_REDACT) && !given(arguments, OPT_HEX) && !given(arguments, OPT_RAW);
}

/* Whether patterns are bytes of any kind, and not text. */
static inline bool takes_bytes(const struct arguments *arguments)
{
    return given(arguments, OPT_HEX) ||
           (given(arguments, OPT_NEEDLE) && !seeks_spellings(arguments));
}

/* Whether a pattern that is missed would be left in the output, with nothing to show for it. */
static inline bool rewrites_all(const struct arguments *arguments)
{
    return given(arguments, OPT_MAP) || given(arguments, OPT_REDACT);
}

static inline bool passes_through(const struct arguments *arguments)
{
    return given(arguments, OPT_PASSTHRU) || rewrites_all(arguments);
}

static inline bool asks_for_occurrences(const struct arguments *arguments)
{
    return given(arguments, OPT_ENDS) || given(arguments, OPT_STARTS) ||
           given(arguments, OPT_TALLY) || given(arguments, OPT_BED) ||
           (takes_bytes(arguments) && !passes_through(arguments));
}

static inline bool asks_for_summary(const struct arguments *arguments)
{
    return given(arguments, OPT_COUNT) || given(arguments, OPT_WITH_MATCHES) ||
           given(arguments, OPT_WITHOUT_MATCH) || given(arguments, OPT_QUIET);
}

/* Options that choose files in a tree mean -r, unless -d says otherwise. */
static inline enum directory_action directory_action(const struct arguments *arguments)
{
    if (prevails(arguments, OPT_DIRECTORIES, OPT_RECURSIVE) &&
        prevails(arguments, OPT_DIRECTORIES, OPT_DEREFERENCE)) {
        return (enum directory_action)number_of(arguments, OPT_DIRECTORIES, 0);
    }
    const bool recurses = given(arguments, OPT_RECURSIVE) || given(arguments, OPT_DEREFERENCE) ||
                          given(arguments, OPT_GLOB) || given(arguments, OPT_TYPE) ||
                          given(arguments, OPT_TYPE_NOT) || given(arguments, OPT_MAX_DEPTH) ||
                          given(arguments, OPT_FILES) || given(arguments, OPT_GITIGNORE);
    return recurses ? DIRECTORIES_RECURSE : DIRECTORIES_READ;
}

static inline bool reads_sequences(const struct arguments *arguments)
{
    return given(arguments, OPT_FASTX) || given(arguments, OPT_BED);
}

static inline bool reads_records(const struct arguments *arguments)
{
    return given(arguments, OPT_FIELD) || reads_sequences(arguments);
}

static inline bool is_raw(const struct arguments *arguments)
{
    return given(arguments, OPT_RAW) || takes_bytes(arguments);
}

static inline bool decompresses(const struct arguments *arguments)
{
    return given(arguments, OPT_DECOMPRESS) || given(arguments, OPT_ARCHIVES);
}

static inline bool gives_hints(const struct arguments *arguments)
{
    return !is_raw(arguments) && !given(arguments, OPT_NO_MESSAGES) && !given(arguments, OPT_QUIET);
}

#endif
