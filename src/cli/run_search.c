#include <errno.h>
#include <stdlib.h>

#include "base/platform.h"
#include "cli/configure/configure.h"
#include "cli/configure/rewrite_settings.h"
#include "cli/configure/walk_settings.h"
#include "cli/modes.h"
#include "cli/options/implied.h"
#include "hint/argument_hints.h"
#include "output/sinks.h"
#include "search/search.h"

/* Where no line can be selected, GNU grep opens no file, and so prints no counts and no errors. */
static bool is_futile(const struct search_request *request, const struct arguments *arguments)
{
    const struct selection *selection = &request->plan->selection;
    const struct matcher_info *info = &request->plan->info;
    if (selection->unit != UNIT_LINES || request->sink == &nonmatching_name_sink ||
        request->sink == &json_line_sink || given(arguments, OPT_STATS) ||
        selection->lines.has_header || selection->records.kind != RECORDS_NONE ||
        selection->rewriting.passes_through) {
        return false;
    }
    return selection->max_count == 0 ||
           (selection->lines.invert ? info->matches_every_line : info->pattern_count == 0);
}

static void hint_at_locale(const struct invocation *invocation, const struct matcher_info *info)
{
    const struct arguments *arguments = invocation->arguments;
    const bool needs_letters = prevails(arguments, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE) ||
                               prevails(arguments, OPT_SMART_CASE, OPT_NO_IGNORE_CASE) ||
                               given(arguments, OPT_WORD);
    if (needs_letters && !info->is_ascii && !invocation->environment->utf8) {
        console_hint(
            invocation->console,
            hint_for_locale(!invocation->environment->lacks_locale, rewrites_all(arguments)), NULL);
    }
}

static int search(const struct invocation *invocation, const struct search_request *request,
                  uint64_t started)
{
    struct console *console = invocation->console;
    struct summary summary = {0};
    hint_at_locale(invocation, &request->plan->info);
    const size_t threads =
        is_futile(request, invocation->arguments) ? 1 : search_run(request, &summary.totals);
    if (threads == 0) {
        console_error(console, "%s", strerror(ENOMEM));
        return EXIT_TROUBLE;
    }
    const bool matched = summary.totals.results > 0;
    console_close(console, matched);
    if (given(invocation->arguments, OPT_STATS)) {
        summary.nanoseconds = clock_now() - started;
        stats_print(stderr, request->plan, &summary, threads);
    }
    if (matched && request->settings->quits_at_match) {
        return EXIT_FOUND;
    }
    return console->has_failed ? EXIT_TROUBLE : matched ? EXIT_FOUND : EXIT_NOT_FOUND;
}

static int compile_and_search(const struct invocation *invocation,
                              const struct configuration *configuration,
                              const struct walk_settings *walk)
{
    const uint64_t started = clock_now();
    struct matcher *matcher = NULL;
    const kmp_status status = matcher_new(invocation->patterns->items, invocation->patterns->count,
                                          &configuration->matcher, &matcher);
    int result = EXIT_TROUBLE;
    if (status == KMP_ERROR_SIMD) {
        console_error(invocation->console,
                      "KMPGREP_SIMD=%s: %s; the names are scalar, sse2, avx2, avx512 and neon",
                      getenv("KMPGREP_SIMD"), kmp_status_message(status));
    } else if (status != KMP_OK) {
        console_error(invocation->console, "%s", kmp_status_message(status));
    } else if (check_map(invocation->patterns, matcher, invocation->console)) {
        const struct plan plan =
            plan_make(&configuration->selection, matcher, configuration->chunk_size);
        const struct search_request request = {.walk = walk,
                                               .input = &configuration->input,
                                               .plan = &plan,
                                               .sink = configuration->sink,
                                               .format = &configuration->format,
                                               .settings = &configuration->search,
                                               .console = invocation->console};
        result = search(invocation, &request, started);
    }
    matcher_free(matcher);
    return result;
}

int run_search(const struct invocation *invocation)
{
    struct configuration configuration = {0};
    struct walk_settings walk = {0};
    const bool ready = configure(&configuration, invocation) &&
                       configure_walk(&walk, invocation->arguments, invocation->patterns->files,
                                      invocation->patterns->file_count, invocation->console);
    const int result = ready ? compile_and_search(invocation, &configuration, &walk) : EXIT_TROUBLE;
    free_walk_settings(&walk);
    free_configuration(&configuration);
    return result;
}
