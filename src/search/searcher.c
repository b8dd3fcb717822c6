/* The course of one input, whichever pipeline brings it. */
#include "search/searcher.h"

#include <errno.h>

struct traits searcher_judge_head(const struct searcher *searcher, const uint8_t *head,
                                  size_t length, bool named)
{
    const struct search_settings *settings = searcher->plan.settings;
    const struct query *query = searcher->plan.query;
    const bool hides = settings->binary == BINARY_HIDE && settings->detail == DETAIL_EACH;
    struct traits traits = {.binary = (hides || settings->binary == BINARY_SKIP) &&
                                      head_has_nul(head, length)};
    if (named && settings->hints) {
        traits.suspicion = head_suspicion(head, length, !query->is_ascii && query->is_utf8);
    }
    return traits;
}

bool searcher_is_output(const struct searcher *searcher, const struct stat *status)
{
    const struct stat *output = searcher->plan.settings->output;
    return output != NULL && output->st_dev == status->st_dev && output->st_ino == status->st_ino;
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

void searcher_report(struct searcher *searcher, size_t worker, const struct piece *piece,
                     struct findings *findings)
{
    struct selector *selector = searcher->selector;
    struct workspace *workspace = &searcher->workspaces[worker];
    const struct cut *cut = &searcher->plan.cut;
    struct visit *visit = &searcher->visit;
    struct piece rest = *piece;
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
        rest = piece_part(&rest, findings->end, rest.end, cut->behind, cut->ahead);
        selector->scan(&searcher->plan, workspace, &rest, findings);
    }
}

void searcher_end(struct searcher *searcher, const struct input *input, struct traits traits)
{
    struct visit *visit = &searcher->visit;
    struct sink *sink = searcher->request->sink;
    struct monitor *monitor = searcher->request->monitor;
    if (!visit->done && searcher->selector->end != NULL) {
        searcher->selector->end(searcher->selector);
    }
    if (visit->error != NULL) {
        monitor->error(monitor, input->name, visit->error);
    } else if (visit->outcome.count == 0 && traits.suspicion != SUSPECT_NOTHING) {
        monitor->hint(monitor, input->name, traits.suspicion);
    }
    if (sink->end != NULL) {
        sink->end(sink, &visit->outcome);
    }
    searcher->totals.inputs++;
    searcher->totals.inputs_with_results += visit->outcome.count > 0;
    searcher->totals.results += visit->outcome.count;
    searcher->totals.bytes += visit->outcome.bytes;
}
