#include <errno.h>
#include <stdlib.h>

#include "base/platform.h"
#include "cli/run_explain.h"
#include "output/sinks.h"
#include "search/search.h"

static void complete(enum shell shell, struct console *console)
{
    struct buffer types = {0};
    if (name_file_types(&types)) {
        print_completions(stdout, shell, buffer_string(&types));
    } else {
        console_out_of_memory(console);
        console->has_failed = true;
    }
    buffer_free(&types);
}

/* Prints the version, the help, completions or the types of file. Returns false if the options ask
 * for none of these. */
static bool describe_self(const struct arguments *arguments, struct console *console)
{
    if (given(arguments, OPT_VERSION)) {
        puts("kmpgrep " KMPGREP_VERSION);
    } else if (given(arguments, OPT_HELP)) {
        print_help(stdout);
    } else if (given(arguments, OPT_COMPLETIONS)) {
        complete((enum shell)number_of(arguments, OPT_COMPLETIONS, 0), console);
    } else if (given(arguments, OPT_TYPE_LIST)) {
        print_file_types(stdout);
    } else {
        return false;
    }
    return true;
}

static enum exit_status status_of(const struct console *console, bool found)
{
    if (console->has_failed) {
        return EXIT_TROUBLE;
    }
    return found ? EXIT_FOUND : EXIT_NOT_FOUND;
}

/* Returns whether the entry is a file, and has been listed. */
static bool list_entry(const struct entry *entry, const struct settings *settings,
                       struct console *console)
{
    if (entry->kind == ENTRY_ERROR || entry->kind == ENTRY_LOOP) {
        const bool is_loop = entry->kind == ENTRY_LOOP;
        console_apply(console,
                      &(struct directive){is_loop ? DIRECTIVE_WARNING : DIRECTIVE_ERROR,
                                          .name = entry->path,
                                          .reason = is_loop ? WALK_LOOP : strerror(entry->error)});
        return false;
    }
    const char *name = entry->kind == ENTRY_STDIN ? settings->stdin_name : entry->path;
    console_put(console, (const uint8_t *)name, strlen(name));
    const uint8_t end = settings->format.nul_after_name ? '\0' : '\n';
    console_put(console, &end, 1);
    return true;
}

static enum exit_status list_files(const struct settings *settings, struct console *console)
{
    struct walk *walk = walk_open(&settings->walk);
    if (walk == NULL) {
        console_out_of_memory(console);
        return EXIT_TROUBLE;
    }
    bool has_listed = false;
    for (struct entry entry; walk_next(walk, &entry);) {
        has_listed |= list_entry(&entry, settings, console);
    }
    walk_close(walk);
    console_close(console, has_listed);
    return status_of(console, has_listed);
}

/* Whether the patterns that the matcher takes for equal have equal replacements. */
static bool check_map(const struct patterns *patterns, const struct matcher *matcher,
                      struct console *console)
{
    const size_t count = patterns->replacements != NULL ? matcher_info(matcher)->term_count : 0;
    for (size_t term = 0; term < count; term++) {
        const size_t pattern = matcher_pattern(matcher, term);
        const size_t first = matcher_pattern(matcher, matcher_first_equal(matcher, term));
        if (!bytes_equal(patterns->replacements[pattern], patterns->replacements[first])) {
            const kmp_bytes text = patterns->items[pattern];
            const char *reason = matcher_info(matcher)->has_forms
                                     ? ", as accents or case are ignored"
                                     : ", as case is ignored";
            return console_error(console, "--map: '%.*s' is given two replacements%s",
                                 (int)min_size(text.length, QUOTED_LENGTH), (const char *)text.data,
                                 bytes_equal(text, patterns->items[first]) ? "" : reason);
        }
    }
    return true;
}

/* The library passes over a KMPGREP_SIMD that it cannot follow, but the command reports it. */
static bool check_simd(kmp_simd chosen, struct console *console)
{
    const char *name = getenv("KMPGREP_SIMD");
    if (name == NULL || *name == '\0' || strcmp(name, kmp_simd_name(KMP_SIMD_AUTO)) == 0 ||
        strcmp(name, kmp_simd_name(chosen)) == 0) {
        return true;
    }
    return console_error(console,
                         "KMPGREP_SIMD=%s: %s; the names are scalar, sse2, avx2, avx512 and neon",
                         name, kmp_status_message(KMP_ERROR_SIMD));
}

/* Returns false after saying what is wrong. The matcher must be freed either way. */
static bool compile(const struct patterns *patterns, const struct matcher_settings *settings,
                    struct matcher **matcher, struct console *console)
{
    const kmp_status status = matcher_new(patterns->items, patterns->count, settings, matcher);
    if (status != KMP_OK) {
        return console_error(console, "%s", kmp_status_message(status));
    }
    console_hint(console, matcher_info(*matcher)->misses_utf16 ? &UTF16_LINE_END_HINT : NULL, NULL);
    return check_simd(matcher_info(*matcher)->simd, console) &&
           check_map(patterns, *matcher, console);
}

/* Where no line can be selected, GNU grep opens no file, and so prints no counts and no errors. */
static bool selects_nothing(const struct plan *plan, const struct sink *sink)
{
    const struct selection *selection = &plan->selection;
    if (selection->unit != UNIT_LINES || sink == &nonmatching_name_sink ||
        sink == &json_line_sink || selection->lines.has_header || selection->records != NULL ||
        plan->rewriting.passes_through) {
        return false;
    }
    return selection->max_count == 0 || (selection->lines.invert ? plan->info.matches_every_line
                                                                 : plan->info.pattern_count == 0);
}

/* Runs the search and closes the console. --stats counts the time from `started`. */
static enum exit_status search(const struct settings *settings, const struct plan *plan,
                               bool wants_stats, uint64_t started, struct console *console)
{
    struct summary summary = {0};
    size_t threads = 1;
    if (wants_stats || !selects_nothing(plan, settings->sink)) {
        threads = search_run(&settings->search, plan, console, &summary.totals);
    }
    if (threads == 0) {
        console_out_of_memory(console);
        return EXIT_TROUBLE;
    }
    const bool matched = summary.totals.results > 0;
    console_close(console, matched);
    if (wants_stats) {
        summary.nanoseconds = clock_now() - started;
        stats_print(stderr, plan, &summary, threads);
    }
    /* As in GNU grep, a match under -q is success even after an error. */
    return matched && settings->search.quits_at_match ? EXIT_FOUND : status_of(console, matched);
}

static enum exit_status compile_and_search(const struct settings *settings, bool wants_stats,
                                           struct console *console)
{
    const uint64_t started = clock_now();
    struct matcher *matcher = NULL;
    struct matcher *exclusions = NULL;
    enum exit_status status = EXIT_TROUBLE;
    if (compile(&settings->patterns, &settings->matcher, &matcher, console) &&
        (settings->exclusions.count == 0 ||
         compile(&settings->exclusions, &settings->exclusion_matcher, &exclusions, console))) {
        const struct plan plan =
            plan_make(&settings->selection, matcher, exclusions, settings->chunk_size);
        status = search(settings, &plan, wants_stats, started, console);
    }
    matcher_free(exclusions);
    matcher_free(matcher);
    return status;
}

static enum exit_status run_mode(const struct settings *settings, const struct arguments *arguments,
                                 struct console *console)
{
    if (given(arguments, OPT_FILES)) {
        return list_files(settings, console);
    }
    if (has_trait(arguments, EXPLAINS)) {
        return run_explain(settings, arguments, console);
    }
    return compile_and_search(settings, given(arguments, OPT_STATS), console);
}

static enum exit_status run(const struct arguments *arguments, struct console *console)
{
    if (describe_self(arguments, console)) {
        return status_of(console, true);
    }
    struct settings settings = {0};
    enum exit_status status = EXIT_TROUBLE;
    if (configure(&settings, arguments, console)) {
        status = run_mode(&settings, arguments, console);
    }
    settings_free(&settings);
    return status == EXIT_NOT_FOUND && given(arguments, OPT_EXIT_ZERO) ? EXIT_FOUND : status;
}

int main(int argc, char **argv)
{
    reserve_standard_descriptors();
    struct console console;
    console_init(&console, argc > 0 ? argv[0] : "kmpgrep");
    struct arguments arguments;
    const enum exit_status status = arguments_parse(&arguments, argc, argv, &console)
                                        ? run(&arguments, &console)
                                        : EXIT_TROUBLE;
    arguments_free(&arguments);
    console_free(&console);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_error(&console, "write error: %s", strerror(errno));
        return EXIT_TROUBLE;
    }
    return (int)status;
}
