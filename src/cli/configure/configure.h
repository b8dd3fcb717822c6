/* From the command line to each layer's own settings. */
#ifndef CLI_CONFIGURE_CONFIGURE_H
#define CLI_CONFIGURE_CONFIGURE_H

#include "cli/configure/invocation.h"
#include "search/search.h"

struct configuration {
    struct input_settings input;
    struct matcher_settings matcher;
    struct selection selection;
    const struct sink *sink;
    struct format format;
    struct search_settings search;
    size_t chunk_size;
};

/* These two return false after saying what is wrong. The second also sets up the console. Either
 * way, what they fill in starts zeroed and must be freed. */
bool configure_input(struct input_settings *input, const struct arguments *arguments,
                     struct libraries *libraries, struct console *console);
bool configure(struct configuration *configuration, const struct invocation *invocation);
void free_configuration(struct configuration *configuration);
void free_input_settings(struct input_settings *input);

#endif
