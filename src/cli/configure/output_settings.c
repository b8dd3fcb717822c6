/* The form of the output: the sink, how results look, and what the selection must provide for that.
 */
#include "cli/configure/configure.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/utf8.h"
#include "output/sinks.h"

/* The choices of --color. */
enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER };

/* What stands before each result. That decides how text can pass through, and so is chosen first.
 */
struct prefixes {
    enum naming naming;
    bool line_numbers;
    bool starts;
};

static enum naming choose_naming(const struct settings *s, const struct arguments *a)
{
    if (prevails(a, OPT_NO_FILENAME, OPT_WITH_FILENAME)) {
        return NAME_NEVER;
    }
    const bool always =
        s->walk.operand_count > 1 || given(a, OPT_VIMGREP) || given(a, OPT_WITH_FILENAME);
    return always ? NAME_ALWAYS : NAME_IF_FOUND_IN_DIRECTORY;
}

static struct prefixes choose_prefixes(const struct settings *s, const struct arguments *a)
{
    return (struct prefixes){
        .naming = choose_naming(s, a),
        .line_numbers =
            given(a, OPT_LINE_NUMBER) || given(a, OPT_PRETTY) || has_trait(a, SHOWS_COLUMNS),
        .starts = given(a, OPT_BYTE_OFFSET) || given(a, OPT_STARTS) ||
                  (s->selection.unit == UNIT_OCCURRENCES && !given(a, OPT_ENDS)),
    };
}

/* Whether text that passes through must be cut into lines or records. */
static bool needs_lines(const struct settings *s, const struct arguments *a,
                        struct prefixes prefixes, bool spans_lines)
{
    const struct selection *selection = &s->selection;
    /* Members of archives are printed with their names, which takes lines. But --archives may meet
     * no archive, so that is no reason to refuse a pattern that spans lines. */
    const bool finds_inputs =
        s->walk.directories == DIRECTORIES_RECURSE || (s->input.archives && !spans_lines);
    return prefixes.naming == NAME_ALWAYS || (prefixes.naming != NAME_NEVER && finds_inputs) ||
           prefixes.line_numbers || prefixes.starts || given(a, OPT_WITH_PATTERN) ||
           selection->records != NULL || given(a, OPT_HEADER) || selection->lines.invert ||
           given(a, OPT_MAX_COUNT) || selection->lines.all != ALL_OFF;
}

/* Chooses how text passes through: as a stream of occurrences and the bytes between them where
 * possible, and otherwise as lines or records. Returns false after refusing what neither can do. */
static bool choose_route(struct settings *s, const struct arguments *a, struct prefixes prefixes,
                         struct console *console)
{
    struct selection *selection = &s->selection;
    const bool is_printed = !has_trait(a, SUMMARISES);
    const bool spans_lines = patterns_hold(&s->patterns, s->terminator);
    if (is_printed && selection->max_count == 0) {
        return console_error(console, "-m 0 reads nothing, so nothing could pass through");
    }
    if (is_printed && selection->binary == BINARY_SKIP) {
        return console_error(
            console, "-I cannot be used where all of the text is printed: it would stop at a NUL");
    }
    if (is_printed && !needs_lines(s, a, prefixes, spans_lines)) {
        selection->unit = UNIT_OCCURRENCES;
        selection->occurrences.no_overlap = true;
        return true;
    }
    if (is_printed && selection->rewriting.redacts && selection->records == NULL) {
        selection->lines.spans_lines = true;
        selection->occurrences.no_overlap = true; /* the secrets are found as occurrences */
        return true;
    }
    return !spans_lines || selection->records != NULL ||
           console_error(console,
                         "a pattern spans lines, so the text can pass through only as it is: "
                         "with no prefixes (-h leaves out names), and no -c, -l, -m, -v, --all "
                         "or --header");
}

static const struct sink *choose_sink_for_each(const struct settings *s, const struct arguments *a)
{
    if (s->selection.unit == UNIT_OCCURRENCES) {
        if (s->selection.rewriting.passes_through) {
            return &text_sink;
        }
        if (given(a, OPT_JSON)) {
            return &json_position_sink;
        }
        return given(a, OPT_BED) ? &bed_sink : &position_sink;
    }
    if (given(a, OPT_JSON)) {
        return &json_line_sink;
    }
    if (has_trait(a, SHOWS_ONLY_MATCHES)) {
        return &match_sink;
    }
    return given(a, OPT_VIMGREP) ? &vimgrep_sink : &line_sink;
}

static void choose_sink(struct settings *s, const struct arguments *a)
{
    struct selection *selection = &s->selection;
    /* If output is discarded, the first match decides, unless the rest of the input may yet give
     * statistics or a message. */
    const bool unseen = s->environment.destination == TO_NOWHERE && !given(a, OPT_STATS) &&
                        !s->input.decompress && selection->records == NULL &&
                        !selection->rewriting.passes_through;
    if (given(a, OPT_QUIET) || unseen) {
        s->sink = &quiet_sink;
        selection->detail = DETAIL_ANY;
    } else if (has_trait(a, LISTS_NAMES)) {
        s->sink = prevails(a, OPT_WITH_MATCHES, OPT_WITHOUT_MATCH) ? &matching_name_sink
                                                                   : &nonmatching_name_sink;
        selection->detail = DETAIL_ANY;
    } else if (given(a, OPT_COUNT) || given(a, OPT_TALLY)) {
        s->sink = given(a, OPT_COUNT) ? &count_sink : &tally_sink;
        selection->detail = given(a, OPT_COUNT) ? DETAIL_COUNT : DETAIL_TALLY;
    } else {
        s->sink = choose_sink_for_each(s, a);
        selection->detail = DETAIL_EACH;
    }
}

static uint64_t when_to_colour(const struct arguments *a)
{
    return prevails(a, OPT_PRETTY, OPT_COLOR) ? COLOUR_ALWAYS
                                              : number_of(a, OPT_COLOR, COLOUR_NEVER);
}

static struct palette choose_palette(const struct arguments *a)
{
    const uint64_t when = when_to_colour(a);
    if (when == COLOUR_ALWAYS || (when == COLOUR_AUTO && is_capable_terminal(STDOUT_FILENO))) {
        return palette_parse(getenv("GREP_COLOR"), getenv("GREP_COLORS"));
    }
    return (struct palette){0};
}

/* Whether each selected line or record is shown. */
static bool shows_lines(const struct selection *selection)
{
    return selection->detail == DETAIL_EACH && selection->unit == UNIT_LINES;
}

static bool prints_only_utf8(const struct settings *s)
{
    return s->environment.utf8 && !s->pattern.are_bytes && s->selection.binary != BINARY_TEXT;
}

static struct line_format choose_line_format(const struct settings *s, const struct arguments *a)
{
    const struct rewriting *rewriting = &s->selection.rewriting;
    const bool separates_copies = rewriting->passes_through && !s->input.raw;
    if (!shows_lines(&s->selection)) {
        return (struct line_format){.columns = has_trait(a, SHOWS_COLUMNS),
                                    .is_passthru = rewriting->passes_through,
                                    .separates_copies = separates_copies};
    }
    const bool headings =
        (prevails(a, OPT_HEADING, OPT_NO_HEADING) || prevails(a, OPT_PRETTY, OPT_NO_HEADING)) &&
        !given(a, OPT_VIMGREP);
    return (struct line_format){
        .inverted = s->selection.lines.invert,
        .columns = has_trait(a, SHOWS_COLUMNS),
        .columns_in_characters = given(a, OPT_CHARS),
        .skips_bom = !s->input.raw,
        .aligned = given(a, OPT_INITIAL_TAB),
        .mentions_binary = s->selection.binary == BINARY_HIDE,
        .headings = headings,
        .replaces = rewriting->replacement.data != NULL || rewriting->replacements != NULL,
        .is_passthru = rewriting->passes_through,
        .separates_copies = separates_copies && !headings,
        .excerpt_width = number_of(a, OPT_EXCERPT, 0),
        .excerpt_is_utf8 = prints_only_utf8(s),
        .group_separator = prevails(a, OPT_NO_GROUP_SEPARATOR, OPT_GROUP_SEPARATOR)
                               ? NULL
                               : text_of(a, OPT_GROUP_SEPARATOR, "--"),
    };
}

static struct position_format choose_position_format(const struct settings *s,
                                                     const struct arguments *a)
{
    if (s->selection.detail != DETAIL_EACH || s->selection.unit != UNIT_OCCURRENCES) {
        return (struct position_format){0};
    }
    return (struct position_format){.ends = given(a, OPT_ENDS),
                                    .start_base = number_of(a, OPT_STARTS, 0),
                                    .hex = s->pattern.parse == parse_hex,
                                    .strands = s->pattern.both_strands};
}

static struct format choose_format(const struct settings *s, const struct arguments *a,
                                   struct prefixes prefixes)
{
    return (struct format){
        .naming = prefixes.naming,
        .nul_after_name = given(a, OPT_NULL),
        .line_numbers = prefixes.line_numbers,
        .starts = prefixes.starts,
        .only_matches = s->selection.detail == DETAIL_EACH && has_trait(a, SHOWS_ONLY_MATCHES),
        .terminator = s->terminator,
        .palette = choose_palette(a),
        .lines = choose_line_format(s, a),
        .positions = choose_position_format(s, a),
        .with_pattern = given(a, OPT_WITH_PATTERN),
        .labels = s->patterns.labels,
        .label_count = s->patterns.label_count,
    };
}

/* Where only matches and their excerpts are printed, a long line need not be kept. Counting columns
 * in characters needs the line, and so does an excerpt that is as good as unlimited. */
static void choose_only_matches(struct line_selection *lines, const struct format *format)
{
    enum { MOST_WIDTH = 1 << 24 };
    const struct line_format *line_format = &format->lines;
    lines->only_matches = format->only_matches && !lines->invert && !lines->groups &&
                          !(line_format->columns && line_format->columns_in_characters) &&
                          line_format->excerpt_width <= MOST_WIDTH;
    lines->excerpt_reach = lines->only_matches ? UTF8_MAX * (size_t)line_format->excerpt_width : 0;
    lines->skips_bom = line_format->skips_bom;
}

/* Adds to the selection what the format needs to show each line or record. */
static void select_for_lines(struct settings *s, const struct arguments *a)
{
    struct line_selection *lines = &s->selection.lines;
    const bool is_json = s->sink == &json_line_sink;
    s->selection.number_lines = s->format.line_numbers || is_json;
    lines->has_header = given(a, OPT_HEADER) && s->sink->header != NULL;
    lines->groups = has_trait(a, SHOWS_CONTEXT) && !s->selection.rewriting.passes_through;
    if (lines->groups) {
        lines->before = number_of(a, OPT_BEFORE, number_of(a, OPT_CONTEXT, 0));
        lines->after = number_of(a, OPT_AFTER, number_of(a, OPT_CONTEXT, 0));
    }
    lines->with_matches = is_json || format_shows_matches(&s->format);
    choose_only_matches(lines, &s->format);
    const bool shows_any_bytes =
        is_json || !prints_only_utf8(s) || s->selection.records != NULL || given(a, OPT_VIMGREP);
    if (!shows_any_bytes) {
        lines->withholding = s->format.only_matches ? WITHHOLD_MATCHES : WITHHOLD_LINES;
    }
}

/* Adds to the selection what the format needs to show each occurrence. */
static void select_for_positions(struct settings *s, const struct arguments *a)
{
    s->selection.number_lines = s->format.line_numbers;
    s->selection.occurrences.count_chars = given(a, OPT_CHARS);
    s->selection.occurrences.each_pattern = s->sink == &bed_sink;
}

/* Some forms of output can show any bytes, whichever rule the options ask for. */
static enum binary_rule binary_rule_for_output(const struct settings *s, const struct arguments *a)
{
    const bool hides = s->selection.binary == BINARY_HIDE;
    if (s->terminator == '\0' || (hides && s->selection.unit == UNIT_OCCURRENCES)) {
        return BINARY_TEXT;
    }
    return hides && given(a, OPT_JSON) ? BINARY_NOTE : s->selection.binary;
}

bool configure_output(struct settings *s, const struct arguments *a, struct console *console)
{
    const struct prefixes prefixes = choose_prefixes(s, a);
    if (s->selection.rewriting.passes_through && !choose_route(s, a, prefixes, console)) {
        return false;
    }
    if (when_to_colour(a) == COLOUR_ALWAYS && given(a, OPT_JSON)) {
        return console_error(console,
                             "--json cannot be used with --color=always: JSON has a fixed form");
    }
    choose_sink(s, a);
    s->format = choose_format(s, a, prefixes);
    if (shows_lines(&s->selection)) {
        select_for_lines(s, a);
    } else if (s->selection.detail == DETAIL_EACH) {
        select_for_positions(s, a);
    }
    s->selection.binary = binary_rule_for_output(s, a);
    return true;
}
