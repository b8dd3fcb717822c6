/* The checks of arguments.h: which options cannot go together, and which were likely mistyped. */
#include "cli/options/arguments.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "hint/argument_hints.h"

/* A list of options, which ends in OPTION_COUNT. */
#define LIST(...) ((const enum option_id[]){__VA_ARGS__, OPTION_COUNT})
#define CONTEXT   OPT_CONTEXT, OPT_AFTER, OPT_BEFORE
#define SEPARATOR OPT_GROUP_SEPARATOR, OPT_NO_GROUP_SEPARATOR
#define SUMMARY   OPT_COUNT, OPT_WITH_MATCHES, OPT_WITHOUT_MATCH
#define RECORDS   OPT_FIELD, OPT_FASTX, OPT_BED
#define PASSING   OPT_PASSTHRU, OPT_MAP, OPT_REDACT
#define REWRITING OPT_REPLACE, PASSING

/* An option that is refused beside any of some others. */
struct conflict {
    enum option_id option;
    const enum option_id *others;
    const char *reason;
};

static const char BYTES_AS_THEY_ARE[] = "that searches the bytes as they are";

static const struct conflict conflicts[] = {
    {OPT_HEX, LIST(OPT_ESCAPES), "a pattern is written in one notation"},
    {OPT_IGNORE_ACCENTS, LIST(OPT_HEX), BYTES_AS_THEY_ARE},
    {OPT_INDICATORS, LIST(OPT_HEX, OPT_ESCAPES, OPT_MAP, OPT_BOTH_STRANDS),
     "each reads the patterns in its own way"},
    {OPT_WITH_PATTERN, LIST(OPT_INVERT), "the selected lines have no match"},
    {OPT_WITH_PATTERN, LIST(SUMMARY), "no lines are printed"},
    {OPT_WITH_PATTERN, LIST(OPT_TALLY, OPT_BED), "that prints the patterns already"},
    {OPT_WITH_PATTERN, LIST(OPT_REDACT), "it would print the secrets"},
    {OPT_TRIM, LIST(OPT_NEEDLE), "a needle is taken whole"},
    {OPT_ENCODING, LIST(OPT_RAW, OPT_HEX), BYTES_AS_THEY_ARE},
    {OPT_NOT, LIST(OPT_INVERT), "give -v those patterns with -e"},
    {OPT_NOT, LIST(REWRITING), "it drops lines, and replaces nothing"},
    {OPT_RANGE, LIST(CONTEXT), "context would reach into the next range"},
    {OPT_COLUMN, LIST(OPT_INVERT), "the selected lines have no match"},
    {OPT_COLUMN, LIST(SUMMARY), "no lines are printed"},
    {OPT_EXCERPT, LIST(OPT_INVERT), "the selected lines have no match"},
    {OPT_EXCERPT, LIST(SUMMARY), "no lines are printed"},
    {OPT_EXCERPT, LIST(CONTEXT, OPT_ONLY_MATCHING), "an excerpt is a match with part of its line"},
    {OPT_TALLY,
     LIST(SUMMARY, OPT_ENDS, OPT_STARTS, OPT_ONLY_MATCHING, OPT_LINE_NUMBER, OPT_BYTE_OFFSET,
          OPT_CHARS, OPT_WITH_FILENAME, OPT_NULL, OPT_JSON),
     "a tally is only a count for each pattern"},
    {OPT_JSON, LIST(SUMMARY), "JSON lists each line or occurrence"},
    {OPT_JSON, LIST(OPT_COLUMN, OPT_EXCERPT, OPT_INITIAL_TAB, OPT_NULL, OPT_NO_FILENAME, SEPARATOR),
     "JSON has a fixed form"},
    {OPT_RANGE, LIST(RECORDS, OPT_HEADER), "only the start of the input tells what a range holds"},
    {OPT_NULL_DATA, LIST(RECORDS), "their format says where records end"},
    {OPT_CHARS, LIST(RECORDS), "records are counted in bytes"},
    {OPT_CONTEXT, LIST(RECORDS), "a record has no context"},
    {OPT_AFTER, LIST(RECORDS), "a record has no context"},
    {OPT_BEFORE, LIST(RECORDS), "a record has no context"},
    {OPT_FASTX, LIST(OPT_DELIMITER, OPT_QUOTING, OPT_HEADER), "sequences are no table"},
    {OPT_FASTX, LIST(OPT_EXCERPT, OPT_COLUMN), "--starts gives positions in a sequence"},
    {OPT_BED, LIST(OPT_DELIMITER, OPT_QUOTING, OPT_HEADER), "sequences are no table"},
    {OPT_BED,
     LIST(OPT_COUNT, OPT_TALLY, OPT_ENDS, OPT_STARTS, OPT_ONLY_MATCHING, OPT_LINE_NUMBER,
          OPT_BYTE_OFFSET, OPT_WITH_FILENAME, OPT_JSON),
     "BED has a fixed form"},
    {OPT_MAP,
     LIST(OPT_REGEXP, OPT_FILE, OPT_NEEDLE, OPT_ENV, OPT_REPLACE, OPT_REDACT, OPT_BOTH_STRANDS),
     "a map has all the patterns and their replacements"},
    {OPT_REDACT, LIST(OPT_REPLACE), "it takes its own text, as --redact=TEXT"},
    {OPT_REDACT, LIST(OPT_INVERT, OPT_MAX_COUNT, OPT_ALL), "some matches would be left"},
    {OPT_ONLY_MATCHING, LIST(PASSING), "all of the text is printed"},
    {OPT_EXCERPT, LIST(REWRITING), "an excerpt is the text as it is"},
    {OPT_RANGE, LIST(PASSING), "all of the text is printed"},
    {OPT_ENDS, LIST(REWRITING), "positions are listed, and no text"},
    {OPT_STARTS, LIST(REWRITING), "positions are listed, and no text"},
    {OPT_TALLY, LIST(REWRITING), "a tally is only a count for each pattern"},
    {OPT_FASTX, LIST(REWRITING), "wraps and qualities would no longer fit"},
    {OPT_BED, LIST(REWRITING), "BED has a fixed form"},
    {OPT_JSON, LIST(REWRITING, OPT_VIMGREP, OPT_PRETTY), "JSON has a fixed form"},
    {OPT_VIMGREP, LIST(OPT_REPLACE, OPT_MAP, OPT_REDACT),
     "its columns are those of the text as it is"},
    {OPT_FILES,
     LIST(OPT_REGEXP, OPT_NOT, OPT_FILE, OPT_NEEDLE, OPT_ENV, OPT_MAP, OPT_ARCHIVES, OPT_JSON,
          OPT_QUIET),
     "it only lists names, and reads no file"},
    {OPT_EXPLAIN, LIST(OPT_TRACE, OPT_MAX_COUNT, OPT_ENCODING, OPT_DECOMPRESS), "it reads no text"},
};

static const enum option_id *const regular_expressions = LIST(OPT_EXTENDED, OPT_BASIC, OPT_PERL);

/* The options that a search for occurrences refuses. */
static const enum option_id *const for_lines =
    LIST(OPT_INVERT, OPT_NOT, CONTEXT, SEPARATOR, OPT_ALL, OPT_COLUMN, OPT_EXCERPT, OPT_INITIAL_TAB,
         OPT_VIMGREP);

/* The only options that --explain and --trace accept. --color does nothing there, but is accepted
 * for the sake of a shell alias that always adds it. */
static const enum option_id *const for_explaining =
    LIST(OPT_EXPLAIN, OPT_TRACE, OPT_REGEXP, OPT_FILE, OPT_NEEDLE, OPT_HEX, OPT_ESCAPES, OPT_JSON,
         OPT_MAX_COUNT, OPT_FIXED, OPT_TRIM, OPT_RAW, OPT_ENCODING, OPT_DECOMPRESS, OPT_COLOR,
         OPT_CHARS, OPT_EXIT_ZERO);

/* The first option in `list` that was given, or OPTION_COUNT. */
static enum option_id first_given(const struct arguments *arguments, const enum option_id *list)
{
    while (*list != OPTION_COUNT && !given(arguments, *list)) {
        list++;
    }
    return *list;
}

static bool is_listed(const enum option_id *list, enum option_id id)
{
    while (*list != OPTION_COUNT && *list != id) {
        list++;
    }
    return *list == id;
}

static bool refuse(struct console *console, enum option_id a, enum option_id b, const char *reason)
{
    return console_error(console, "%s cannot be used with %s: %s", option_label(a).text,
                         option_label(b).text, reason);
}

static bool check_pairs(const struct arguments *arguments, struct console *console)
{
    for (size_t i = 0; i < LENGTH_OF(conflicts); i++) {
        const enum option_id other = first_given(arguments, conflicts[i].others);
        if (given(arguments, conflicts[i].option) && other != OPTION_COUNT) {
            return refuse(console, conflicts[i].option, other, conflicts[i].reason);
        }
    }
    return true;
}

static bool check_explaining(const struct arguments *arguments, struct console *console)
{
    const enum option_id mode = first_given(arguments, LIST(OPT_EXPLAIN, OPT_TRACE));
    for (size_t i = 0; mode != OPTION_COUNT && i < arguments->use_count; i++) {
        if (!is_listed(for_explaining, arguments->uses[i].id)) {
            return refuse(console, mode, arguments->uses[i].id,
                          "it shows plain KMP on one pattern");
        }
    }
    return true;
}

static bool check_whole_files(const struct arguments *arguments, struct console *console)
{
    const enum option_id other = first_given(
        arguments, given(arguments, OPT_FIELD) ? LIST(OPT_INVERT, OPT_NOT)
                                               : LIST(OPT_INVERT, OPT_NOT, OPT_RANGE, OPT_HEADER));
    if (given(arguments, OPT_ALL) && has_trait(arguments, LISTS_NAMES) && other != OPTION_COUNT) {
        return refuse(console, OPT_ALL, other, "with -l or -L it judges whole files, not lines");
    }
    return true;
}

bool check_options(const struct arguments *arguments, struct console *console)
{
    const enum option_id regex = first_given(arguments, regular_expressions);
    if (regex != OPTION_COUNT) {
        return console_error(
            console, "-%c is not supported: patterns are fixed strings, not regular expressions",
            option_specs[regex].letter);
    }
    if (given(arguments, OPT_ENCODING) && given(arguments, OPT_NEEDLE) &&
        !given(arguments, OPT_REDACT)) {
        return refuse(console, OPT_ENCODING, OPT_NEEDLE, BYTES_AS_THEY_ARE);
    }
    return check_pairs(arguments, console) && check_explaining(arguments, console) &&
           check_whole_files(arguments, console);
}

static bool is_missing_file(const struct arguments *arguments, size_t operand)
{
    return operand < arguments->operand_count && strcmp(arguments->operands[operand], "-") != 0 &&
           access(arguments->operands[operand], F_OK) != 0;
}

/* Whether an optional value was typed as a word of its own, and so became an operand. The sign is
 * an operand that should be a file and is none: "never" in `x --color never`, or the true pattern
 * "x" in `--color never x`. */
static bool has_detached_value(const struct arguments *arguments, const struct option_use *use)
{
    if (!option_specs[use->id].optional || use->text != NULL) {
        return false;
    }
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (arguments->operands[i] == use->next_word) {
            const bool is_pattern = i == 0 && !has_trait(arguments, GIVES_PATTERNS);
            const bool may_be_value =
                use->id == OPT_REDACT ? is_pattern : is_choice(use->id, use->next_word);
            return may_be_value && is_missing_file(arguments, is_pattern ? i + 1 : i);
        }
    }
    return false;
}

/* Gives a hint if the pattern is the name of a file, as in `--redact secrets.txt log`. */
static void check_first_operand(const struct arguments *arguments, struct console *console)
{
    const bool lacks_input = given(arguments, OPT_NOT) && arguments->operand_count == 1 &&
                             !has_trait(arguments, RECURSES);
    const struct hint *hint = hint_for_file_as_pattern(given(arguments, OPT_REDACT), lacks_input);
    struct stat status;
    if (hint != NULL && arguments->operand_count > 0 && !has_trait(arguments, GIVES_PATTERNS) &&
        stat(arguments->operands[0], &status) == 0 && S_ISREG(status.st_mode)) {
        console_hint(console, hint, NULL);
    }
}

bool check_slips(const struct arguments *arguments, struct console *console)
{
    for (size_t i = 0; i < arguments->use_count; i++) {
        const struct option_use *use = &arguments->uses[i];
        console_hint(console, hint_for_option(use->word), NULL);
        if (!has_detached_value(arguments, use)) {
            continue;
        }
        char meant[2 * OPTION_NAME_SIZE];
        snprintf(meant, sizeof meant, "%s=%s", option_label(use->id).text,
                 use->id == OPT_REDACT ? "TEXT" : use->next_word);
        if (given(arguments, OPT_REDACT)) {
            return console_error(
                console,
                "nothing was printed, because an operand is no file and may be a secret; "
                "an optional value needs its =, as in %s",
                meant);
        }
        console_hint(console, &DETACHED_VALUE_HINT, meant);
    }
    check_first_operand(arguments, console);
    return true;
}

static bool check_occurrences(const struct arguments *arguments, struct console *console)
{
    if (given(arguments, OPT_REPLACE)) {
        return console_error(console,
                             "--replace needs --passthru for patterns that are not lines of text");
    }
    const bool has_plain_header = given(arguments, OPT_HEADER) && !given(arguments, OPT_FIELD);
    const enum option_id other = has_plain_header ? OPT_HEADER : first_given(arguments, for_lines);
    if (other == OPTION_COUNT) {
        return true;
    }
    const enum option_id cause =
        first_given(arguments, LIST(OPT_ENDS, OPT_STARTS, OPT_TALLY, OPT_BED, OPT_HEX, OPT_NEEDLE,
                                    OPT_ESCAPES));
    const char letter = option_specs[other].letter;
    const char short_form[] = {'-', letter, ',', ' ', '\0'};
    return console_error(console, "%s%s works on lines, but %s here finds positions of occurrences",
                         letter != 0 ? short_form : "", option_label(other).text,
                         option_label(cause).text);
}

bool check_unit(const struct arguments *arguments, bool occurrences, struct console *console)
{
    if (occurrences) {
        return check_occurrences(arguments, console);
    }
    if (given(arguments, OPT_NO_OVERLAP)) {
        return console_error(console, "--no-overlap needs --ends, --starts or --tally");
    }
    if (given(arguments, OPT_CHARS) && !given(arguments, OPT_COLUMN) &&
        !given(arguments, OPT_VIMGREP)) {
        return console_error(
            console, "--chars needs --ends, --starts, --column, --vimgrep, --explain or --trace");
    }
    if (given(arguments, OPT_JSON) && given(arguments, OPT_ONLY_MATCHING)) {
        return refuse(console, OPT_JSON, OPT_ONLY_MATCHING,
                      "each line comes whole, with its submatches");
    }
    return true;
}
