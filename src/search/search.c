/* One run: how many workers it has, and its summary. */
#include "search/search.h"

#include <sys/resource.h>

#include "base/memory.h"
#include "base/platform.h"
#include "search/batches.h"

enum {
    /* Chunks are this large only for a huge pattern, and then one at a time is memory enough. */
    MAX_SHARED_CHUNK_SIZE = 16 << 20,
    /* The standard three, and the walk's. */
    BASE_DESCRIPTORS = 3 + WALK_DESCRIPTORS,
    DECOMPRESSOR_DESCRIPTORS = 6,
};

/* How many workers the limit on open files allows. Each job of a worker may hold a directory open,
 * and the worker itself a file and the pipes of a decompressor. */
static size_t affordable_workers(const struct search_settings *settings, const struct plan *plan)
{
    size_t wanted = plan->chunking.size > MAX_SHARED_CHUNK_SIZE ? 1 : settings->threads;
    struct rlimit limit;
    if (wanted > 1 && getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        const uint64_t spare = limit.rlim_cur - min_u64(limit.rlim_cur, BASE_DESCRIPTORS);
        const size_t each =
            JOBS_PER_WORKER + 1 + (settings->input->decompress ? DECOMPRESSOR_DESCRIPTORS : 0);
        wanted = size_up_to(spare / each, wanted);
    }
    return max_size(wanted, 1);
}

/* `tally` has room for a count for each pattern, if that is asked for. */
static void print_summary(struct searcher *searcher, uint64_t *tally, uint64_t nanoseconds)
{
    for (size_t i = 0; tally != NULL && i < scheduler_workers(searcher->scheduler); i++) {
        tally_add_up(searcher->plan->matcher, searcher->workers[i].tally, tally);
    }
    struct spool spool;
    spool_init(&spool, searcher->console, SPOOL_STREAMING_SIZE, NULL);
    const struct printer printer = printer_make(searcher->settings->format, &spool, "", false, 0);
    searcher->settings->sink->finish(&printer,
                                     &(struct summary){searcher->totals, nanoseconds, tally});
    spool_drain(&spool);
    spool_free(&spool);
}

size_t search_run(const struct search_settings *settings, const struct plan *plan,
                  struct console *console, struct totals *totals)
{
    const uint64_t started = clock_now();
    struct searcher searcher = {settings, plan, console,
                                .worker_count = affordable_workers(settings, plan),
                                .quota = SIZE_MAX};
    const bool tallies = plan->selection.detail == DETAIL_TALLY;
    uint64_t *tally = tallies ? calloc_array(plan->info.pattern_count, sizeof *tally) : NULL;
    mapping_install_handler();
    keep_freed_memory();
    settings->input->libraries->spare_threads = settings->threads;
    hint_context_init(&searcher.hints, &settings->hints, plan);
    searcher.workers = calloc(searcher.worker_count, sizeof *searcher.workers);
    if (searcher.workers != NULL) {
        searcher.scheduler = scheduler_new(searcher.worker_count, worker_init, &searcher);
    }
    size_t threads = 0;
    if (searcher.scheduler != NULL && (tally != NULL || !tallies) && search_batches(&searcher)) {
        if (settings->sink->finish != NULL) {
            print_summary(&searcher, tally, clock_now() - started);
        }
        *totals = searcher.totals;
        threads = scheduler_workers(searcher.scheduler);
    }
    scheduler_free(searcher.scheduler);
    for (size_t i = 0; searcher.workers != NULL && i < searcher.worker_count; i++) {
        worker_free(&searcher.workers[i], &searcher);
    }
    free(searcher.workers);
    free(tally);
    return threads;
}
