/* The forms that results can take. */
#ifndef OUTPUT_SINKS_H
#define OUTPUT_SINKS_H

#include <stdio.h>

#include "output/format.h"
#include "select/plan.h"
#include "select/sink.h"

/* Lines as grep prints them; a line for each of its matches; and each match by itself. */
extern const struct sink line_sink;
extern const struct sink vimgrep_sink;
extern const struct sink match_sink;

/* Whether those three sinks may need the matches in a line. */
bool format_shows_matches(const struct format *format);

/* All of the text, as it passes through. */
extern const struct sink text_sink;

/* The position of each occurrence; and that as a line of BED, for one in a sequence. */
extern const struct sink position_sink;
extern const struct sink bed_sink;

/* Lines in ripgrep's JSON, and occurrences in JSON. */
extern const struct sink json_line_sink;
extern const struct sink json_position_sink;

/* A count for each input, and for each pattern. */
extern const struct sink count_sink;
extern const struct sink tally_sink;

/* The names of the inputs that have results, and of those that have none. */
extern const struct sink matching_name_sink;
extern const struct sink nonmatching_name_sink;

/* Nothing at all. */
extern const struct sink quiet_sink;

/* Prints the figures of --stats. */
void stats_print(FILE *out, const struct plan *plan, const struct summary *summary, size_t threads);

#endif
