#include "cli/configure/configure.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"
#include "cli/configure/output_settings.h"
#include "cli/configure/record_settings.h"
#include "cli/configure/rewrite_settings.h"
#include "cli/options/conflicts.h"
#include "cli/patterns/notation.h"
#include "output/sinks.h"
#include "select/binary.h"

enum { MOST_THREADS = 256, LARGEST_BLOCK = 1 << 30 };

/* The choices of --progress. */
enum { SHOW_ALWAYS, SHOW_AUTO, SHOW_NEVER };

static bool seeks_occurrences(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    return asks_for_occurrences(a) ||
           (given(a, OPT_ESCAPES) && !reads_records(a) && !passes_through(a) &&
            (patterns_hold(facts->patterns, '\n') ||
             patterns_hold(facts->patterns, facts->terminator)));
}

static bool lists_names(const struct arguments *a)
{
    return given(a, OPT_WITH_MATCHES) || given(a, OPT_WITHOUT_MATCH);
}

/* A form of output, and how much it needs to know. */
struct report {
    const struct sink *sink;
    enum detail detail;
};

static const struct sink *choose_sink(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    if (facts->rewriting.streams) {
        return &text_sink;
    }
    if (given(a, OPT_JSON)) {
        return facts->occurrences ? &json_position_sink : &json_line_sink;
    }
    if (facts->occurrences) {
        return given(a, OPT_BED) ? &bed_sink : &position_sink;
    }
    if (given(a, OPT_ONLY_MATCHING) || given(a, OPT_EXCERPT)) {
        return &match_sink;
    }
    return given(a, OPT_VIMGREP) ? &vimgrep_sink : &line_sink;
}

static struct report choose_report(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    /* Output that nobody sees need not be found, unless the search has more to tell. */
    const bool unseen = facts->environment->destination == TO_NOWHERE && !given(a, OPT_STATS) &&
                        !decompresses(a) && !reads_records(a) && !passes_through(a);
    if (given(a, OPT_QUIET) || unseen) {
        return (struct report){&quiet_sink, DETAIL_ANY};
    }
    if (lists_names(a)) {
        const bool matching = prevails(a, OPT_WITH_MATCHES, OPT_WITHOUT_MATCH);
        return (struct report){matching ? &matching_name_sink : &nonmatching_name_sink, DETAIL_ANY};
    }
    if (given(a, OPT_COUNT) || given(a, OPT_TALLY)) {
        return given(a, OPT_COUNT) ? (struct report){&count_sink, DETAIL_COUNT}
                                   : (struct report){&tally_sink, DETAIL_TALLY};
    }
    return (struct report){choose_sink(facts), DETAIL_EACH};
}

static enum binary_rule choose_binary_rule(const struct facts *facts)
{
    const enum binary_rule rule = requested_binary_rule(facts->arguments);
    if (facts->terminator == '\0' || (rule == BINARY_HIDE && facts->occurrences)) {
        return BINARY_TEXT;
    }
    return rule == BINARY_HIDE && given(facts->arguments, OPT_JSON) ? BINARY_NOTE : rule;
}

static struct line_selection choose_lines(const struct facts *facts, struct report report,
                                          const struct format *format)
{
    const struct arguments *a = facts->arguments;
    struct line_selection lines = {
        .invert = given(a, OPT_INVERT),
        .all = !given(a, OPT_ALL) ? ALL_OFF
               : lists_names(a)   ? ALL_IN_INPUT
                                  : ALL_IN_LINE,
    };
    if (report.detail == DETAIL_EACH && !facts->occurrences) {
        const uint64_t context = number_of(a, OPT_CONTEXT, 0);
        lines.has_header = given(a, OPT_HEADER) && report.sink->header != NULL;
        if (!facts->rewriting.passes_through) {
            lines.groups = given(a, OPT_CONTEXT) || given(a, OPT_BEFORE) || given(a, OPT_AFTER);
            lines.before = number_of(a, OPT_BEFORE, context);
            lines.after = number_of(a, OPT_AFTER, context);
        }
        lines.with_matches = given(a, OPT_JSON) || format_shows_matches(format);
        lines.only_matches =
            given(a, OPT_ONLY_MATCHING) && !format->lines.columns && !lines.invert && !lines.groups;
        lines.withholding = given(a, OPT_JSON) || !prints_only_utf8(facts) ? WITHHOLD_NOTHING
                            : format->only_matches                         ? WITHHOLD_MATCHES
                                                                           : WITHHOLD_LINES;
    }
    return lines;
}

static struct selection choose_selection(const struct facts *facts, struct report report,
                                         const struct format *format)
{
    const struct arguments *a = facts->arguments;
    const bool each = report.detail == DETAIL_EACH;
    const bool numbers = each && (format->line_numbers || report.sink == &json_line_sink);
    return (struct selection){
        .unit = facts->occurrences ? UNIT_OCCURRENCES : UNIT_LINES,
        .detail = report.detail,
        .binary = choose_binary_rule(facts),
        .max_count = number_of(a, OPT_MAX_COUNT, UNLIMITED),
        /* A header starts at byte 0, so a range from byte 1 leaves it out. */
        .from = given(a, OPT_HEADER) && !reads_records(a) ? 1 : 0,
        .to = UNLIMITED,
        .number_lines = numbers && !reads_records(a),
        .number_records = numbers && reads_records(a),
        .lines = choose_lines(facts, report, format),
        .occurrences = {.no_overlap = given(a, OPT_NO_OVERLAP) || facts->rewriting.streams,
                        .count_chars = each && facts->occurrences && given(a, OPT_CHARS),
                        .each_pattern = given(a, OPT_BED)},
        .rewriting = facts->rewriting,
    };
}

static struct search_settings
choose_search(const struct facts *facts, const struct selection *selection, const struct sink *sink)
{
    const struct arguments *a = facts->arguments;
    const uint64_t threads = number_of(a, OPT_THREADS, 0);
    const bool lists = sink == &matching_name_sink || sink == &nonmatching_name_sink;
    const bool feeds_itself = selection->detail == DETAIL_EACH &&
                              (selection->max_count > 1 || passes_through(a)) &&
                              facts->environment->destination == TO_FILE;
    const bool examines = gives_hints(a) && selection->max_count > 0 &&
                          (!given(a, OPT_INVERT) || facts->console->hints.is_strict);
    return (struct search_settings){
        .quits_at_match = given(a, OPT_QUIET),
        .positions_stdin = !lists && !given(a, OPT_QUIET) && !given(a, OPT_RANGE) &&
                           !(reads_records(a) && facts->occurrences) && !passes_through(a),
        .hints = {.examines_inputs = examines,
                  .is_strict = facts->console->hints.is_strict,
                  .examines_all =
                      examines && rewrites_all(a) && selection->rewriting.passes_through,
                  .decompresses = decompresses(a),
                  .has_spellings = seeks_spellings(a)},
        .stdin_name = text_of(a, OPT_LABEL, "(standard input)"),
        .output = feeds_itself ? &facts->environment->output : NULL,
        .threads = threads == 0             ? min_size(processor_count(), MOST_THREADS)
                   : threads < MOST_THREADS ? (size_t)threads
                                            : MOST_THREADS,
        .obeys_quota = threads == 0,
    };
}

static bool ignores_case(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    if (prevails(a, OPT_SMART_CASE, OPT_IGNORE_CASE)) {
        return prevails(a, OPT_SMART_CASE, OPT_NO_IGNORE_CASE) && !takes_bytes(a) &&
               !patterns_have_capital(facts->patterns, facts->utf8);
    }
    return prevails(a, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE);
}

static struct matcher_settings choose_matcher(const struct facts *facts,
                                              const struct selection *selection)
{
    const struct arguments *a = facts->arguments;
    /* As in GNU grep, a NUL ends a line of a binary file; but not if it was asked for by name. */
    const bool nul_ends_lines =
        !facts->occurrences &&
        (selection->binary == BINARY_HIDE || selection->binary == BINARY_SKIP) &&
        !(given(a, OPT_ESCAPES) && patterns_hold(facts->patterns, '\0'));
    struct matcher_settings settings = {
        .ignore_case = ignores_case(facts),
        .extent = given(a, OPT_LINE)   ? EXTENT_LINE
                  : given(a, OPT_WORD) ? EXTENT_WORD
                                       : EXTENT_ANY,
        .utf8 = facts->utf8,
        .ignores_bom_and_cr = !is_raw(a),
        .ends = {facts->terminator, nul_ends_lines ? '\0' : facts->terminator},
        .within_lines = !facts->occurrences,
        .by_start = selection_needs_starts(selection),
        .is_reverse = given(a, OPT_BOTH_STRANDS),
    };
    if (reads_records(a)) { /* the matcher's lines are then the values in a view */
        settings.ends = (struct line_ends){'\0', '\0'};
        settings.ignores_bom_and_cr = false;
        settings.within_lines = true;
    }
    return settings;
}

/* The settings whose values can be wrong. */
static bool choose_limits(const struct facts *facts, struct configuration *configuration)
{
    struct selection *selection = &configuration->selection;
    const struct arguments *a = facts->arguments;
    const char *range = text_of(a, OPT_RANGE, NULL);
    const char *error = range != NULL ? parse_range(range, &selection->from, &selection->to) : NULL;
    if (error != NULL) {
        return console_error(facts->console, "--range: '%s' is not a range: %s", range, error);
    }
    configuration->chunk_size = DEFAULT_CHUNK_SIZE;
    const char *block = getenv("KMPGREP_BLOCK_SIZE");
    if (block != NULL && *block != '\0') {
        char *end = NULL;
        configuration->chunk_size = strtoul(block, &end, 10);
        configuration->search.forces_threads = true;
        if (*end != '\0' || configuration->chunk_size == 0 ||
            configuration->chunk_size > LARGEST_BLOCK) {
            return console_error(facts->console, "KMPGREP_BLOCK_SIZE must be from 1 to %d",
                                 LARGEST_BLOCK);
        }
    }
    return true;
}

static void configure_console(const struct facts *facts)
{
    static char *const standard_input[] = {"-"};
    const struct arguments *a = facts->arguments;
    struct console *console = facts->console;
    const enum destination destination = facts->environment->destination;
    console->silent = given(a, OPT_NO_MESSAGES);
    console->line_buffered = given(a, OPT_LINE_BUFFERED) || destination == TO_TERMINAL ||
                             facts->environment->wants_lines_unbuffered;
    console->is_terminal = destination == TO_TERMINAL;

    const uint64_t when = number_of(a, OPT_PROGRESS, SHOW_AUTO);
    const bool harmless =
        when == SHOW_AUTO && destination != TO_PIPE && is_capable_terminal(STDERR_FILENO);
    const enum progress_mode mode = when == SHOW_ALWAYS ? PROGRESS_ALWAYS
                                    : harmless          ? PROGRESS_WHEN_SLOW
                                                        : PROGRESS_NEVER;
    const size_t count = facts->patterns->file_count;
    if (decompresses(a) || given(a, OPT_ENCODING) || given(a, OPT_RANGE)) {
        progress_init(&console->progress, mode, NULL, 0);
    } else {
        progress_init(&console->progress, mode, count > 0 ? facts->patterns->files : standard_input,
                      max_size(count, 1));
    }
}

static bool add_encodings(struct input_settings *input, const char *list, struct console *console)
{
    for (const char *name = list;; name++) {
        name += strspn(name, " ");
        const size_t length = strcspn(name, ",");
        if (input->encoding_count == MAX_ENCODINGS) {
            return console_error(console, "--encoding: a list has at most %d names", MAX_ENCODINGS);
        }
        if (!encoding_find(&input->encodings[input->encoding_count++], name, length)) {
            return console_error(console, "--encoding: '%.*s'%s%s", (int)length, name,
                                 errno == EINVAL ? " is unknown; iconv -l lists the names" : ": ",
                                 errno == EINVAL ? "" : strerror(errno));
        }
        name += length;
        if (*name == '\0') {
            return true;
        }
    }
}

bool configure_input(struct input_settings *input, const struct arguments *arguments,
                     struct libraries *libraries, struct console *console)
{
    const bool forced = given(arguments, OPT_MMAP) || given(arguments, OPT_NO_MMAP);
    *input = (struct input_settings){
        .access = !forced                                      ? ACCESS_AUTO
                  : prevails(arguments, OPT_MMAP, OPT_NO_MMAP) ? ACCESS_MAP
                                                               : ACCESS_READ,
        .raw = is_raw(arguments),
        .decompress = decompresses(arguments),
        .archives = given(arguments, OPT_ARCHIVES),
        .libraries = libraries,
    };
    return !given(arguments, OPT_ENCODING) ||
           add_encodings(input, text_of(arguments, OPT_ENCODING, ""), console);
}

void free_input_settings(struct input_settings *input)
{
    for (size_t i = 0; i < input->encoding_count; i++) {
        encoding_free(&input->encodings[i]);
    }
}

static bool refuse_empty(struct origin origin, struct console *console)
{
    static const char reason[] =
        "an empty pattern occurs at every position, so it cannot be listed, counted or replaced";
    return origin.file != NULL
               ? console_error(console, "%s:%zu: %s", origin.file, origin.line, reason)
               : console_error(console, "%s", reason);
}

/* Whether a pipe is judged by what has arrived: because the user is watching, or because the answer
 * is due early and the rest of the head could not change it. */
static bool is_urgent(const struct facts *facts, const struct selection *selection)
{
    const bool is_due = selection->max_count != UNLIMITED || selection->detail == DETAIL_ANY ||
                        (facts->occurrences && !facts->rewriting.redacts);
    return facts->console->line_buffered || (is_due && !binary_depends_on_head(selection));
}

/* Refuses what cannot work with these patterns, in this kind of search. */
static bool check_facts(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    const bool replaces = facts->rewriting.replacement.data != NULL || given(a, OPT_MAP);
    if ((facts->occurrences || replaces) && facts->patterns->empty.line > 0) {
        return refuse_empty(facts->patterns->empty, facts->console);
    }
    if (reads_records(a) && patterns_hold(facts->patterns, '\0')) {
        return console_error(facts->console, "a pattern with a NUL cannot be sought in records");
    }
    return !given(a, OPT_JSON) || !forces_colour(a) ||
           console_error(facts->console,
                         "--json cannot be used with --color=always: JSON has a fixed form");
}

bool configure(struct configuration *configuration, const struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    struct console *console = invocation->console;
    struct facts facts = {arguments,
                          invocation->patterns,
                          invocation->environment,
                          console,
                          .utf8 = invocation->environment->utf8 && !takes_bytes(arguments),
                          .terminator = given(arguments, OPT_NULL_DATA) ? '\0' : '\n'};
    facts.occurrences = seeks_occurrences(&facts);
    if (!check_unit(arguments, facts.occurrences, console) || !choose_rewriting(&facts) ||
        !configure_input(&configuration->input, arguments, invocation->libraries, console) ||
        !check_facts(&facts)) {
        return false;
    }
    facts.occurrences |= facts.rewriting.streams;
    const struct report report = choose_report(&facts);
    configuration->sink = report.sink;
    configuration->format = choose_format(&facts);
    configuration->selection = choose_selection(&facts, report, &configuration->format);
    configuration->search = choose_search(&facts, &configuration->selection, report.sink);
    configuration->matcher = choose_matcher(&facts, &configuration->selection);
    configure_console(&facts);
    configuration->input.requires_text = facts.rewriting.redacts;
    configuration->input.low_latency = is_urgent(&facts, &configuration->selection);
    describe_replacements(&facts, &configuration->selection.records);
    return choose_limits(&facts, configuration) &&
           configure_records(&configuration->selection.records, arguments, console);
}

void free_configuration(struct configuration *configuration)
{
    free_input_settings(&configuration->input);
    free_record_settings(&configuration->selection.records);
}
