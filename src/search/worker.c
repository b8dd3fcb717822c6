#include "search/worker.h"

#include "base/memory.h"
#include "base/platform.h"

enum {
    /* Events that are rendered by the thread that lists them need little room. */
    OWN_EVENTS = 256,
    /* Bytes of text that a shared job can copy. With more, its join must render at once. */
    SHARED_COPIES = 64 * 1024,
    PAGE_ALIGNMENT = 4096,
};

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

static bool allocate_worker(struct worker *worker, const struct plan *plan)
{
    if (plan->selection.detail == DETAIL_TALLY) {
        worker->tally = calloc_array(plan->info.term_count, sizeof *worker->tally);
        if (worker->tally == NULL) {
            return false;
        }
    }
    worker->selector = selector_new(plan->selection.selector, plan, worker->tally);
    worker->small_file = aligned_alloc(PAGE_ALIGNMENT, SMALL_FILE_SIZE);
    return worker->selector != NULL && worker->small_file != NULL &&
           scratch_init(&worker->scratch, plan) &&
           chunk_job_init(&worker->job, worker->searcher, OWN_EVENTS, 0);
}

bool worker_init(void *context, size_t number)
{
    struct searcher *searcher = context;
    struct worker *worker = &searcher->workers[number];
    if (number == 1 && searcher->settings->obeys_quota) {
        searcher->quota = processor_quota();
    }
    worker->searcher = searcher;
    worker->number = number;
    if (number >= searcher->quota || !allocate_worker(worker, searcher->plan)) {
        return false;
    }
    /* The first worker gets its shared jobs before the first thread starts, and not sooner. */
    return number == 0 ||
           (worker_prepare_to_share(&searcher->workers[0]) && worker_prepare_to_share(worker));
}

void worker_free(struct worker *worker, const struct searcher *searcher)
{
    selector_free(worker->selector);
    free(worker->tally);
    scratch_free(&worker->scratch);
    chunk_job_free(&worker->job, searcher);
    free(worker->small_file);
    form_probe_free(&worker->probe);
    free_shared(worker, searcher);
}

bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes, uint64_t ahead,
                            bool is_costly)
{
    /* Costs are given as the bytes that the quickest search gets through in the same time.
     * FILE_COST is for opening a file, and THREAD_COST for starting and ending a few threads. On a
     * busy machine, threads for a few megabytes cost more than they saved. */
    enum { FILE_COST = 64 * 1024, THREAD_COST = 8 << 20, COSTLY_FACTOR = 4 };
    const struct totals *totals = &searcher->totals;
    is_costly |= searcher->plan->is_costly || searcher->settings->input->decompress ||
                 searcher->settings->input->encoding_count > 0;
    const uint64_t enough = is_costly ? THREAD_COST / COSTLY_FACTOR : THREAD_COST;
    return searcher->settings->forces_threads || ahead >= enough ||
           totals->bytes + totals->inputs * FILE_COST + bytes >= enough;
}
