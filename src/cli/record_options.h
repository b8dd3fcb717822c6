/* The options that choose records and their fields. */
#ifndef CLI_RECORD_OPTIONS_H
#define CLI_RECORD_OPTIONS_H

#include "cli/arguments.h"
#include "select/formats/settings.h"

/* Returns false after saying what is wrong. The settings start zeroed, and must be freed either
 * way. */
bool configure_records(struct record_settings *records, const struct arguments *arguments,
                       struct console *console);
void free_record_settings(struct record_settings *records);

#endif
