/* The forms that results can take. Each returns NULL if memory runs out, and is released
 * by free. */
#ifndef OUTPUT_SINKS_H
#define OUTPUT_SINKS_H

#include <kmpgrep/dict.h>

#include "output/console.h"
#include "output/format.h"

/* Lines as grep prints them, whole or in part. */
struct sink *line_sink_new(const struct format *format, struct console *console);

/* Whether that sink will ask for the matches in a line. */
bool line_sink_needs_matches(const struct format *format);

/* The position of each occurrence. */
struct sink *position_sink_new(const struct format *format, struct console *console);

/* Lines in ripgrep's JSON, or occurrences. */
struct sink *json_sink_new(const struct format *format, struct console *console, bool of_lines);

/* A count for each input. */
struct sink *count_sink_new(const struct format *format, struct console *console);

/* The names of the inputs that have results, or of those that have none. */
struct sink *name_sink_new(const struct format *format, struct console *console, bool with_results);

/* A count for each pattern, with its label. */
struct sink *tally_sink_new(const struct format *format, struct console *console,
                            const kmp_bytes *labels, size_t count);

/* Nothing. */
struct sink *quiet_sink_new(void);

#endif
