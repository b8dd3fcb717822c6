#include "cli/configure.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/processors.h"
#include "cli/conflicts.h"
#include "cli/implied.h"
#include "cli/notation.h"
#include "output/sinks.h"

enum { MOST_THREADS = 256, LARGEST_BLOCK = 1 << 30 };

/* The choices of --color and of --progress. */
enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER };
enum { SHOW_ALWAYS, SHOW_AUTO, SHOW_NEVER };

/* All that the settings follow from. */
struct facts {
    const struct arguments *arguments;
    const struct patterns *patterns;
    const struct environment *environment;
    struct console *console;
    bool occurrences;
    bool utf8;
    uint8_t terminator;
};

static bool seeks_occurrences(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    return asks_for_occurrences(a) ||
           (given(a, OPT_ESCAPES) && (patterns_hold(facts->patterns, '\n') ||
                                      patterns_hold(facts->patterns, facts->terminator)));
}

static enum report choose_report(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    /* Output that nobody sees need not be found, unless the search has more to tell. */
    const bool unseen = facts->environment->destination == TO_NOWHERE && !given(a, OPT_STATS) &&
                        !given(a, OPT_DECOMPRESS);
    if (given(a, OPT_QUIET) || unseen) {
        return REPORT_NOTHING;
    }
    if (given(a, OPT_WITH_MATCHES) || given(a, OPT_WITHOUT_MATCH)) {
        return prevails(a, OPT_WITH_MATCHES, OPT_WITHOUT_MATCH) ? REPORT_MATCHING_NAMES
                                                                : REPORT_OTHER_NAMES;
    }
    if (given(a, OPT_COUNT) || given(a, OPT_TALLY)) {
        return given(a, OPT_COUNT) ? REPORT_COUNTS : REPORT_TALLY;
    }
    return given(a, OPT_JSON) ? REPORT_JSON : REPORT_EACH;
}

static enum detail detail_for(enum report report)
{
    switch (report) {
    case REPORT_EACH:
    case REPORT_JSON:
        return DETAIL_EACH;
    case REPORT_COUNTS:
        return DETAIL_COUNT;
    case REPORT_TALLY:
        return DETAIL_TALLY;
    default:
        return DETAIL_ANY;
    }
}

/* What the options ask for, whether or not a NUL can mean anything. */
static enum binary_rule requested_binary_rule(const struct arguments *a)
{
    static const enum binary_rule choices[] = {BINARY_HIDE, BINARY_SKIP, BINARY_TEXT};
    if (prevails(a, OPT_TEXT, OPT_SKIP_BINARY) && prevails(a, OPT_TEXT, OPT_BINARY_FILES)) {
        return BINARY_TEXT;
    }
    return prevails(a, OPT_SKIP_BINARY, OPT_BINARY_FILES)
               ? BINARY_SKIP
               : choices[number_of(a, OPT_BINARY_FILES, 0)];
}

static enum binary_rule choose_binary_rule(const struct facts *facts)
{
    const enum binary_rule rule = requested_binary_rule(facts->arguments);
    if (facts->terminator == '\0' || (rule == BINARY_HIDE && facts->occurrences)) {
        return BINARY_TEXT;
    }
    return rule == BINARY_HIDE && given(facts->arguments, OPT_JSON) ? BINARY_NOTE : rule;
}

static enum naming choose_naming(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    if (given(a, OPT_WITH_FILENAME) || given(a, OPT_NO_FILENAME)) {
        return prevails(a, OPT_WITH_FILENAME, OPT_NO_FILENAME) ? NAME_ALWAYS : NAME_NEVER;
    }
    return facts->patterns->file_count > 1 ? NAME_ALWAYS : NAME_IF_FOUND_IN_DIRECTORY;
}

static struct format choose_format(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    const enum binary_rule binary = requested_binary_rule(a);
    const uint64_t colour = number_of(a, OPT_COLOR, COLOUR_NEVER);
    struct format format = {
        .naming = choose_naming(facts),
        .nul_after_name = given(a, OPT_NULL),
        .line_numbers = given(a, OPT_LINE_NUMBER) || given(a, OPT_COLUMN),
        .starts = given(a, OPT_BYTE_OFFSET) || given(a, OPT_STARTS) ||
                  (facts->occurrences && !given(a, OPT_ENDS)),
        .only_matches = given(a, OPT_ONLY_MATCHING) || given(a, OPT_EXCERPT),
        .terminator = facts->terminator,
        .inverted = given(a, OPT_INVERT),
        .columns = given(a, OPT_COLUMN),
        .columns_in_characters = given(a, OPT_CHARS),
        .skips_bom = !is_raw(a),
        .aligned = given(a, OPT_INITIAL_TAB),
        .holds_back_invalid = facts->utf8 && binary != BINARY_TEXT,
        .mentions_binary = binary == BINARY_HIDE,
        .excerpt_width = number_of(a, OPT_EXCERPT, 0),
        .group_separator = prevails(a, OPT_NO_GROUP_SEPARATOR, OPT_GROUP_SEPARATOR)
                               ? NULL
                               : text_of(a, OPT_GROUP_SEPARATOR, "--"),
        .ends = given(a, OPT_ENDS),
        .start_base = number_of(a, OPT_STARTS, 0),
        .hex = given(a, OPT_HEX),
    };
    if (colour == COLOUR_ALWAYS || (colour == COLOUR_AUTO && is_capable_terminal(STDOUT_FILENO))) {
        format.palette = palette_parse(getenv("GREP_COLOR"), getenv("GREP_COLORS"));
    }
    return format;
}

static enum every choose_every(const struct arguments *a)
{
    if (!given(a, OPT_ALL)) {
        return EVERY_NONE;
    }
    return given(a, OPT_WITH_MATCHES) || given(a, OPT_WITHOUT_MATCH) ? EVERY_IN_INPUT
                                                                     : EVERY_IN_LINE;
}

static struct search_settings choose_search(const struct facts *facts, enum report report,
                                            const struct format *format)
{
    const struct arguments *a = facts->arguments;
    const bool each = detail_for(report) == DETAIL_EACH;
    const bool shows_lines = each && !facts->occurrences;
    const bool lists = report == REPORT_MATCHING_NAMES || report == REPORT_OTHER_NAMES;
    const uint64_t context = number_of(a, OPT_CONTEXT, 0);
    const uint64_t max_count = number_of(a, OPT_MAX_COUNT, UNLIMITED);
    const bool feeds_itself = each && max_count > 1 && facts->environment->destination == TO_FILE;
    return (struct search_settings){
        .unit = facts->occurrences ? UNIT_OCCURRENCES : UNIT_LINES,
        .detail = detail_for(report),
        .binary = choose_binary_rule(facts),
        .max_count = max_count,
        .to = UNLIMITED,
        .number_lines = each && (format->line_numbers || (shows_lines && report == REPORT_JSON)),
        .invert = given(a, OPT_INVERT),
        .every = choose_every(a),
        .groups =
            shows_lines && (given(a, OPT_CONTEXT) || given(a, OPT_BEFORE) || given(a, OPT_AFTER)),
        .before = shows_lines ? number_of(a, OPT_BEFORE, context) : 0,
        .after = shows_lines ? number_of(a, OPT_AFTER, context) : 0,
        .line_matches = shows_lines && (report == REPORT_JSON || line_sink_needs_matches(format)),
        .checks_encoding =
            report == REPORT_EACH && format->holds_back_invalid && !format->only_matches,
        .no_overlap = given(a, OPT_NO_OVERLAP),
        .count_chars = each && facts->occurrences && given(a, OPT_CHARS),
        .shows_text = each && format->only_matches,
        .stop_at_first = given(a, OPT_QUIET),
        .position_stdin = !lists && !given(a, OPT_QUIET) && !given(a, OPT_RANGE),
        .hints = gives_hints(a) && !given(a, OPT_INVERT) && max_count > 0,
        .stdin_name = text_of(a, OPT_LABEL, "(standard input)"),
        .output = feeds_itself ? &facts->environment->output : NULL,
    };
}

static struct query_settings choose_query(const struct facts *facts,
                                          const struct search_settings *search)
{
    const struct arguments *a = facts->arguments;
    /* As in GNU grep, a NUL ends a line of a binary file; but not if it was asked for by name. */
    const bool nul_ends_lines = !facts->occurrences &&
                                (search->binary == BINARY_HIDE || search->binary == BINARY_SKIP) &&
                                !(given(a, OPT_ESCAPES) && patterns_hold(facts->patterns, '\0'));
    return (struct query_settings){
        .ignore_case = prevails(a, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE),
        .extent = given(a, OPT_LINE)   ? EXTENT_LINE
                  : given(a, OPT_WORD) ? EXTENT_WORD
                                       : EXTENT_ANY,
        .utf8 = facts->utf8,
        .lenient = !is_raw(a),
        .ends = {facts->terminator, nul_ends_lines ? '\0' : facts->terminator},
        .within_lines = !facts->occurrences,
        .by_start = search->line_matches || search->no_overlap,
    };
}

/* The settings whose values can be wrong. */
static bool choose_limits(const struct facts *facts, struct search_settings *search)
{
    const struct arguments *a = facts->arguments;
    const char *range = text_of(a, OPT_RANGE, NULL);
    const char *error = range != NULL ? parse_range(range, &search->from, &search->to) : NULL;
    if (error != NULL) {
        return console_say(facts->console, "--range: '%s' is not a range: %s", range, error);
    }
    const uint64_t threads = number_of(a, OPT_THREADS, 0);
    search->obeys_quota = threads == 0;
    search->threads = threads == 0 ? processor_count() : (size_t)threads;
    search->threads =
        threads > MOST_THREADS ? MOST_THREADS : min_size(search->threads, MOST_THREADS);
    const char *block = getenv("KMPGREP_BLOCK_SIZE");
    if (block != NULL && *block != '\0') {
        char *end = NULL;
        search->block_size = strtoul(block, &end, 10);
        if (*end != '\0' || search->block_size == 0 || search->block_size > LARGEST_BLOCK) {
            return console_say(facts->console, "KMPGREP_BLOCK_SIZE must be from 1 to %d",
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
    console->out.line_buffered = given(a, OPT_LINE_BUFFERED) || destination == TO_TERMINAL ||
                                 facts->environment->wants_lines_unbuffered;
    console->out.progress = destination == TO_TERMINAL ? &console->progress : NULL;

    const uint64_t when = number_of(a, OPT_PROGRESS, SHOW_AUTO);
    const bool harmless =
        when == SHOW_AUTO && destination != TO_PIPE && is_capable_terminal(STDERR_FILENO);
    const enum progress_mode mode = when == SHOW_ALWAYS ? PROGRESS_ALWAYS
                                    : harmless          ? PROGRESS_WHEN_SLOW
                                                        : PROGRESS_NEVER;
    const size_t count = facts->patterns->file_count;
    if (given(a, OPT_DECOMPRESS) || given(a, OPT_ENCODING) || given(a, OPT_RANGE)) {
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
        if (input->encoding_count == MOST_ENCODINGS) {
            return console_say(console, "--encoding: a list has at most %d names", MOST_ENCODINGS);
        }
        if (!encoding_find(&input->encodings[input->encoding_count++], name, length)) {
            return console_say(console, "--encoding: '%.*s'%s%s", (int)length, name,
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
                     struct console *console)
{
    const bool forced = given(arguments, OPT_MMAP) || given(arguments, OPT_NO_MMAP);
    *input = (struct input_settings){
        .access = !forced                                      ? ACCESS_AUTO
                  : prevails(arguments, OPT_MMAP, OPT_NO_MMAP) ? ACCESS_MAP
                                                               : ACCESS_READ,
        .raw = is_raw(arguments),
        .decompress = given(arguments, OPT_DECOMPRESS),
    };
    return !given(arguments, OPT_ENCODING) ||
           add_encodings(input, text_of(arguments, OPT_ENCODING, ""), console);
}

static bool refuse_empty(struct origin origin, struct console *console)
{
    static const char reason[] =
        "an empty pattern occurs at every position, so it cannot be listed or counted";
    return origin.file != NULL
               ? console_say(console, "%s:%zu: %s", origin.file, origin.line, reason)
               : console_say(console, "%s", reason);
}

bool configure(struct configuration *configuration, const struct arguments *arguments,
               const struct patterns *patterns, const struct environment *environment,
               struct console *console)
{
    struct facts facts = {arguments,
                          patterns,
                          environment,
                          console,
                          .utf8 = environment->utf8 && !takes_bytes(arguments),
                          .terminator = given(arguments, OPT_NULL_DATA) ? '\0' : '\n'};
    facts.occurrences = seeks_occurrences(&facts);
    if (!check_unit(arguments, facts.occurrences, console) ||
        !configure_input(&configuration->input, arguments, console)) {
        return false;
    }
    if (facts.occurrences && patterns->empty.line > 0) {
        return refuse_empty(patterns->empty, console);
    }
    if (given(arguments, OPT_JSON) &&
        number_of(arguments, OPT_COLOR, COLOUR_NEVER) == COLOUR_ALWAYS) {
        return console_say(console,
                           "--json cannot be used with --color=always: JSON has a fixed form");
    }
    configuration->report = choose_report(&facts);
    configuration->format = choose_format(&facts);
    configuration->search = choose_search(&facts, configuration->report, &configuration->format);
    configuration->query = choose_query(&facts, &configuration->search);
    configure_console(&facts);
    const struct search_settings *search = &configuration->search;
    const bool head_decides = search->binary == BINARY_SKIP ||
                              (search->binary == BINARY_HIDE && search->detail == DETAIL_EACH);
    const bool answer_is_due =
        search->max_count != UNLIMITED || search->detail == DETAIL_ANY || facts.occurrences;
    configuration->input.urgent = console->out.line_buffered || (answer_is_due && !head_decides);
    return choose_limits(&facts, &configuration->search);
}
