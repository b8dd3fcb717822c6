/* All that the settings of a search follow from. */
#ifndef CLI_CONFIGURE_FACTS_H
#define CLI_CONFIGURE_FACTS_H

#include "cli/configure/invocation.h"
#include "cli/options/implied.h"
#include "select/selection.h"

struct facts {
    const struct arguments *arguments;
    const struct patterns *patterns;
    const struct environment *environment;
    struct console *console;
    bool occurrences; /* the matches are not taken by lines */
    bool utf8;
    uint8_t terminator;
    struct rewriting rewriting;
};

/* What the options ask for, whether or not a NUL can mean anything. */
static inline enum binary_rule requested_binary_rule(const struct arguments *a)
{
    static const enum binary_rule choices[] = {BINARY_HIDE, BINARY_SKIP, BINARY_TEXT};
    if (prevails(a, OPT_TEXT, OPT_SKIP_BINARY) && prevails(a, OPT_TEXT, OPT_BINARY_FILES)) {
        return BINARY_TEXT;
    }
    const enum binary_rule rule = prevails(a, OPT_SKIP_BINARY, OPT_BINARY_FILES)
                                      ? BINARY_SKIP
                                      : choices[number_of(a, OPT_BINARY_FILES, 0)];
    return rule == BINARY_HIDE && passes_through(a) ? BINARY_TEXT : rule;
}

static inline bool prints_only_utf8(const struct facts *facts)
{
    return facts->utf8 && requested_binary_rule(facts->arguments) != BINARY_TEXT;
}

#endif
