/* The course of one input, whichever pipeline brings it. */
#include "search/searcher.h"

#include <errno.h>

struct traits searcher_judge_head(const struct searcher *searcher, const uint8_t *head,
                                  size_t length, bool named, bool decoded)
{
    const struct search_settings *settings = searcher->plan.settings;
    const struct query *query = searcher->plan.query;
    const bool hides = settings->binary == BINARY_HIDE && settings->detail == DETAIL_EACH;
    struct traits traits = {.binary = (hides || settings->binary == BINARY_SKIP) &&
                                      head_has_nul(head, length)};
    if (named && settings->hints) {
        traits.suspicion = decoded && (!query->is_utf8 || head_is_gibberish(head, length))
                               ? SUSPECT_DECODED
                               : head_suspicion(head, length, !query->is_ascii && query->is_utf8);
    }
    if (query->boundary.ends.usual == '\0' &&
        (traits.suspicion == SUSPECT_UTF16 || traits.suspicion == SUSPECT_CR_LINES)) {
        traits.suspicion = SUSPECT_NOTHING; /* NULs are expected, and newlines are not */
    }
    return traits;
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

static bool deserves_hint(const struct searcher *searcher, enum suspicion suspicion)
{
    const struct search_settings *settings = searcher->plan.settings;
    /* Lines that run together spoil what is printed or counted, even when something matches. */
    const bool spoils = suspicion == SUSPECT_CR_LINES && settings->unit == UNIT_LINES &&
                        settings->detail != DETAIL_ANY;
    return suspicion != SUSPECT_NOTHING && (searcher->visit.outcome.count == 0 || spoils);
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
    } else if (deserves_hint(searcher, traits.suspicion)) {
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
