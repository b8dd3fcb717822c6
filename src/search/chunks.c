/* The search of one input, chunk by chunk: scan, join, render, commit. Its worker runs these
 * steps by itself. Once the input has its turn and is large, they become the inner pipeline, and
 * all the workers share them. */
#include "search/chunks.h"

#include <errno.h>

enum {
    /* One pattern is found faster than memory delivers text to more threads than this. */
    MEMORY_BOUND_WORKERS = 8,
    /* Chunks shrink no further where results are dense, since each has a fixed cost. */
    MIN_CHUNK_SIZE = 8 * 1024,
};

/* The steps of the inner pipeline. The first two run only where the text is made in blocks. */
enum step { STEP_CONVERT, STEP_ADD_BLOCK, STEP_SCAN, STEP_JOIN, STEP_RENDER, STEP_COUNT };

/* The search of one input. */
struct input_search {
    const struct searcher *searcher;
    struct worker *owner; /* whose batch has the input */
    const struct input *input;
    struct source *source;     /* NULL if the input is one chunk */
    struct selector *selector; /* the owner's */
    atomic_size_t chunk_size;
    enum step first_step;        /* of the inner pipeline */
    struct reader *block_reader; /* if that is STEP_CONVERT */

    /* Only commits touch these. */
    struct input_result *result;
    const char *error;
    bool is_over;
};

static size_t safe_end(void *finder, const struct chunk *chunk)
{
    return finder_settled(finder, chunk);
}

static enum chunk_status next_chunk(struct input_search *search, struct chunk_job *job,
                                    struct scratch *scratch, bool may_wait)
{
    const struct chunk_request request = {.size = search->chunk_size,
                                          .may_wait = may_wait,
                                          .safe_end = safe_end,
                                          .context = scratch->finder};
    return source_next(search->source, &job->buffer, &request);
}

static bool has_text(const struct chunk_buffer *buffer)
{
    return buffer->error == 0 && buffer->chunk.begin < buffer->chunk.end;
}

static void scan(const struct input_search *search, struct chunk_job *job, struct scratch *scratch)
{
    source_load(search->source, &job->buffer);
    if (has_text(&job->buffer)) {
        search->selector->kind->scan(search->selector, scratch, &job->buffer.chunk, job->scanned);
    }
}

/* Returns NULL if the scan saw the file's own bytes, or else the reason. What is printed from the
 * text is checked again by ordered_output_verify. */
static const char *check_scanned(const struct input_search *search, const struct chunk_job *job)
{
    const struct chunk_buffer *buffer = &job->buffer;
    if (buffer->error != 0) {
        return strerror(buffer->error);
    }
    if (buffer->is_short) {
        return source_check_end(search->source);
    }
    return buffer->mapped && job->scanned->needs_join ? source_verify(search->source) : NULL;
}

static void start_events(const struct input_search *search, struct chunk_job *job,
                         struct scratch *scratch)
{
    const struct input *input = search->input;
    job->printer = printer_make(search->searcher->settings->format, &job->output->spool,
                                input->name, input->named, input->size);
    job->events.printer = &job->printer;
    job->events.scratch = scratch;
    job->events.count = 0;
    job->events.overflowed = job->events.failed = false;
    job->events.counts = (struct output_counts){0};
    job->output_start = writer_position(job->printer.out);
    job->needed = 0;
}

static void join(const struct input_search *search, struct chunk_job *job, struct scratch *scratch)
{
    struct input_state *state = &search->selector->state;
    const struct hint_context *hints = &search->searcher->hints;
    const struct chunk *chunk = &job->buffer.chunk;
    start_events(search, job, scratch);
    const char *error = state->done ? NULL : check_scanned(search, job);
    if (error != NULL) {
        selector_fail(search->selector, error);
    } else if (has_text(&job->buffer) && !state->done) {
        if (job->buffer.hole > 0) {
            search->selector->events = &job->events;
            search->selector->kind->skip_nuls(search->selector, job->buffer.hole);
        }
        job->needed =
            job->buffer.hole + selector_join(search->selector, chunk, job->scanned, &job->events);
        if (hints->settings->examines_all) {
            text_traits_add(&search->owner->traits, hints, &search->owner->probe,
                            (kmp_bytes){chunk->text + chunk->begin, chunk->end - chunk->begin});
        }
    }
    if (job->buffer.before_pause) {
        selector_pause(search->selector, &job->events);
    }
    job->is_last = state->done;
}

static void render(struct chunk_job *job, struct scratch *scratch)
{
    job->events.scratch = scratch;
    events_render(&job->events);
    job->events.counts.printed = writer_position(job->printer.out) - job->output_start;
    ordered_output_verify(job->output);
}

/* Adds a rendered chunk to the totals, and decides whether the search of the input goes on. */
static void record_chunk(struct input_search *search, const struct chunk_job *job)
{
    struct totals *totals = &search->result->totals;
    totals->bytes += job->needed;
    totals->mapped_bytes += job->buffer.mapped ? job->needed : 0;
    output_counts_add(&totals->counts, job->events.counts);
    search->result->was_cut = job->output->error != NULL;
    search->error = job->events.failed ? strerror(ENOMEM) : job->output->error;
    search->is_over = job->is_last || search->error != NULL || search->searcher->is_over;
}

/* How many bytes of the owner's batch have been searched. */
static uint64_t batch_bytes(const struct input_search *search)
{
    return search->owner->totals->bytes + search->result->totals.bytes;
}

/* For a chunk whose results have gone to the console. */
static void show_progress(const struct input_search *search, const struct chunk_job *job)
{
    const struct searcher *searcher = search->searcher;
    if (job->buffer.before_pause) {
        console_flush(searcher->console);
    }
    console_advance(searcher->console, searcher->totals.bytes + batch_bytes(search),
                    search->source->live);
}

/* The steps as the inner pipeline runs them. */

static struct shared_job *shared_job(const struct input_search *search, size_t slot)
{
    return &search->searcher->workers[slot / JOBS_PER_WORKER].shared_jobs[slot % JOBS_PER_WORKER];
}

static enum claim claim_chunk(void *context, size_t slot, size_t worker, bool may_wait)
{
    struct input_search *search = context;
    struct shared_job *shared = shared_job(search, slot);
    ordered_output_reset(&shared->output, search->source);
    if (search->first_step == STEP_CONVERT) {
        struct reader *reader = search->block_reader;
        const size_t limit = search->searcher->plan->chunking.size;
        const bool has_block =
            reader->blocks->read(reader, &shared->block, search->chunk_size, limit);
        return has_block ? CLAIM_JOB : CLAIM_END;
    }
    struct scratch *scratch = &search->searcher->workers[worker].shared_scratch;
    const enum chunk_status status = next_chunk(search, &shared->job, scratch, may_wait);
    if (status == CHUNK_READY) {
        return CLAIM_JOB;
    }
    return status == CHUNK_END ? CLAIM_END : CLAIM_LATER;
}

static void run_step(void *context, size_t step, size_t slot, size_t worker)
{
    const struct input_search *search = context;
    struct shared_job *shared = shared_job(search, slot);
    struct scratch *scratch = &search->searcher->workers[worker].shared_scratch;
    shared->output.worker = worker;
    switch (search->first_step + step) {
    case STEP_CONVERT:
        shared->block.text.length = 0;
        shared->block.error[0] = '\0';
        search->block_reader->blocks->convert(search->block_reader, &shared->block);
        break;
    case STEP_ADD_BLOCK:
        stream_chunker_add_block(&search->source->stream, &shared->block, &shared->job.buffer,
                                 search->searcher->plan->chunking.size);
        break;
    case STEP_SCAN:
        scan(search, &shared->job, scratch);
        break;
    case STEP_JOIN:
        join(search, &shared->job, scratch);
        break;
    default:
        render(&shared->job, scratch);
    }
}

/* A chunk with more results than a job holds makes the other threads wait. So chunks shrink where
 * results are dense, and grow again where they are sparse. */
static void adapt_chunk_size(struct input_search *search, const struct chunk_job *job)
{
    const struct plan *plan = search->searcher->plan;
    const struct events *events = &job->events;
    const size_t size = search->chunk_size;
    const size_t owned = job->buffer.chunk.end - job->buffer.chunk.begin;
    /* A shared job takes its turn before its commit only if its spool has filled up. */
    if (events->overflowed || job->output->has_turn) {
        const bool can_shrink =
            size / 2 >= max_size(MIN_CHUNK_SIZE, 2 * plan->max_span) && owned <= size;
        search->chunk_size = can_shrink ? size / 2 : size;
    } else if (job->scanned->hit_count < events->capacity / 4 &&
               events->counts.printed < job->output->spool.limit / 4) {
        search->chunk_size = min_size(2 * size, plan->chunking.size);
    }
}

static bool commit_chunk(void *context, size_t slot)
{
    struct input_search *search = context;
    struct chunk_job *job = &shared_job(search, slot)->job;
    adapt_chunk_size(search, job);
    record_chunk(search, job);
    spool_drain(&job->output->spool);
    show_progress(search, job);
    source_release(search->source, &job->buffer);
    return !search->is_over;
}

/* How many threads are worth having on the rest of an input that has its turn. */
static size_t useful_workers(const struct input_search *search, bool in_blocks)
{
    const struct searcher *searcher = search->searcher;
    const struct plan *plan = searcher->plan;
    const uint64_t certain = plan->limit == UNLIMITED ? source_size(search->source) : 0;
    const struct totals *totals = &search->result->totals;
    const bool prints_much = totals->counts.printed > totals->bytes / 8;
    const bool is_costly = in_blocks || plan->is_costly || prints_much;
    if (!source_can_read_ahead(search->source) ||
        !searcher_wants_threads(searcher, batch_bytes(search), certain, is_costly)) {
        return 1;
    }
    if (is_costly || searcher->settings->forces_threads) {
        return searcher->worker_count;
    }
    /* A pipe or a decompressor is slower than the search, and does best in one thread's cache. */
    return source_size(search->source) == 0
               ? 1
               : min_size(searcher->worker_count, MEMORY_BOUND_WORKERS);
}

/* Runs the inner pipeline on the rest of the input, if that is worth it. When this returns, the
 * owner searches by itself any text that is left. */
static void try_sharing(struct input_search *search)
{
    static const bool IS_ORDERED[STEP_COUNT] = {[STEP_ADD_BLOCK] = true, [STEP_JOIN] = true};
    const enum block_support support = source_block_support(search->source, &search->block_reader);
    search->first_step = support == BLOCKS_NOW ? STEP_CONVERT : STEP_SCAN;
    /* The text comes from a reader, such as a decompressor, that only one thread can run at a
     * time. */
    const bool is_serial =
        support != BLOCKS_NOW && source_size(search->source) == 0 && !search->source->live;
    const struct pipeline pipeline = {
        .context = search,
        .workers = useful_workers(search, support == BLOCKS_NOW),
        .jobs_per_worker = CHUNKS_PER_WORKER,
        .reserve = is_serial ? CHUNKS_PER_WORKER : 0,
        .owner_claims = is_serial,
        .claim = claim_chunk,
        .run = run_step,
        .is_ordered = IS_ORDERED + search->first_step,
        .step_count = STEP_COUNT - search->first_step,
        .commit = commit_chunk,
    };
    if (support != BLOCKS_LATER && pipeline.workers > 1 && worker_prepare_to_share(search->owner)) {
        scheduler_run(search->searcher->scheduler, &pipeline, search->owner->number);
    }
}

/* The steps as one worker runs them. */

static struct input_search begin_input(struct worker *worker, const struct input *input,
                                       struct source *source, struct input_result *result)
{
    return (struct input_search){.searcher = worker->searcher,
                                 .owner = worker,
                                 .input = input,
                                 .source = source,
                                 .selector = worker->selector,
                                 .chunk_size = worker->searcher->plan->chunking.size,
                                 .result = result};
}

static void search_chunks(struct input_search *search)
{
    struct worker *worker = search->owner;
    struct chunk_job *job = &worker->job;
    while (!search->is_over && next_chunk(search, job, &worker->scratch, true) == CHUNK_READY) {
        scan(search, job, &worker->scratch);
        join(search, job, &worker->scratch);
        render(job, &worker->scratch);
        record_chunk(search, job);
        source_release(search->source, &job->buffer);
        /* Results must be shown before live input is waited for, so then the job awaits its turn.
         */
        const bool has_turn = job->buffer.before_pause ? ordered_output_drain(job->output)
                                                       : ordered_output_try_drain(job->output);
        if (has_turn) {
            show_progress(search, job);
            if (!search->is_over) {
                try_sharing(search);
            }
        }
    }
}

/* Handles a last line that has no line end, and fills in the result. */
static const char *end_input(struct input_search *search)
{
    struct worker *worker = search->owner;
    struct input_result *result = search->result;
    const struct input_state *state = &search->selector->state;
    if (!search->is_over) {
        start_events(search, &worker->job, &worker->scratch);
        selector_end(search->selector, &worker->job.events);
        render(&worker->job, &worker->scratch);
        record_chunk(search, &worker->job);
    }
    result->totals.results = state->count;
    result->nul_offset = state->binary.nul_offset;
    result->met_binary = state->met_binary;
    result->exposes_secret = state->exposes_secret;
    result->is_malformed = state->is_malformed;
    result->record_hints = state->record_hints;
    return search->error != NULL ? search->error : state->error;
}

const char *search_source(struct worker *worker, const struct input *input, struct source *source,
                          struct input_result *result)
{
    struct input_search search = begin_input(worker, input, source, result);
    const uint64_t start = source_skip_to(source, plan_first_offset(search.searcher->plan));
    selector_begin(worker->selector, input->name, source, source->head, start);
    ordered_output_set_source(worker->output, source);
    search.is_over = worker->selector->state.done;
    search_chunks(&search);
    if (!search.is_over) {
        search.error = source_check_end(source);
        search.is_over = search.error != NULL;
    }
    const bool has_ended = !search.is_over;
    const char *error = end_input(&search);
    ordered_output_set_source(worker->output, NULL);
    /* Damage explains a broken last record, so it is reported in place of any other error. */
    if (has_ended && source->stream.damage != NULL) {
        result->is_malformed = false;
        return source->stream.damage;
    }
    return error;
}

const char *search_text(struct worker *worker, const struct input *input, kmp_bytes text,
                        struct input_result *result)
{
    const struct searcher *searcher = worker->searcher;
    struct chunk_job *job = &worker->job;
    if (text.length == 0 || searcher->plan->limit == 0) {
        return NULL;
    }
    job->buffer = (struct chunk_buffer){chunk_whole(text.data, text.length, 0),
                                        .storage = job->buffer.storage};
    job->buffer.chunk.is_whole_input = true;
    worker->selector->kind->scan(worker->selector, &worker->scratch, &job->buffer.chunk,
                                 job->scanned);
    if (!job->scanned->needs_join) { /* as in most files of a tree */
        result->totals.bytes = text.length;
        return NULL;
    }
    struct input_search search = begin_input(worker, input, NULL, result);
    selector_begin(worker->selector, input->name, NULL, text, 0);
    join(&search, job, &worker->scratch);
    render(job, &worker->scratch);
    record_chunk(&search, job);
    return end_input(&search);
}
