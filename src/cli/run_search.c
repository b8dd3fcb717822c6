#include <errno.h>
#include <stdlib.h>

#include "base/clock.h"
#include "cli/configure.h"
#include "cli/modes.h"
#include "cli/pattern_hints.h"
#include "cli/walk_options.h"
#include "output/sinks.h"
#include "search/stats.h"

static struct sink *new_sink(const struct configuration *configuration,
                             const struct invocation *invocation)
{
    const struct format *format = &configuration->format;
    struct console *console = invocation->console;
    const bool of_lines = configuration->search.unit == UNIT_LINES;
    switch (configuration->report) {
    case REPORT_EACH:
        return of_lines ? line_sink_new(format, console) : position_sink_new(format, console);
    case REPORT_JSON:
        return json_sink_new(format, console, of_lines);
    case REPORT_COUNTS:
        return count_sink_new(format, console);
    case REPORT_TALLY:
        return tally_sink_new(format, console, invocation->patterns->labels,
                              invocation->patterns->count);
    case REPORT_MATCHING_NAMES:
    case REPORT_OTHER_NAMES:
        return name_sink_new(format, console, configuration->report == REPORT_MATCHING_NAMES);
    default:
        return quiet_sink_new();
    }
}

/* Where no line can be selected, GNU grep opens no file, and so prints no counts and no errors. */
static bool is_futile(const struct configuration *configuration, const struct query *query,
                      const struct arguments *arguments)
{
    const struct search_settings *search = &configuration->search;
    if (search->unit != UNIT_LINES || configuration->report == REPORT_OTHER_NAMES ||
        configuration->report == REPORT_JSON || given(arguments, OPT_STATS)) {
        return false;
    }
    if (!search->invert) {
        return search->max_count == 0 || query->pattern_count == 0;
    }
    const bool only_empty = query->has_empty && query->term_count == 0 && !query->has_impossible;
    return search->max_count == 0 || (only_empty && query->boundary.extent == EXTENT_ANY);
}

static int search(const struct invocation *invocation, const struct search_request *request,
                  uint64_t started)
{
    struct console *console = invocation->console;
    struct search_totals totals;
    if (request->sink == NULL || !search_run(request, &totals)) {
        console_say(console, "%s", strerror(ENOMEM));
        return EXIT_TROUBLE;
    }
    console_close(console, totals.results > 0);
    if (given(invocation->arguments, OPT_STATS)) {
        stats_print(stderr, request, &totals, clock_now() - started);
    }
    if (totals.results > 0 && request->settings->stop_at_first) {
        return EXIT_FOUND;
    }
    return console->has_failed ? EXIT_TROUBLE : totals.results > 0 ? EXIT_FOUND : EXIT_NOT_FOUND;
}

static int compile_and_search(const struct invocation *invocation,
                              const struct configuration *configuration,
                              const struct walk_settings *walk)
{
    const uint64_t started = clock_now();
    struct query query;
    const kmp_status status = query_init(&query, invocation->patterns->items,
                                         invocation->patterns->count, &configuration->query);
    hint_at_patterns(invocation, query.is_ascii);
    int result = EXIT_TROUBLE;
    if (status == KMP_ERROR_SIMD) {
        console_say(invocation->console,
                    "KMPGREP_SIMD=%s: %s; the names are scalar, sse2, avx2, avx512 and neon",
                    getenv("KMPGREP_SIMD"), kmp_status_message(status));
    } else if (status != KMP_OK) {
        console_say(invocation->console, "%s", kmp_status_message(status));
    } else if (is_futile(configuration, &query, invocation->arguments)) {
        console_close(invocation->console, false);
        result = EXIT_NOT_FOUND;
    } else {
        const struct search_request request = {.query = &query,
                                               .settings = &configuration->search,
                                               .input = &configuration->input,
                                               .walk = walk,
                                               .sink = new_sink(configuration, invocation),
                                               .monitor = &invocation->console->monitor};
        result = search(invocation, &request, started);
        free(request.sink);
    }
    query_free(&query);
    return result;
}

int run_search(const struct invocation *invocation)
{
    struct configuration configuration;
    if (!configure(&configuration, invocation->arguments, invocation->patterns,
                   invocation->environment, invocation->console)) {
        return EXIT_TROUBLE;
    }
    struct walk_settings walk;
    const bool ready = configure_walk(&walk, invocation->arguments, invocation->patterns->files,
                                      invocation->patterns->file_count, invocation->console);
    const int result = ready ? compile_and_search(invocation, &configuration, &walk) : EXIT_TROUBLE;
    free_walk_settings(&walk);
    return result;
}
