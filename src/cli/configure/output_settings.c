#include "cli/configure/output_settings.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"

/* The choices of --color. */
enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER };

bool forces_colour(const struct arguments *arguments)
{
    return prevails(arguments, OPT_PRETTY, OPT_COLOR) ||
           number_of(arguments, OPT_COLOR, COLOUR_NEVER) == COLOUR_ALWAYS;
}

static bool has_columns(const struct arguments *a)
{
    return given(a, OPT_COLUMN) || given(a, OPT_VIMGREP);
}

static bool has_line_numbers(const struct arguments *a)
{
    return given(a, OPT_LINE_NUMBER) || given(a, OPT_PRETTY) || has_columns(a);
}

static bool has_headings(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    return (prevails(a, OPT_HEADING, OPT_NO_HEADING) || prevails(a, OPT_PRETTY, OPT_NO_HEADING)) &&
           !given(a, OPT_VIMGREP) && !asks_for_summary(a) && !facts->occurrences;
}

static enum naming choose_naming(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    if (given(a, OPT_WITH_FILENAME) || given(a, OPT_NO_FILENAME)) {
        return prevails(a, OPT_WITH_FILENAME, OPT_NO_FILENAME) ? NAME_ALWAYS : NAME_NEVER;
    }
    return facts->patterns->file_count > 1 || given(a, OPT_VIMGREP) ? NAME_ALWAYS
                                                                    : NAME_IF_FOUND_IN_DIRECTORY;
}

bool may_print_prefixes(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    const enum naming naming = choose_naming(facts);
    /* Whether an operand is an archive shows too late to refuse a pattern that spans lines. */
    const bool names_members =
        given(a, OPT_ARCHIVES) && !patterns_hold(facts->patterns, facts->terminator);
    return naming == NAME_ALWAYS ||
           (naming != NAME_NEVER &&
            (directory_action(a) == DIRECTORIES_RECURSE || names_members)) ||
           has_line_numbers(a) || given(a, OPT_BYTE_OFFSET);
}

static struct line_format choose_line_format(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    const struct rewriting *rewriting = &facts->rewriting;
    return (struct line_format){
        .inverted = given(a, OPT_INVERT),
        .columns = has_columns(a),
        .columns_in_characters = given(a, OPT_CHARS),
        .skips_bom = !is_raw(a),
        .aligned = given(a, OPT_INITIAL_TAB),
        .mentions_binary = requested_binary_rule(a) == BINARY_HIDE,
        .headings = has_headings(facts),
        .replaces = rewriting->replacement.data != NULL || rewriting->replacements != NULL,
        .is_passthru = rewriting->passes_through,
        .separates_copies = rewriting->passes_through && !is_raw(a) && !has_headings(facts),
        .excerpt_width = number_of(a, OPT_EXCERPT, 0),
        .excerpt_is_utf8 = prints_only_utf8(facts),
        .group_separator = prevails(a, OPT_NO_GROUP_SEPARATOR, OPT_GROUP_SEPARATOR)
                               ? NULL
                               : text_of(a, OPT_GROUP_SEPARATOR, "--"),
    };
}

struct format choose_format(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    struct format format = {
        .naming = choose_naming(facts),
        .nul_after_name = given(a, OPT_NULL),
        .line_numbers = has_line_numbers(a),
        .starts = given(a, OPT_BYTE_OFFSET) || given(a, OPT_STARTS) ||
                  (facts->occurrences && !given(a, OPT_ENDS)),
        .only_matches = given(a, OPT_ONLY_MATCHING) || given(a, OPT_EXCERPT),
        .terminator = facts->terminator,
        .lines = choose_line_format(facts),
        .positions = {.ends = given(a, OPT_ENDS),
                      .start_base = number_of(a, OPT_STARTS, 0),
                      .hex = given(a, OPT_HEX),
                      .strands = given(a, OPT_BOTH_STRANDS)},
        .labels = facts->patterns->labels,
        .label_count = facts->patterns->label_count,
    };
    if (forces_colour(a) || (number_of(a, OPT_COLOR, COLOUR_NEVER) == COLOUR_AUTO &&
                             is_capable_terminal(STDOUT_FILENO))) {
        format.palette = palette_parse(getenv("GREP_COLOR"), getenv("GREP_COLORS"));
    }
    return format;
}
