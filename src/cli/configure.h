/* From the command line to each layer's own settings. */
#ifndef CLI_CONFIGURE_H
#define CLI_CONFIGURE_H

#include "cli/environment.h"
#include "cli/patterns.h"
#include "output/format.h"
#include "search/search.h"

enum report {
    REPORT_EACH,
    REPORT_JSON,
    REPORT_COUNTS,
    REPORT_TALLY,
    REPORT_MATCHING_NAMES,
    REPORT_OTHER_NAMES,
    REPORT_NOTHING,
};

struct configuration {
    enum report report;
    struct query_settings query;
    struct search_settings search;
    struct input_settings input;
    struct format format;
};

/* These two return false after saying what is wrong. The second also sets up the console. */
bool configure_input(struct input_settings *input, const struct arguments *arguments,
                     struct console *console);
bool configure(struct configuration *configuration, const struct arguments *arguments,
               const struct patterns *patterns, const struct environment *environment,
               struct console *console);

#endif
