#include "cli/configure/configure.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"
#include "cli/patterns/sources.h"
#include "select/selector.h"

enum { MOST_THREADS = 256, LARGEST_BLOCK = 1 << 30 };

/* --header keeps the first line from being searched by starting the range here. A range takes the
 * lines that start in it, so this one has all lines but the first. */
enum { PAST_FIRST_LINE = 1 };

/* The choices of --progress. */
enum { SHOW_ALWAYS, SHOW_AUTO, SHOW_NEVER };

/* Decides first whether patterns and input are text or bytes, which much else follows from. */
static void choose_pattern_settings(struct settings *s, const struct arguments *a)
{
    const bool hex = given(a, OPT_HEX);
    const bool respells = given(a, OPT_REDACT) && !hex && !given(a, OPT_RAW);
    const bool are_bytes = hex || (given(a, OPT_NEEDLE) && !respells);
    const bool lists_positions =
        has_trait(a, LISTS_POSITIONS) || (are_bytes && !has_trait(a, PASSES_THROUGH));
    s->input.raw = given(a, OPT_RAW) || are_bytes;
    s->selection.unit = lists_positions ? UNIT_OCCURRENCES : UNIT_LINES;
    s->pattern = (struct pattern_settings){
        .notation_name = hex ? "--hex" : "--escapes",
        .are_bytes = are_bytes,
        .reads_raw = given(a, OPT_RAW),
        .mends_lists = (has_trait(a, REWRITES_ALL) || given(a, OPT_INDICATORS)) && !s->input.raw,
        .trims = given(a, OPT_TRIM),
        .are_secret = given(a, OPT_REDACT) || given(a, OPT_ENV),
        .respells = respells,
        .are_literal = given(a, OPT_FIXED) || given(a, OPT_INDICATORS),
        .are_indicators = given(a, OPT_INDICATORS),
        .keeps_labels = given(a, OPT_TALLY) || given(a, OPT_BED) || given(a, OPT_WITH_PATTERN),
        .drops_repeats = given(a, OPT_TALLY) || given(a, OPT_BED),
        .both_strands = given(a, OPT_BOTH_STRANDS),
        .list_use = {.wants_utf8 = s->environment.utf8,
                     .seeks_sequences = has_trait(a, READS_SEQUENCES),
                     .is_rewriting = has_trait(a, REWRITES_ALL),
                     .blank_matches = !given(a, OPT_LINE) && !lists_positions},
    };
    if (hex) {
        s->pattern.parse = parse_hex;
    } else if (given(a, OPT_ESCAPES)) {
        s->pattern.parse = parse_escapes;
    }
}

static void configure_console(const struct settings *s, const struct arguments *a,
                              struct console *console)
{
    const enum destination destination = s->environment.destination;
    console->silent = given(a, OPT_NO_MESSAGES);
    console->gives_hints = !s->input.raw && !console->silent && !given(a, OPT_QUIET);
    console->hints.is_strict = has_trait(a, REWRITES_ALL | READS_RECORDS);
    console->line_buffered = given(a, OPT_LINE_BUFFERED) || destination == TO_TERMINAL ||
                             s->environment.wants_lines_unbuffered;
    console->is_terminal = destination == TO_TERMINAL;
}

static bool add_encodings(struct input_settings *input, const char *list, struct console *console)
{
    for (struct list_item item = {.rest = list}; list_next(&item, ',');) {
        const char *name = item.text + strspn(item.text, " ");
        const size_t length = strcspn(name, ",");
        if (input->encoding_count == MAX_ENCODINGS) {
            return console_error(console, "--encoding: a list has at most %d names", MAX_ENCODINGS);
        }
        if (!encoding_find(&input->encodings[input->encoding_count++], name, length)) {
            return console_error(console, "--encoding: '%.*s'%s%s", (int)length, name,
                                 errno == EINVAL ? " is unknown; iconv -l lists the names" : ": ",
                                 errno == EINVAL ? "" : strerror(errno));
        }
    }
    return true;
}

static bool configure_input(struct settings *s, const struct arguments *a, struct console *console)
{
    struct input_settings *input = &s->input;
    if (prevails(a, OPT_MMAP, OPT_NO_MMAP)) {
        input->access = ACCESS_MAP;
    } else {
        input->access = given(a, OPT_NO_MMAP) ? ACCESS_READ : ACCESS_AUTO;
    }
    input->decompress = has_trait(a, DECOMPRESSES);
    input->archives = given(a, OPT_ARCHIVES);
    input->libraries = &s->libraries;
    return add_encodings(input, text_of(a, OPT_ENCODING, NULL), console);
}

static bool load_exclusions(struct settings *s, const struct arguments *a, struct console *console)
{
    if (!given(a, OPT_NOT)) {
        return true;
    }
    struct pattern_settings settings = s->pattern;
    settings.are_literal = true; /* hint_for_exclusion takes the place of the usual hints */
    for (const struct option_use *use = a->uses; use < a->uses + a->use_count; use++) {
        if (use->id != OPT_NOT) {
            continue;
        }
        s->exclusions.empty.line = 0; /* to learn whether this --not adds an empty pattern */
        if (!patterns_add(&s->exclusions, &settings, SOURCE_TYPED, use->text, console)) {
            return false;
        }
        console_hint(console,
                     hint_for_exclusion(s->pattern.are_literal ? "" : use->text,
                                        s->exclusions.empty.line > 0 && !given(a, OPT_LINE)),
                     NULL);
    }
    return patterns_finish(&s->exclusions, &s->pattern, console);
}

/* For an option that gives patterns. */
static enum pattern_source source_of(enum option_id id)
{
    switch (id) {
    case OPT_REGEXP:
        return SOURCE_TYPED;
    case OPT_NEEDLE:
        return SOURCE_NEEDLE;
    case OPT_MAP:
        return SOURCE_MAP;
    case OPT_ENV:
        return SOURCE_ENVIRONMENT;
    default:
        return SOURCE_LIST;
    }
}

/* If no option gives patterns, the first operand is the pattern, and the walk does not get it. */
static bool load_patterns(struct settings *s, const struct arguments *a, struct console *console)
{
    for (size_t i = 0; i < a->use_count; i++) {
        const struct option_use *use = &a->uses[i];
        const enum pattern_source source = source_of(use->id);
        if ((option_specs[use->id].traits & GIVES_PATTERNS) != 0 &&
            !patterns_add(&s->patterns, &s->pattern, source, use->text, console)) {
            return false;
        }
    }
    if (!has_trait(a, GIVES_PATTERNS)) {
        if (a->operand_count == 0) {
            if (a->use_count > 0) {
                console_error(console,
                              "no pattern was given; put -e before one that begins with -");
            }
            return print_usage(console);
        }
        s->walk.operand_count--;
        if (!patterns_add(&s->patterns, &s->pattern, SOURCE_TYPED, *s->walk.operands++, console)) {
            return false;
        }
    }
    return patterns_finish(&s->patterns, &s->pattern, console);
}

static struct rewriting choose_rewriting(const struct settings *s, const struct arguments *a)
{
    const bool redacts = given(a, OPT_REDACT);
    const char *text = text_of(a, redacts ? OPT_REDACT : OPT_REPLACE, NULL);
    text = text == NULL && redacts ? "[REDACTED]" : text;
    return (struct rewriting){.passes_through = has_trait(a, PASSES_THROUGH),
                              .redacts = redacts,
                              .replacement = {text, text != NULL ? strlen(text) : 0},
                              .replacements = s->patterns.replacements};
}

/* The rule that the options ask for. binary_rule_for_output may relax it later. */
static enum binary_rule choose_binary_rule(const struct settings *s, const struct arguments *a)
{
    static const enum binary_rule choices[] = {BINARY_HIDE, BINARY_SKIP, BINARY_TEXT};
    if (prevails(a, OPT_TEXT, OPT_SKIP_BINARY) && prevails(a, OPT_TEXT, OPT_BINARY_FILES)) {
        return BINARY_TEXT;
    }
    const enum binary_rule rule = prevails(a, OPT_SKIP_BINARY, OPT_BINARY_FILES)
                                      ? BINARY_SKIP
                                      : choices[number_of(a, OPT_BINARY_FILES, 0)];
    return rule == BINARY_HIDE && s->selection.rewriting.passes_through ? BINARY_TEXT : rule;
}

/* What is selected. configure_output then adds what the form of the output needs. */
static bool configure_selection(struct settings *s, const struct arguments *a,
                                struct console *console)
{
    struct selection *selection = &s->selection;
    const bool reads_records = has_trait(a, READS_RECORDS);
    selection->rewriting = choose_rewriting(s, a);
    /* No line can hold a pattern with a line end, such as --escapes 'a\nb', so its positions are
     * listed. */
    if (s->pattern.parse == parse_escapes && !reads_records &&
        !selection->rewriting.passes_through &&
        (patterns_hold(&s->patterns, '\n') || patterns_hold(&s->patterns, s->terminator))) {
        selection->unit = UNIT_OCCURRENCES;
    }
    selection->binary = choose_binary_rule(s, a);
    selection->max_count = number_of(a, OPT_MAX_COUNT, UNLIMITED);
    selection->from = given(a, OPT_HEADER) && !reads_records ? PAST_FIRST_LINE : 0;
    selection->to = UNLIMITED;
    selection->lines.invert = given(a, OPT_INVERT);
    if (given(a, OPT_ALL)) {
        selection->lines.all = has_trait(a, LISTS_NAMES) ? ALL_IN_INPUT : ALL_IN_LINE;
    }
    selection->occurrences.no_overlap = given(a, OPT_NO_OVERLAP);
    const char *range = text_of(a, OPT_RANGE, NULL);
    const char *error = range != NULL ? parse_range(range, &selection->from, &selection->to) : NULL;
    if (!check_unit(a, selection->unit == UNIT_OCCURRENCES, console)) {
        return false;
    }
    if (error != NULL) {
        return console_error(console, "--range: '%s' is not a range: %s", range, error);
    }
    return true;
}

static bool refuse_empty(struct origin origin, struct console *console)
{
    static const char reason[] =
        "an empty pattern occurs at every position, so it cannot be listed, counted or replaced";
    return origin.file != NULL ? console_error(console, "%s:%zu: %s; --trim drops blank lines",
                                               origin.file, origin.line, reason)
                               : console_error(console, "%s", reason);
}

/* Refuses what cannot work with these patterns, in this kind of search. */
static bool check_patterns(const struct settings *s, const struct arguments *a,
                           struct console *console)
{
    const struct rewriting *rewriting = &s->selection.rewriting;
    const bool replaces = (rewriting->replacement.data != NULL && !has_trait(a, SUMMARISES)) ||
                          rewriting->replacements != NULL;
    if ((s->selection.unit == UNIT_OCCURRENCES || replaces) && s->patterns.empty.line > 0) {
        return refuse_empty(s->patterns.empty, console);
    }
    if (!has_trait(a, READS_RECORDS)) {
        return !patterns_hold(&s->exclusions, s->terminator) ||
               console_error(console, "--not works on lines, so it cannot seek a line end");
    }
    return !(patterns_hold(&s->patterns, '\0') || patterns_hold(&s->exclusions, '\0')) ||
           console_error(console, "a pattern with a NUL cannot be sought in records");
}

static void configure_search(struct settings *s, const struct arguments *a,
                             const struct console *console)
{
    const struct selection *selection = &s->selection;
    const uint64_t threads = number_of(a, OPT_THREADS, 0);
    const bool shows_each = selection->detail == DETAIL_EACH;
    const bool passes_through = selection->rewriting.passes_through;
    const bool may_read_own_output = shows_each && (selection->max_count > 1 || passes_through) &&
                                     s->environment.destination == TO_FILE;
    const bool examines = console->gives_hints && selection->max_count > 0;
    s->search = (struct search_settings){
        .walk = &s->walk,
        .input = &s->input,
        .sink = s->sink,
        .format = &s->format,
        .quits_at_match = given(a, OPT_QUIET),
        .positions_stdin =
            !has_trait(a, LISTS_NAMES) && !given(a, OPT_QUIET) && !given(a, OPT_RANGE) &&
            !(selection->records != NULL && selection->unit == UNIT_OCCURRENCES) && !passes_through,
        .escapes_members = console->is_terminal && !given(a, OPT_JSON),
        .hints = {.examines_inputs = examines,
                  .is_strict = console->hints.is_strict,
                  .is_inverted = selection->lines.invert && !console->hints.is_strict,
                  .examines_all = examines && shows_each && s->pattern.list_use.is_rewriting,
                  .decompresses = s->input.decompress,
                  .opens_archives = s->input.archives,
                  .forms = s->forms,
                  .probe = choose_probe_settings(s, a)},
        .stdin_name = s->stdin_name,
        .output = may_read_own_output ? &s->environment.output : NULL,
        .threads = size_up_to(threads != 0 ? threads : processor_count(), MOST_THREADS),
        .obeys_quota = threads == 0,
    };
    s->input.requires_text = shows_each && selection->rewriting.redacts;
    /* A pipe is classified from the bytes so far, without waiting for a whole head, if output is
     * interactive. It also is if results are due early, as under -m or -q, and the rest of the head
     * could not change them. */
    const bool is_due = selection->max_count != UNLIMITED || selection->detail == DETAIL_ANY ||
                        (selection->unit == UNIT_OCCURRENCES && !s->input.requires_text);
    s->input.low_latency = console->line_buffered || (is_due && !binary_depends_on_head(selection));
}

static void configure_progress(const struct settings *s, const struct arguments *a,
                               struct console *console)
{
    static char *const standard_input[] = {"-"};
    const uint64_t when = number_of(a, OPT_PROGRESS, SHOW_AUTO);
    const bool harmless = when == SHOW_AUTO && s->environment.destination != TO_PIPE &&
                          is_capable_terminal(STDERR_FILENO);
    enum progress_mode mode = PROGRESS_NEVER;
    if (when == SHOW_ALWAYS) {
        mode = PROGRESS_ALWAYS;
    } else if (harmless) {
        mode = PROGRESS_WHEN_SLOW;
    }
    const size_t count = s->walk.operand_count;
    /* With these options, the sizes of the files do not say how much text will be searched. */
    if (s->input.decompress || s->input.encoding_count > 0 || given(a, OPT_RANGE)) {
        progress_init(&console->progress, mode, NULL, 0);
    } else {
        progress_init(&console->progress, mode, count > 0 ? s->walk.operands : standard_input,
                      max_size(count, 1));
    }
}

static bool configure_chunk_size(struct settings *s, struct console *console)
{
    const char *size = getenv("KMPGREP_BLOCK_SIZE");
    s->chunk_size = DEFAULT_CHUNK_SIZE;
    if (size == NULL || *size == '\0') {
        return true;
    }
    char *end = NULL;
    s->chunk_size = strtoul(size, &end, 10);
    s->search.forces_threads = true;
    return (*end == '\0' && s->chunk_size > 0 && s->chunk_size <= LARGEST_BLOCK) ||
           console_error(console, "KMPGREP_BLOCK_SIZE must be from 1 to %d", LARGEST_BLOCK);
}

static const struct selector_kind *choose_selector(const struct selection *selection)
{
    if (selection->records != NULL) {
        return &record_selector;
    }
    if (selection->unit == UNIT_OCCURRENCES) {
        return &occurrence_selector;
    }
    return selection->lines.spans_lines ? &redacted_line_selector : &line_selector;
}

/* The steps for a search, once its patterns are there. */
static bool configure_with_patterns(struct settings *s, const struct arguments *a,
                                    struct console *console)
{
    if (!configure_selection(s, a, console) || !check_patterns(s, a, console) ||
        !configure_records(s, a, console) || !configure_walk(&s->walk, a, console) ||
        !configure_output(s, a, console)) {
        return false;
    }
    s->selection.selector = choose_selector(&s->selection);
    s->matcher = choose_matcher_settings(s, &s->patterns, a, console);
    s->exclusion_matcher = choose_matcher_settings(s, &s->exclusions, a, console);
    configure_search(s, a, console);
    configure_progress(s, a, console);
    return configure_chunk_size(s, console);
}

bool configure(struct settings *s, const struct arguments *a, struct console *console)
{
    libraries_init(&s->libraries);
    if (!check_options(a, console)) {
        return false;
    }
    if (!environment_init(&s->environment, has_trait(a, USES_LOCALE), given(a, OPT_ENCODING))) {
        return console_error(console, "cannot load the locale: %s", strerror(ENOMEM));
    }
    choose_pattern_settings(s, a);
    configure_console(s, a, console);
    s->walk.operands = a->operands;
    s->walk.operand_count = a->operand_count;
    s->stdin_name = text_of(a, OPT_LABEL, "(standard input)");
    s->terminator = given(a, OPT_NULL_DATA) ? '\0' : '\n';
    if (!check_slips(a, console)) {
        return false;
    }
    if (given(a, OPT_FILES)) {
        s->format = (struct format){.nul_after_name = given(a, OPT_NULL)};
        return configure_walk(&s->walk, a, console);
    }
    if (!configure_forms(s, a, console) || !load_exclusions(s, a, console) ||
        !load_patterns(s, a, console) || !configure_input(s, a, console)) {
        return false;
    }
    if (has_trait(a, EXPLAINS)) {
        return true;
    }
    return configure_with_patterns(s, a, console);
}

void settings_free(struct settings *s)
{
    for (size_t i = 0; i < s->input.encoding_count; i++) {
        encoding_free(&s->input.encodings[i]);
    }
    globs_free(&s->walk.files);
    globs_free(&s->walk.subdirectories);
    path_globs_free(&s->walk.paths);
    path_globs_free(&s->walk.types);
    free(s->walk.working_directory);
    free(s->records.fields);
    patterns_free(&s->patterns);
    patterns_free(&s->exclusions);
    libraries_free(&s->libraries);
}
