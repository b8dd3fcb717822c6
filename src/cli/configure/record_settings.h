/* The options that choose records and their fields. */
#ifndef CLI_CONFIGURE_RECORD_SETTINGS_H
#define CLI_CONFIGURE_RECORD_SETTINGS_H

#include "cli/options/arguments.h"
#include "select/records/settings.h"

/* Returns false after saying what is wrong. The settings start zeroed, and must be freed either
 * way. */
bool configure_records(struct record_settings *records, const struct arguments *arguments,
                       struct console *console);
void free_record_settings(struct record_settings *records);

#endif
