/* From the command line to each layer's own settings. An option is read once, here, and what
 * follows from it is worked out from the settings that are already there. */
#ifndef CLI_CONFIGURE_CONFIGURE_H
#define CLI_CONFIGURE_CONFIGURE_H

#include "cli/configure/environment.h"
#include "cli/options/arguments.h"
#include "cli/patterns/patterns.h"
#include "search/search.h"
#include "select/records/settings.h"

/* All the settings of a run. The struct points into itself, so it cannot be moved. It also points
 * into the arguments, which must outlive it. */
struct settings {
    struct environment environment;
    uint8_t terminator;     /* of lines */
    const char *stdin_name; /* in results and messages */
    struct libraries libraries;
    struct input_settings input;
    struct pattern_settings pattern;
    struct patterns patterns;
    unsigned forms; /* in which they are sought */
    struct walk_settings walk;
    struct matcher_settings matcher;
    struct patterns exclusions; /* of --not */
    struct matcher_settings exclusion_matcher;
    struct selection selection;
    struct record_settings records; /* if the selection has any */

    const struct sink *sink;
    struct format format;
    struct search_settings search;
    size_t chunk_size;
};

/* Fills in zeroed settings, as far as the mode needs, and sets up the console. Returns false after
 * saying what is wrong. The settings must be freed either way. */
bool configure(struct settings *settings, const struct arguments *arguments,
               struct console *console);
void settings_free(struct settings *settings);

/* The steps of `configure` that have files of their own. Each returns false after saying what is
 * wrong. */
bool configure_walk(struct walk_settings *walk, const struct arguments *arguments,
                    struct console *console);
bool configure_records(struct settings *settings, const struct arguments *arguments,
                       struct console *console);
bool configure_forms(struct settings *settings, const struct arguments *arguments,
                     struct console *console);
bool configure_output(struct settings *settings, const struct arguments *arguments,
                      struct console *console);

/* For the patterns of the settings, or for their exclusions, once the selection is complete. */
struct matcher_settings choose_matcher_settings(const struct settings *settings,
                                                const struct patterns *patterns,
                                                const struct arguments *arguments,
                                                struct console *console);
struct probe_settings choose_probe_settings(const struct settings *settings,
                                            const struct arguments *arguments);

/* Lists the types of file that -t knows. */
void print_file_types(FILE *out);

/* Appends "all" and the names of those types, separated by spaces. Returns false if memory runs
 * out. */
bool name_file_types(struct buffer *names);

#endif
