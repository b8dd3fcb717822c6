/* The options that say how results look. */
#ifndef CLI_CONFIGURE_OUTPUT_SETTINGS_H
#define CLI_CONFIGURE_OUTPUT_SETTINGS_H

#include "cli/configure/facts.h"
#include "output/format.h"

struct format choose_format(const struct facts *facts);

/* Whether any line could get a name or a number before it. */
bool may_print_prefixes(const struct facts *facts);

/* Whether colour is asked for wherever the output goes. */
bool forces_colour(const struct arguments *arguments);

#endif
