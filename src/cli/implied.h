/* What some options imply. */
#ifndef CLI_IMPLIED_H
#define CLI_IMPLIED_H

#include "cli/arguments.h"

/* Whether patterns are bytes of any kind, and not text. */
static inline bool takes_bytes(const struct arguments *arguments)
{
    return given(arguments, OPT_HEX) || given(arguments, OPT_NEEDLE);
}

static inline bool asks_for_occurrences(const struct arguments *arguments)
{
    return given(arguments, OPT_ENDS) || given(arguments, OPT_STARTS) ||
           given(arguments, OPT_TALLY) || given(arguments, OPT_BED) || takes_bytes(arguments);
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
