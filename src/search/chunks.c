#include <errno.h>

#include "search/searcher.h"

enum {
    /* One pattern is found faster than memory delivers text to more threads than this. */
    MEMORY_BOUND_WORKERS = 8,
    MIN_CHUNK_SIZE = 8 * 1024,
};

struct input_search {
    const struct batch_search *batch;
    const struct input *input;
    struct source *source; /* NULL if the input is one chunk */
    struct selector *selector;
    atomic_size_t chunk_size;

    /* Only commits touch these. */
    struct totals *totals;
    const char *error;
    bool was_cut;
    bool is_over;
};

static size_t settled(void *finder, const struct chunk *chunk)
{
    return finder_settled(finder, chunk);
}

static enum chunk_status next_chunk(struct input_search *search, struct chunk_job *task,
                                    struct scratch *scratch, bool may_wait)
{
    const struct chunk_request request = {search->chunk_size, may_wait, {settled, scratch->finder}};
    return source_next(search->source, &task->loaded, request);
}

static bool has_text(const struct chunk_buffer *loaded)
{
    return loaded->error == 0 && loaded->chunk.begin < loaded->chunk.end;
}

static void scan(const struct input_search *search, struct chunk_job *task, struct scratch *scratch)
{
    const struct searcher *searcher = search->batch->searcher;
    source_load(search->source, &task->loaded);
    if (has_text(&task->loaded)) {
        searcher->kind->scan(search->selector, scratch, &task->loaded.chunk, task->scanned);
    }
}

/* NULL if the findings are about the file's own bytes, or else the reason. What is printed from the
 * text is checked again when it leaves the outlet. */
static const char *check_scanned(const struct input_search *search, const struct chunk_job *task)
{
    const struct chunk_buffer *loaded = &task->loaded;
    if (loaded->error != 0 || loaded->is_short) {
        return loaded->error != 0 ? strerror(loaded->error) : source_check_end(search->source);
    }
    return loaded->mapped && task->scanned->needs_join ? source_verify(search->source) : NULL;
}

static void start_events(const struct input_search *search, struct chunk_job *task,
                         struct scratch *scratch)
{
    task->printer =
        printer_make(search->batch->searcher->request->format, search->input, &task->output->spool);
    task->events.printer = &task->printer;
    task->events.scratch = scratch;
    task->events.count = 0;
    task->events.overflowed = task->events.failed = false;
    task->events.counts = (struct output_counts){.printed = -writer_position(task->printer.out)};
    task->needed = 0;
}

static void examine_text(const struct input_search *search, const struct chunk *chunk)
{
    const struct searcher *searcher = search->batch->searcher;
    if (searcher->hints.settings.examines_all) {
        text_traits_add(&searcher->workers[search->batch->worker].traits, &searcher->hints,
                        (kmp_bytes){chunk->text + chunk->begin, chunk->end - chunk->begin});
    }
}

static void join(const struct input_search *search, struct chunk_job *task, struct scratch *scratch)
{
    struct input_state *state = &search->selector->state;
    start_events(search, task, scratch);
    const char *error = state->done ? NULL : check_scanned(search, task);
    if (error != NULL) {
        input_state_fail(state, error);
    } else if (has_text(&task->loaded) && !state->done) {
        if (task->loaded.hole > 0) {
            search->selector->kind->skip_nuls(search->selector, task->loaded.hole);
        }
        task->needed = task->loaded.hole + selector_join(search->selector, &task->loaded.chunk,
                                                         task->scanned, &task->events);
        examine_text(search, &task->loaded.chunk);
    }
    if (task->loaded.before_pause) {
        selector_pause(search->selector, &task->events);
    }
    task->is_last = state->done;
}

static void render(struct chunk_job *task, struct scratch *scratch)
{
    task->events.scratch = scratch;
    events_render(&task->events);
    task->events.counts.printed += writer_position(task->printer.out);
    ordered_output_verify(task->output);
}

static void account(struct input_search *search, const struct chunk_job *task)
{
    search->totals->bytes += task->needed;
    search->totals->mapped_bytes += task->loaded.mapped ? task->needed : 0;
    output_counts_add(&search->totals->counts, task->events.counts);
    search->was_cut = task->output->error != NULL;
    search->error = task->events.failed ? strerror(ENOMEM) : task->output->error;
    search->is_over = task->is_last || search->error != NULL || search->batch->searcher->is_over;
}

/* For a chunk whose results have gone to the console. */
static void show_progress(const struct input_search *search, const struct chunk_job *task)
{
    const struct batch_search *batch = search->batch;
    struct console *console = batch->searcher->request->console;
    if (task->loaded.before_pause) {
        stdout_flush(&console->out);
    }
    console_advance(console,
                    batch->searcher->totals.bytes + batch->totals->bytes + search->totals->bytes,
                    search->source->live);
}

/* The steps as the inner pipeline runs them. */

static struct shared_job *shared_job(const struct input_search *search, size_t job)
{
    const struct worker *owner = &search->batch->searcher->workers[job / JOBS_PER_WORKER];
    return &owner->shared_jobs[job % JOBS_PER_WORKER];
}

static struct chunk_job *shared_task(const struct input_search *search, size_t job)
{
    return &shared_job(search, job)->task;
}

/* Hands a job to the worker that runs its next step, and returns that worker's tools. */
static struct scratch *hand_over(const struct input_search *search, size_t job, size_t worker)
{
    shared_task(search, job)->output->worker = worker;
    return &search->batch->searcher->workers[worker].shared_scratch;
}

static struct chunk_job *start_task(const struct input_search *search, size_t job)
{
    struct chunk_job *task = shared_task(search, job);
    ordered_output_reset(task->output, search->batch->searcher->scheduler);
    ordered_output_set_source(task->output, search->source);
    return task;
}

/* Where the source makes its text in blocks, two more steps lead up to the scan. */
static enum claim claim_block(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    (void)may_wait;
    struct input_search *search = context;
    start_task(search, job);
    const size_t most = search->batch->searcher->plan->chunking.size;
    return source_read_block(search->source, &shared_job(search, job)->block, search->chunk_size,
                             most)
               ? CLAIM_JOB
               : CLAIM_END;
}

static void convert_block(void *context, size_t job, size_t worker)
{
    (void)worker;
    const struct input_search *search = context;
    source_convert_block(search->source, &shared_job(search, job)->block);
}

static void add_block(void *context, size_t job, size_t worker)
{
    (void)worker;
    const struct input_search *search = context;
    struct shared_job *shared = shared_job(search, job);
    source_add_block(search->source, &shared->block, &shared->task.loaded,
                     search->batch->searcher->plan->chunking.size);
}

static enum claim claim_chunk(void *context, size_t job, size_t worker, bool may_wait)
{
    struct input_search *search = context;
    struct chunk_job *task = start_task(search, job);
    const enum chunk_status status =
        next_chunk(search, task, hand_over(search, job, worker), may_wait);
    return status == CHUNK_READY         ? CLAIM_JOB
           : status == CHUNK_WOULD_BLOCK ? CLAIM_LATER
                                         : CLAIM_END;
}

static void scan_chunk(void *context, size_t job, size_t worker)
{
    scan(context, shared_task(context, job), hand_over(context, job, worker));
}

static void join_chunk(void *context, size_t job, size_t worker)
{
    join(context, shared_task(context, job), hand_over(context, job, worker));
}

static void render_chunk(void *context, size_t job, size_t worker)
{
    render(shared_task(context, job), hand_over(context, job, worker));
}

/* A chunk with more results than a task holds makes the other threads wait. So chunks shrink where
 * results are dense, and grow again where they are sparse. */
static void adapt_chunk_size(struct input_search *search, const struct chunk_job *task)
{
    const struct plan *plan = search->batch->searcher->plan;
    const struct events *events = &task->events;
    const size_t size = search->chunk_size;
    const size_t owned = task->loaded.chunk.end - task->loaded.chunk.begin;
    if (events->overflowed || task->output->has_turn) {
        const bool can_shrink =
            size / 2 >= max_size(MIN_CHUNK_SIZE, 2 * plan->info.max_span) && owned <= size;
        search->chunk_size = can_shrink ? size / 2 : size;
    } else if (task->scanned->hit_count < events->capacity / 4 &&
               events->counts.printed < task->output->spool.limit / 4) {
        search->chunk_size = min_size(2 * size, plan->chunking.size);
    }
}

static bool commit_chunk(void *context, size_t job)
{
    struct input_search *search = context;
    struct chunk_job *task = shared_task(search, job);
    adapt_chunk_size(search, task);
    account(search, task);
    spool_drain(&task->output->spool);
    show_progress(search, task);
    source_release(search->source, &task->loaded);
    return !search->is_over;
}

/* How many threads are worth having on the rest of an input that has its turn. */
static size_t useful_workers(const struct input_search *search, bool in_blocks)
{
    const struct searcher *searcher = search->batch->searcher;
    const struct plan *plan = searcher->plan;
    const uint64_t certain = plan->limit == UNLIMITED ? source_size(search->source) : 0;
    const uint64_t done = search->batch->totals->bytes + search->totals->bytes;
    const bool prints_much = search->totals->counts.printed > search->totals->bytes / 8;
    const bool is_costly = in_blocks || plan->info.is_costly || prints_much;
    if (!source_can_read_ahead(search->source) ||
        !searcher_wants_threads(searcher, done, certain, is_costly)) {
        return 1;
    }
    if (is_costly || searcher->request->settings->forces_threads) {
        return searcher->worker_count;
    }
    /* A pipe or a decompressor is slower than the search, and does best in one thread's cache. */
    return source_size(search->source) == 0
               ? 1
               : min_size(searcher->worker_count, MEMORY_BOUND_WORKERS);
}

/* Shares as much of the input as is worth it. What is left, if anything, can go on as before. */
static void share(struct input_search *search)
{
    static const struct step STEPS[] = {{convert_block, false},
                                        {add_block, true},
                                        {scan_chunk, false},
                                        {join_chunk, true},
                                        {render_chunk, false}};
    enum { BLOCK_STEPS = 2 };
    const struct batch_search *batch = search->batch;
    const enum block_support support = source_block_support(search->source);
    const size_t skipped = support == BLOCKS_NOW ? 0 : BLOCK_STEPS;
    const bool is_serial =
        support != BLOCKS_NOW && source_size(search->source) == 0 && !search->source->live;
    const struct pipeline pipeline = {
        .context = search,
        .workers = useful_workers(search, support == BLOCKS_NOW),
        .jobs_per_worker = CHUNKS_PER_WORKER,
        .reserve = is_serial ? CHUNKS_PER_WORKER : 0,
        .owner_claims = is_serial,
        .claim = support == BLOCKS_NOW ? claim_block : claim_chunk,
        .steps = STEPS + skipped,
        .step_count = LENGTH_OF(STEPS) - skipped,
        .commit = commit_chunk,
    };
    if (support != BLOCKS_LATER && pipeline.workers > 1 &&
        searcher_prepare_to_share(batch->searcher, batch->worker)) {
        scheduler_run(batch->searcher->scheduler, &pipeline, batch->worker);
    }
}

/* The steps as one worker runs them. */

static struct worker *own_worker(const struct batch_search *batch)
{
    struct worker *worker = &batch->searcher->workers[batch->worker];
    worker->task.output = batch->output;
    return worker;
}

static void search_chunks(struct input_search *search, struct worker *worker)
{
    struct chunk_job *task = &worker->task;
    while (!search->is_over && next_chunk(search, task, &worker->scratch, true) == CHUNK_READY) {
        scan(search, task, &worker->scratch);
        join(search, task, &worker->scratch);
        render(task, &worker->scratch);
        account(search, task);
        source_release(search->source, &task->loaded);
        if (task->loaded.before_pause ? ordered_output_drain(task->output)
                                      : ordered_output_try_drain(task->output)) {
            show_progress(search, task);
            if (!search->is_over) {
                share(search);
            }
        }
    }
}

/* Deals with a last line that has no line end, and fills in the outcome. */
static const char *end_input(struct input_search *search, struct worker *worker,
                             struct input_result *result)
{
    const struct input_state *state = &search->selector->state;
    if (!search->is_over) {
        start_events(search, &worker->task, &worker->scratch);
        selector_end(search->selector, &worker->task.events);
        render(&worker->task, &worker->scratch);
        account(search, &worker->task);
    }
    result->totals.results = state->count;
    result->nul_offset = state->binary.nul_offset;
    result->was_cut = search->was_cut;
    result->met_binary = state->met_binary;
    result->is_malformed = state->is_malformed;
    result->shape = state->shape;
    return search->error != NULL ? search->error : state->error;
}

const char *search_source(const struct batch_search *batch, const struct input *input,
                          struct source *source, struct input_result *result)
{
    struct worker *worker = own_worker(batch);
    const struct plan *plan = batch->searcher->plan;
    struct input_search search = {
        batch, input, source, worker->selector, plan->chunking.size, .totals = &result->totals};
    struct input_state *state = &worker->selector->state;
    const uint64_t start = source_skip_to(source, plan_first_offset(plan));
    selector_begin(worker->selector, source, buffer_bytes(source_head(source)), start);
    ordered_output_set_source(batch->output, source);
    search.is_over = state->done;
    search_chunks(&search, worker);
    if (!search.is_over) {
        search.error = source_check_end(source);
        search.is_over = search.error != NULL;
    }
    const char *error = end_input(&search, worker, result);
    ordered_output_set_source(batch->output, NULL);
    return error;
}

const char *search_text(const struct batch_search *batch, const struct input *input, kmp_bytes text,
                        struct input_result *result)
{
    struct worker *worker = own_worker(batch);
    const struct searcher *searcher = batch->searcher;
    struct chunk_job *task = &worker->task;
    result->nul_offset = NOWHERE;
    if (text.length == 0 || searcher->plan->limit == 0) {
        return NULL;
    }
    task->loaded = (struct chunk_buffer){chunk_whole(text.data, text.length, 0),
                                         .storage = task->loaded.storage};
    task->loaded.chunk.is_whole_input = true;
    searcher->kind->scan(worker->selector, &worker->scratch, &task->loaded.chunk, task->scanned);
    if (!task->scanned->needs_join) { /* as in most files of a tree */
        result->totals.bytes = text.length;
        return NULL;
    }
    struct input_search search = {batch, input, NULL, worker->selector, .totals = &result->totals};
    selector_begin(worker->selector, NULL, text, 0);
    join(&search, task, &worker->scratch);
    render(task, &worker->scratch);
    account(&search, task);
    return end_input(&search, worker, result);
}
