/* One run: setting up its workers, and printing its summary. */
#include "search/searcher.h"

#include <sys/resource.h>

#include "base/memory.h"
#include "base/platform.h"

enum {
    /* Events that are rendered by the thread that lists them need little room. */
    OWN_EVENTS = 256,
    SHARED_COPIES = 64 * 1024,
    /* Chunks are this large only for a huge pattern, and then one at a time is memory enough. */
    MAX_SHARED_CHUNK_SIZE = 16 << 20,
    /* The standard three, and the walk's. */
    BASE_DESCRIPTORS = 3 + WALK_DESCRIPTORS,
    DECOMPRESSOR_DESCRIPTORS = 6,
    PAGE_ALIGNMENT = 4096,
};

/* Each job of a worker may hold a directory open, and the worker a file with its decompressor. */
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

static bool chunk_job_init(struct chunk_job *job, const struct searcher *searcher, size_t events,
                           size_t copies)
{
    const bool has_events = searcher->plan->selection.detail == DETAIL_EACH;
    job->scanned = scan_result_new(searcher->plan->selection.selector);
    return events_init(&job->events, searcher->plan, searcher->settings->sink,
                       has_events ? events : 1, has_events ? copies : 0) &&
           job->scanned != NULL;
}

static void chunk_job_free(struct chunk_job *job, const struct searcher *searcher)
{
    buffer_free(&job->buffer.storage);
    scan_result_free(searcher->plan->selection.selector, job->scanned);
    events_free(&job->events);
}

static void free_shared(struct worker *worker, const struct searcher *searcher)
{
    for (size_t i = 0; worker->shared_jobs != NULL && i < CHUNKS_PER_WORKER; i++) {
        chunk_job_free(&worker->shared_jobs[i].job, searcher);
        spool_free(&worker->shared_jobs[i].output.spool);
        buffer_free(&worker->shared_jobs[i].block.raw);
        buffer_free(&worker->shared_jobs[i].block.text);
    }
    free(worker->shared_jobs);
    worker->shared_jobs = NULL;
    scratch_free(&worker->shared_scratch);
}

bool worker_prepare_to_share(struct worker *worker)
{
    const struct searcher *searcher = worker->searcher;
    if (worker->shared_jobs != NULL) {
        return true;
    }
    worker->shared_jobs = calloc(CHUNKS_PER_WORKER, sizeof *worker->shared_jobs);
    bool ready =
        worker->shared_jobs != NULL && scratch_init(&worker->shared_scratch, searcher->plan);
    for (size_t i = 0; ready && i < CHUNKS_PER_WORKER; i++) {
        struct shared_job *shared = &worker->shared_jobs[i];
        ordered_output_init(&shared->output, searcher->console, searcher->scheduler, INNER,
                            worker->number * JOBS_PER_WORKER + i);
        shared->job.output = &shared->output;
        ready = chunk_job_init(&shared->job, searcher, USUAL_MOST_HITS, SHARED_COPIES);
    }
    if (!ready) {
        free_shared(worker, searcher);
    }
    return ready;
}

/* The first worker gets its shared jobs before the first thread starts, and not sooner. */
static bool init_worker(void *context, size_t number)
{
    struct searcher *searcher = context;
    struct worker *worker = &searcher->workers[number];
    const struct plan *plan = searcher->plan;
    if (number == 1 && searcher->settings->obeys_quota) {
        searcher->quota = processor_quota();
    }
    worker->searcher = searcher;
    worker->number = number;
    return number < searcher->quota &&
           (plan->selection.detail != DETAIL_TALLY ||
            (worker->tally = calloc_array(plan->info.term_count, sizeof *worker->tally)) != NULL) &&
           (worker->selector = selector_new(plan->selection.selector, plan, worker->tally)) !=
               NULL &&
           (worker->small_file = aligned_alloc(PAGE_ALIGNMENT, SMALL_FILE_SIZE)) != NULL &&
           scratch_init(&worker->scratch, plan) &&
           chunk_job_init(&worker->job, searcher, OWN_EVENTS, 0) &&
           (number == 0 ||
            (worker_prepare_to_share(&searcher->workers[0]) && worker_prepare_to_share(worker)));
}

static void free_workers(struct searcher *searcher)
{
    for (size_t i = 0; searcher->workers != NULL && i < searcher->worker_count; i++) {
        struct worker *worker = &searcher->workers[i];
        selector_free(worker->selector);
        free(worker->tally);
        scratch_free(&worker->scratch);
        chunk_job_free(&worker->job, searcher);
        free(worker->small_file);
        form_probe_free(&worker->probe);
        free_shared(worker, searcher);
    }
    free(searcher->workers);
}

bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes, uint64_t ahead,
                            bool is_costly)
{
    /* In bytes that the quickest search gets through meanwhile: opening a file, and starting and
     * ending a few threads on a machine that may be busy. */
    enum { FILE_COST = 64 * 1024, THREAD_COST = 8 << 20, COSTLY_FACTOR = 4 };
    const struct totals *totals = &searcher->totals;
    is_costly |= searcher->plan->info.is_costly || searcher->settings->input->decompress ||
                 searcher->settings->input->encoding_count > 0;
    const uint64_t enough = is_costly ? THREAD_COST / COSTLY_FACTOR : THREAD_COST;
    return searcher->settings->forces_threads || ahead >= enough ||
           totals->bytes + totals->inputs * FILE_COST + bytes >= enough;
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
        searcher.scheduler = scheduler_new(searcher.worker_count, init_worker, &searcher);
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
    free_workers(&searcher);
    free(tally);
    return threads;
}
