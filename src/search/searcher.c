/* The course of one input, whichever pipeline brings it. */
#include "search/searcher.h"

#include <errno.h>

#include "input/head.h"

bool searcher_is_binary(const struct searcher *searcher, kmp_bytes head)
{
    const struct search_settings *settings = searcher->plan.settings;
    const bool hides = settings->binary == BINARY_HIDE && settings->detail == DETAIL_EACH;
    return (hides || settings->binary == BINARY_SKIP) && head_has_nul(head.data, head.length);
}

bool searcher_is_output(const struct searcher *searcher, const struct stat *status)
{
    const struct stat *output = searcher->plan.settings->output;
    return output != NULL && output->st_dev == status->st_dev && output->st_ino == status->st_ino;
}

bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes)
{
    /* In bytes that could be searched meanwhile: opening a file, and starting a few threads. */
    enum { FILE_COST = 16 * 1024, THREAD_COST = 2 << 20 };
    const struct search_totals *totals = &searcher->totals;
    return searcher->plan.settings->block_size != 0 ||
           totals->bytes + totals->inputs * FILE_COST + bytes >= THREAD_COST;
}

void searcher_begin(struct searcher *searcher, const struct input *input, struct traits traits,
                    const struct source *source, uint64_t start)
{
    const struct plan *plan = &searcher->plan;
    searcher->visit = (struct visit){
        .source = source,
        .binary = traits.binary,
        .start = start,
        .outcome.nul_offset = NOWHERE,
        .done = plan->limit == 0 || (traits.binary && plan->settings->binary == BINARY_SKIP),
    };
    searcher->selector->begin(searcher->selector, &searcher->visit);
    struct sink *sink = searcher->request->sink;
    if (sink->begin != NULL) {
        sink->begin(sink, input);
    }
}

void searcher_report(struct searcher *searcher, size_t worker, const struct chunk *chunk,
                     struct findings *findings)
{
    struct selector *selector = searcher->selector;
    struct workspace *workspace = &searcher->workspaces[worker];
    const struct cut *cut = &searcher->plan.cut;
    struct visit *visit = &searcher->visit;
    struct chunk rest = *chunk;
    while (!visit->done) {
        if (findings->failed) {
            visit_fail(visit, strerror(ENOMEM));
            return;
        }
        selector->report(selector, workspace, &rest, findings);
        visit->outcome.bytes += findings->end - rest.begin;
        if (findings->end == rest.end || visit->done) {
            return;
        }
        rest = chunk_part(&rest, findings->end, rest.end, cut->behind, cut->ahead);
        selector->scan(&searcher->plan, workspace, &rest, findings);
    }
}

void searcher_close(struct searcher *searcher)
{
    if (!searcher->visit.done && searcher->selector->end != NULL) {
        searcher->selector->end(searcher->selector);
    }
}

void searcher_end(struct searcher *searcher, const struct input *input, enum cause cause)
{
    struct visit *visit = &searcher->visit;
    struct sink *sink = searcher->request->sink;
    struct monitor *monitor = searcher->request->monitor;
    if (visit->error != NULL) {
        monitor->error(monitor, input->name, visit->error);
    } else if (cause != CAUSE_NONE) {
        monitor->hint(monitor, input->name, cause);
    }
    if (sink->end != NULL) {
        sink->end(sink, &visit->outcome);
    }
    searcher->totals.inputs++;
    searcher->totals.inputs_with_results += visit->outcome.count > 0;
    searcher->totals.results += visit->outcome.count;
    searcher->totals.bytes += visit->outcome.bytes;
}
