/* Setting a search up, and taking it down. */
#include <stdlib.h>
#include <sys/resource.h>

#include "base/cpu_quota.h"
#include "base/utf8.h"
#include "search/searcher.h"

enum {
    /* A chunk stays in the second-level cache for all the passes over it. */
    CHUNK_SIZE = 256 * 1024,
    /* A forced size is heeded exactly for patterns up to this reach. */
    SHORT_REACH = 64,
    /* The standard three, the walk's, and those of one input with its decompressor. */
    BASE_DESCRIPTORS = 3 + WALK_DESCRIPTORS + 7,
};

static enum order order_of(const struct search_settings *settings, const struct query *query)
{
    /* Any match selects a line, so the quicker order will do. */
    const bool anchored = settings->unit == UNIT_LINES && settings->every == EVERY_NONE &&
                          query->anchor != ANCHOR_NONE;
    return settings->no_overlap || anchored ? BY_START : BY_END;
}

static struct cut choose_cut(const struct search_settings *settings, const struct query *query)
{
    const size_t size = settings->block_size != 0 ? settings->block_size : CHUNK_SIZE;
    const bool peeks =
        query->boundary.extent != EXTENT_ANY || query->ignore_case || settings->count_chars;
    /* Each byte is then read in no more than two chunks, however long the patterns. */
    return (struct cut){
        .size = query->reach > SHORT_REACH ? max_size(size, 2 * query->reach) : size,
        .behind = order_of(settings, query) == BY_START ? 2 * (size_t)UTF8_MAX : query->reach,
        .ahead = order_of(settings, query) == BY_START ? query->reach
                 : peeks                               ? UTF8_MAX
                                                       : 0,
        .barrier = query->crosses_lines ? NO_BARRIER : query->boundary.ends.usual,
    };
}

/* Each job of a worker may hold a directory open, and the worker a file. */
static size_t affordable_workers(size_t wanted)
{
    struct rlimit limit;
    if (wanted > 1 && getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        const rlim_t spare =
            limit.rlim_cur > BASE_DESCRIPTORS ? limit.rlim_cur - BASE_DESCRIPTORS : 0;
        const rlim_t most = spare / (JOBS_PER_WORKER + 1);
        wanted = most < wanted ? (size_t)most : wanted;
    }
    return max_size(wanted, 1);
}

static bool equip(void *context, size_t worker)
{
    struct searcher *searcher = context;
    const struct plan *plan = &searcher->plan;
    struct workspace *workspace = &searcher->workspaces[worker];
    if (worker == 1) {
        searcher->quota = plan->settings->obeys_quota ? cpu_quota("") : SIZE_MAX;
    }
    if (worker > 0 && worker >= searcher->quota) {
        return false;
    }
    workspace->marks = malloc(masks_for(plan->cut.size) * sizeof *workspace->marks);
    return workspace->marks != NULL &&
           finder_init(&workspace->finder, plan->query, order_of(plan->settings, plan->query),
                       plan->cut.size) &&
           (plan->settings->every != EVERY_IN_LINE ||
            coverage_init(&workspace->coverage, plan->query, plan->cut.size));
}

static bool set_up(struct searcher *searcher)
{
    const struct plan *plan = &searcher->plan;
    struct sink *sink = searcher->request->sink;
    searcher->workspaces = calloc(searcher->workers, sizeof *searcher->workspaces);
    searcher->chunk_jobs =
        calloc(searcher->workers * JOBS_PER_WORKER, sizeof *searcher->chunk_jobs);
    searcher->selector = plan->settings->unit == UNIT_LINES ? line_selector_new(plan, sink)
                                                            : occurrence_selector_new(plan, sink);
    if (searcher->workspaces == NULL || searcher->chunk_jobs == NULL ||
        searcher->selector == NULL) {
        return false;
    }
    searcher->scheduler = scheduler_new(searcher->workers, equip, searcher);
    return searcher->scheduler != NULL;
}

static void take_down(struct searcher *searcher)
{
    scheduler_free(searcher->scheduler);
    for (size_t i = 0; searcher->workspaces != NULL && i < searcher->workers; i++) {
        finder_free(&searcher->workspaces[i].finder);
        coverage_free(&searcher->workspaces[i].coverage);
        free(searcher->workspaces[i].marks);
    }
    for (size_t i = 0; searcher->chunk_jobs != NULL && i < searcher->workers * JOBS_PER_WORKER;
         i++) {
        buffer_free(&searcher->chunk_jobs[i].parcel.storage);
        free(searcher->chunk_jobs[i].findings.hits);
    }
    if (searcher->selector != NULL) {
        searcher->selector->free(searcher->selector);
    }
    free(searcher->chunk_jobs);
    free(searcher->workspaces);
}

bool search_run(const struct search_request *request, struct search_totals *totals)
{
    const struct search_settings *settings = request->settings;
    const bool one_will_do = settings->detail == DETAIL_ANY && settings->max_count > 0;
    struct searcher searcher = {
        .request = request,
        .plan = {.settings = settings,
                 .query = request->query,
                 .cut = choose_cut(settings, request->query),
                 .limit = one_will_do ? 1 : settings->max_count},
        .workers = affordable_workers(settings->threads),
    };
    doctor_init(&searcher.doctor, &searcher.plan, request->input->decompress);
    mapping_guard();
    const bool ran = set_up(&searcher) && search_batches(&searcher);
    if (ran) {
        struct selector *selector = searcher.selector;
        if (request->sink->finish != NULL) {
            request->sink->finish(request->sink,
                                  selector->tally != NULL ? selector->tally(selector) : NULL);
        }
        *totals = searcher.totals;
        totals->threads = scheduler_workers(searcher.scheduler);
    }
    take_down(&searcher);
    return ran;
}
