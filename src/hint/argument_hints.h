/* Hints about what the user gave: patterns, files of patterns, options and globs. Each function
 * returns a constant hint or NULL, and console_hint takes either. */
#ifndef HINT_ARGUMENT_HINTS_H
#define HINT_ARGUMENT_HINTS_H

#include <kmpgrep/core.h>

#include "hint/hint.h"
#include "walk/walk.h"

/* How a file of patterns is used, which decides what is worth a hint. */
struct list_use {
    bool wants_utf8;
    bool seeks_sequences;
    bool is_rewriting;  /* its patterns are secrets, or a map */
    bool blank_matches; /* a blank line would match every line */
};

/* For all the text of a file of patterns or of a map; and for the patterns that it gave. */
const struct hint *hint_for_list_text(const struct list_use *use, kmp_bytes text);
const struct hint *hint_for_list_patterns(const struct list_use *use, const kmp_bytes *patterns,
                                          size_t count);

/* For a list that looks like a threat feed; for a line of one whose indicator is not in the first
 * column; and for the entries that cannot be sought. */
extern const struct hint FEED_HINT;
extern const struct hint LATER_COLUMN_HINT;
extern const struct hint UNSOUGHT_HINT;

/* For one line of such a file. `trimmed` is what --trim would leave of it. */
const struct hint *hint_for_list_line(const struct list_use *use, kmp_bytes line,
                                      kmp_bytes trimmed);

/* For the pattern or the replacement in a line of a map. */
const struct hint *hint_for_map_field(kmp_bytes field, kmp_bytes trimmed);

/* For a secret. One of more than `longest` bytes is not sought in other spellings. */
const struct hint *hint_for_secret(kmp_bytes secret, size_t longest);

/* For a glob of --env that matches no variable, and for a variable whose value is left out. */
extern const struct hint NO_VARIABLE_HINT;
const struct hint *hint_for_short_variable(bool is_empty);

/* For a folder of needles that has none, and for something in it that gives no pattern. */
extern const struct hint EMPTY_FOLDER_HINT;
extern const struct hint SKIPPED_NEEDLE_HINT;

/* For a pattern on the command line. */
const struct hint *hint_for_pattern(const char *text, bool has_escapes);

/* For -i or -w with a pattern beyond ASCII, in a locale that is not UTF-8. `is_set` says that some
 * variable names a locale. */
const struct hint *hint_for_locale(bool is_set, bool is_rewriting);

/* For the value of one --not. `has_empty` says that it adds a pattern which every line holds. */
const struct hint *hint_for_exclusion(const char *text, bool has_empty);

/* For a pattern that is the name of a file. `lacks_input` says that --not was given and no operand
 * is left, as in `kmpgrep --not=x FILE`. */
const struct hint *hint_for_file_as_pattern(bool redacts, bool lacks_input);

/* For an option as it was typed. `word` may be NULL. */
const struct hint *hint_for_option(const char *word);

/* For an option whose optional value was given as the next word. */
extern const struct hint DETACHED_VALUE_HINT;

/* For a search by lines in which a pattern's UTF-16 has the byte that ends a line. */
extern const struct hint UTF16_LINE_END_HINT;

/* For the glob of --include, --exclude or --exclude-dir, without any final slashes. */
const struct hint *hint_for_glob(kmp_bytes glob, bool recurses);

/* These two are for a walk that left nothing to search. `searched` and `excluded` count what became
 * of the files that it returned, and of the members of archives. */
const struct hint *hint_for_excluded(struct walk_counts counts, uint64_t searched,
                                     uint64_t excluded);
const struct hint *hint_for_ignored(struct walk_counts counts);

#endif
