/* The options that replace matches, and that pass the text through. */
#ifndef CLI_CONFIGURE_REWRITE_SETTINGS_H
#define CLI_CONFIGURE_REWRITE_SETTINGS_H

#include "cli/configure/facts.h"
#include "match/matcher.h"

/* These two return false after saying what is wrong. The first fills in the facts' rewriting. */
bool choose_rewriting(struct facts *facts);
/* Whether the patterns that the matcher takes for equal have equal replacements. */
bool check_map(const struct patterns *patterns, const struct matcher *matcher,
               struct console *console);

/* Says what would be written into the values of a table. */
void describe_replacements(const struct facts *facts, struct record_settings *records);

#endif
