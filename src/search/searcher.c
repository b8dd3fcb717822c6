#include "search/searcher.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "base/platform.h"
#include "search/search.h"
#include "select/kinds.h"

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
static size_t affordable_workers(const struct search_request *request)
{
    size_t wanted =
        request->plan->chunking.size > MAX_SHARED_CHUNK_SIZE ? 1 : request->settings->threads;
    struct rlimit limit;
    if (wanted > 1 && getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        const rlim_t spare =
            limit.rlim_cur > BASE_DESCRIPTORS ? limit.rlim_cur - BASE_DESCRIPTORS : 0;
        const rlim_t each =
            JOBS_PER_WORKER + 1 + (request->input->decompress ? DECOMPRESSOR_DESCRIPTORS : 0);
        wanted = spare / each < (rlim_t)wanted ? (size_t)(spare / each) : wanted;
    }
    return max_size(wanted, 1);
}

static bool chunk_job_init(struct chunk_job *task, const struct searcher *searcher, size_t events,
                           size_t copies)
{
    const bool has_events = searcher->plan->selection.detail == DETAIL_EACH;
    task->scanned = scan_result_new(searcher->kind);
    return events_init(&task->events, searcher->plan, searcher->request->sink,
                       has_events ? events : 1, has_events ? copies : 0) &&
           task->scanned != NULL;
}

static void chunk_job_free(struct chunk_job *task, const struct searcher *searcher)
{
    buffer_free(&task->loaded.storage);
    scan_result_free(searcher->kind, task->scanned);
    events_free(&task->events);
}

static void free_shared(struct worker *worker, const struct searcher *searcher)
{
    for (size_t i = 0; worker->shared_jobs != NULL && i < CHUNKS_PER_WORKER; i++) {
        chunk_job_free(&worker->shared_jobs[i].task, searcher);
        spool_free(&worker->shared_jobs[i].output.spool);
        buffer_free(&worker->shared_jobs[i].block.raw);
        buffer_free(&worker->shared_jobs[i].block.text);
    }
    free(worker->shared_jobs);
    worker->shared_jobs = NULL;
    scratch_free(&worker->shared_scratch);
}

bool searcher_prepare_to_share(struct searcher *searcher, size_t number)
{
    struct worker *worker = &searcher->workers[number];
    if (worker->shared_jobs != NULL) {
        return true;
    }
    worker->shared_jobs = calloc(CHUNKS_PER_WORKER, sizeof *worker->shared_jobs);
    bool ready =
        worker->shared_jobs != NULL && scratch_init(&worker->shared_scratch, searcher->plan);
    for (size_t i = 0; ready && i < CHUNKS_PER_WORKER; i++) {
        struct shared_job *shared = &worker->shared_jobs[i];
        ordered_output_init(&shared->output, searcher->request->console, INNER,
                            number * JOBS_PER_WORKER + i);
        shared->task.output = &shared->output;
        ready = chunk_job_init(&shared->task, searcher, USUAL_MOST_HITS, SHARED_COPIES);
    }
    if (!ready) {
        free_shared(worker, searcher);
    }
    return ready;
}

static bool is_within_quota(struct searcher *searcher, size_t number)
{
    if (number == 1) {
        searcher->quota = searcher->request->settings->obeys_quota ? processor_quota() : SIZE_MAX;
    }
    return number == 0 || number < searcher->quota;
}

/* The first worker gets its tools for sharing before the first thread starts, and not sooner. */
static bool init_worker(void *context, size_t number)
{
    struct searcher *searcher = context;
    struct worker *worker = &searcher->workers[number];
    const struct plan *plan = searcher->plan;
    return is_within_quota(searcher, number) &&
           (plan->selection.detail != DETAIL_TALLY ||
            (worker->tally = calloc(plan->info.term_count + 1, sizeof *worker->tally)) != NULL) &&
           (worker->selector = selector_new(searcher->kind, plan, worker->tally)) != NULL &&
           (worker->small_file = aligned_alloc(PAGE_ALIGNMENT, SMALL_FILE_SIZE)) != NULL &&
           scratch_init(&worker->scratch, searcher->plan) &&
           chunk_job_init(&worker->task, searcher, OWN_EVENTS, 0) &&
           (number == 0 || (searcher_prepare_to_share(searcher, 0) &&
                            searcher_prepare_to_share(searcher, number)));
}

bool searcher_init(struct searcher *searcher, const struct search_request *request)
{
    *searcher = (struct searcher){.request = request,
                                  .plan = request->plan,
                                  .kind = selector_kind_for(&request->plan->selection),
                                  .worker_count = affordable_workers(request)};
    hint_context_init(&searcher->hints, &request->settings->hints, request->plan);
    searcher->workers = calloc(searcher->worker_count, sizeof *searcher->workers);
    if (searcher->workers != NULL) {
        searcher->scheduler = scheduler_new(searcher->worker_count, init_worker, searcher);
    }
    return searcher->scheduler != NULL;
}

void searcher_free(struct searcher *searcher)
{
    scheduler_free(searcher->scheduler);
    for (size_t i = 0; searcher->workers != NULL && i < searcher->worker_count; i++) {
        struct worker *worker = &searcher->workers[i];
        selector_free(worker->selector);
        free(worker->tally);
        scratch_free(&worker->scratch);
        chunk_job_free(&worker->task, searcher);
        free(worker->small_file);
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
    const struct search_request *request = searcher->request;
    const struct totals *totals = &searcher->totals;
    is_costly |= searcher->plan->info.is_costly || request->input->decompress ||
                 request->input->encoding_count > 0;
    const uint64_t enough = is_costly ? THREAD_COST / COSTLY_FACTOR : THREAD_COST;
    return request->settings->forces_threads || ahead >= enough ||
           totals->bytes + totals->inputs * FILE_COST + bytes >= enough;
}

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
    mapping_install_handler();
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
