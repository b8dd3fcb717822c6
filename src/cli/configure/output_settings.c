/* The form of the output: the sink, how results look, and what the selection must provide for that.
 */
#include "cli/configure/configure.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/utf8.h"
#include "output/sinks.h"

/* The choices of --color. */
enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER };

static void choose_prefixes(struct settings *s, const struct arguments *a)
{
    struct format *format = &s->format;
    const bool is_named = s->walk.operand_count > 1 || given(a, OPT_VIMGREP);
    format->naming = prevails(a, OPT_NO_FILENAME, OPT_WITH_FILENAME) ? NAME_NEVER
                     : is_named || given(a, OPT_WITH_FILENAME)       ? NAME_ALWAYS
                                                                     : NAME_IF_FOUND_IN_DIRECTORY;
    format->with_pattern = given(a, OPT_WITH_PATTERN);
    format->lines.columns = has_trait(a, SHOWS_COLUMNS);
    format->line_numbers =
        given(a, OPT_LINE_NUMBER) || given(a, OPT_PRETTY) || format->lines.columns;
    format->starts = given(a, OPT_BYTE_OFFSET) || given(a, OPT_STARTS) ||
                     (s->selection.unit == UNIT_OCCURRENCES && !given(a, OPT_ENDS));
}

/* Whether text that passes through must be cut into lines or records. */
static bool needs_lines(const struct settings *s, const struct arguments *a, bool spans_lines)
{
    const struct selection *selection = &s->selection;
    /* Archives are detected only after a pattern that spans lines would have to be refused. */
    const bool finds_inputs =
        s->walk.directories == DIRECTORIES_RECURSE || (s->input.archives && !spans_lines);
    return s->format.naming == NAME_ALWAYS || (s->format.naming != NAME_NEVER && finds_inputs) ||
           s->format.line_numbers || s->format.starts || s->format.with_pattern ||
           selection->records != NULL || given(a, OPT_HEADER) || selection->lines.invert ||
           given(a, OPT_MAX_COUNT) || selection->lines.all != ALL_OFF;
}

/* Text that passes through is a stream of occurrences and the bytes between them, if it can be. */
static bool choose_route(struct settings *s, const struct arguments *a, struct console *console)
{
    struct selection *selection = &s->selection;
    const bool is_printed = !has_trait(a, SUMMARISES);
    const bool spans_lines = patterns_hold(&s->patterns, s->format.terminator);
    if (is_printed && selection->max_count == 0) {
        return console_error(console, "-m 0 reads nothing, so nothing could pass through");
    }
    if (is_printed && selection->binary == BINARY_SKIP) {
        return console_error(
            console, "-I cannot be used where all of the text is printed: it would stop at a NUL");
    }
    if (is_printed && !needs_lines(s, a, spans_lines)) {
        selection->unit = UNIT_OCCURRENCES;
        selection->occurrences.no_overlap = true;
        return true;
    }
    if (is_printed && selection->rewriting.redacts && selection->records == NULL) {
        selection->occurrences.no_overlap = true; /* the lines are cut from such a stream */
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
        return s->selection.rewriting.passes_through ? &text_sink
               : given(a, OPT_JSON)                  ? &json_position_sink
               : given(a, OPT_BED)                   ? &bed_sink
                                                     : &position_sink;
    }
    return given(a, OPT_JSON)                 ? &json_line_sink
           : has_trait(a, SHOWS_ONLY_MATCHES) ? &match_sink
           : given(a, OPT_VIMGREP)            ? &vimgrep_sink
                                              : &line_sink;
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
        s->search.sink = &quiet_sink;
        selection->detail = DETAIL_ANY;
    } else if (has_trait(a, LISTS_NAMES)) {
        s->search.sink = prevails(a, OPT_WITH_MATCHES, OPT_WITHOUT_MATCH) ? &matching_name_sink
                                                                          : &nonmatching_name_sink;
        selection->detail = DETAIL_ANY;
    } else if (given(a, OPT_COUNT) || given(a, OPT_TALLY)) {
        s->search.sink = given(a, OPT_COUNT) ? &count_sink : &tally_sink;
        selection->detail = given(a, OPT_COUNT) ? DETAIL_COUNT : DETAIL_TALLY;
    } else {
        s->search.sink = choose_sink_for_each(s, a);
        selection->detail = DETAIL_EACH;
    }
}

static bool choose_colours(struct format *format, const struct arguments *a,
                           struct console *console)
{
    const uint64_t when =
        prevails(a, OPT_PRETTY, OPT_COLOR) ? COLOUR_ALWAYS : number_of(a, OPT_COLOR, COLOUR_NEVER);
    if (when == COLOUR_ALWAYS || (when == COLOUR_AUTO && is_capable_terminal(STDOUT_FILENO))) {
        format->palette = palette_parse(getenv("GREP_COLOR"), getenv("GREP_COLORS"));
    }
    return when != COLOUR_ALWAYS || !given(a, OPT_JSON) ||
           console_error(console,
                         "--json cannot be used with --color=always: JSON has a fixed form");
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

/* For a search that shows each line or record. */
static void choose_lines(struct settings *s, const struct arguments *a)
{
    struct line_selection *lines = &s->selection.lines;
    struct line_format *format = &s->format.lines;
    const struct rewriting *rewriting = &s->selection.rewriting;
    const bool is_json = s->search.sink == &json_line_sink;
    const bool prints_only_utf8 =
        s->environment.utf8 && !s->pattern.are_bytes && s->selection.binary != BINARY_TEXT;
    s->format.only_matches = has_trait(a, SHOWS_ONLY_MATCHES);
    format->inverted = lines->invert;
    format->columns_in_characters = given(a, OPT_CHARS);
    format->skips_bom = !s->input.raw;
    format->aligned = given(a, OPT_INITIAL_TAB);
    format->mentions_binary = s->selection.binary == BINARY_HIDE;
    format->headings =
        (prevails(a, OPT_HEADING, OPT_NO_HEADING) || prevails(a, OPT_PRETTY, OPT_NO_HEADING)) &&
        !given(a, OPT_VIMGREP);
    format->replaces = rewriting->replacement.data != NULL || rewriting->replacements != NULL;
    format->excerpt_width = number_of(a, OPT_EXCERPT, 0);
    format->excerpt_is_utf8 = prints_only_utf8;
    format->group_separator = prevails(a, OPT_NO_GROUP_SEPARATOR, OPT_GROUP_SEPARATOR)
                                  ? NULL
                                  : text_of(a, OPT_GROUP_SEPARATOR, "--");

    s->selection.number_lines = s->format.line_numbers || is_json;
    lines->has_header = given(a, OPT_HEADER) && s->search.sink->header != NULL;
    lines->groups = has_trait(a, SHOWS_CONTEXT) && !rewriting->passes_through;
    lines->before = lines->groups ? number_of(a, OPT_BEFORE, number_of(a, OPT_CONTEXT, 0)) : 0;
    lines->after = lines->groups ? number_of(a, OPT_AFTER, number_of(a, OPT_CONTEXT, 0)) : 0;
    lines->with_matches = is_json || format_shows_matches(&s->format);
    choose_only_matches(lines, &s->format);
    const bool shows_any_bytes =
        is_json || !prints_only_utf8 || s->selection.records != NULL || given(a, OPT_VIMGREP);
    lines->withholding = shows_any_bytes          ? WITHHOLD_NOTHING
                         : s->format.only_matches ? WITHHOLD_MATCHES
                                                  : WITHHOLD_LINES;
}

/* For a search that shows each occurrence. */
static void choose_positions(struct settings *s, const struct arguments *a)
{
    s->format.only_matches = has_trait(a, SHOWS_ONLY_MATCHES);
    s->format.positions = (struct position_format){.ends = given(a, OPT_ENDS),
                                                   .start_base = number_of(a, OPT_STARTS, 0),
                                                   .hex = s->pattern.parse == parse_hex,
                                                   .strands = s->pattern.both_strands};
    s->selection.number_lines = s->format.line_numbers;
    s->selection.occurrences.count_chars = given(a, OPT_CHARS);
    s->selection.occurrences.each_pattern = s->search.sink == &bed_sink;
}

bool configure_output(struct settings *s, const struct arguments *a, struct console *console)
{
    struct selection *selection = &s->selection;
    const bool passes_through = selection->rewriting.passes_through;
    choose_prefixes(s, a);
    if ((passes_through && !choose_route(s, a, console)) ||
        !choose_colours(&s->format, a, console)) {
        return false;
    }
    choose_sink(s, a);
    if (selection->detail == DETAIL_EACH) {
        (selection->unit == UNIT_LINES ? choose_lines : choose_positions)(s, a);
    }
    s->format.labels = s->patterns.labels;
    s->format.label_count = s->patterns.label_count;
    s->format.lines.is_passthru = passes_through;
    s->format.lines.separates_copies = passes_through && !s->input.raw && !s->format.lines.headings;
    /* So far, the binary rule is what was asked for. Some forms of output can show any bytes. */
    if (s->format.terminator == '\0' ||
        (selection->binary == BINARY_HIDE && selection->unit == UNIT_OCCURRENCES)) {
        selection->binary = BINARY_TEXT;
    } else if (selection->binary == BINARY_HIDE && given(a, OPT_JSON)) {
        selection->binary = BINARY_NOTE;
    }
    return true;
}
