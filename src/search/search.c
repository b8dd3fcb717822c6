#include "search/search.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/platform.h"
#include "search/batches.h"

static bool never_waits(struct spool *spool)
{
    (void)spool;
    return true;
}

/* `tally` has room for a count for each pattern, if that is asked for. */
static void finish(struct searcher *searcher, uint64_t *tally, uint64_t nanoseconds)
{
    const struct search_request *request = searcher->request;
    for (size_t i = 0; tally != NULL && i < scheduler_workers(searcher->scheduler); i++) {
        tally_add_up(searcher->plan->matcher, searcher->workers[i].tally, tally);
    }
    struct spool spool;
    spool_init(&spool, request->console, SPOOL_STREAMING_SIZE, never_waits);
    const struct printer printer =
        printer_make(request->format, &(struct input){.name = ""}, &spool);
    request->sink->finish(&printer, &(struct summary){searcher->totals, nanoseconds, tally});
    spool_drain(&spool);
    spool_free(&spool);
}

size_t search_run(const struct search_request *request, struct totals *totals)
{
    const uint64_t started = clock_now();
    const bool tallies = request->plan->selection.detail == DETAIL_TALLY;
    uint64_t *tally = tallies ? calloc(request->plan->info.pattern_count + 1, sizeof *tally) : NULL;
    struct searcher searcher;
    size_t threads = 0;
    mapping_guard();
    keep_freed_memory();
    request->input->libraries->spare_threads = request->settings->threads;
    if (searcher_init(&searcher, request) && (tally != NULL || !tallies) &&
        search_batches(&searcher)) {
        if (request->sink->finish != NULL) {
            finish(&searcher, tally, clock_now() - started);
        }
        *totals = searcher.totals;
        threads = scheduler_workers(searcher.scheduler);
    }
    searcher_free(&searcher);
    free(tally);
    return threads;
}
