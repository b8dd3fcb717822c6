#include "search/chunks.h"

#include <errno.h>

enum {
    /* One pattern is found faster than memory delivers text to more threads than this. */
    MOST_WORKERS_FOR_MEMORY = 8,
    SMALLEST_CHUNK = 8 * 1024,
};

struct course {
    const struct station *station;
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

static enum supply next_chunk(struct course *course, struct task *task, struct toolkit *toolkit,
                              bool may_wait)
{
    const struct demand demand = {course->chunk_size, may_wait, {settled, toolkit->finder}};
    return source_next(course->source, &task->parcel, demand);
}

static bool has_text(const struct parcel *parcel)
{
    return parcel->error == 0 && parcel->chunk.begin < parcel->chunk.end;
}

static void scan(const struct course *course, struct task *task, struct toolkit *toolkit)
{
    const struct searcher *searcher = course->station->searcher;
    source_load(course->source, &task->parcel);
    if (has_text(&task->parcel)) {
        searcher->kind->scan(course->selector, toolkit, &task->parcel.chunk, task->findings);
    }
}

/* NULL if the findings are about the file's own bytes, or else the reason. What is printed from the
 * text is checked again when it leaves the outlet. */
static const char *check_findings(const struct course *course, const struct task *task)
{
    const struct parcel *parcel = &task->parcel;
    if (parcel->error != 0 || parcel->is_short) {
        return parcel->error != 0 ? strerror(parcel->error) : source_check_end(course->source);
    }
    return parcel->mapped && task->findings->is_eventful ? source_vouch(course->source) : NULL;
}

static void start_events(const struct course *course, struct task *task, struct toolkit *toolkit)
{
    task->page =
        page_make(course->station->searcher->request->format, course->input, &task->outlet->spool);
    task->events.page = &task->page;
    task->events.toolkit = toolkit;
    task->events.count = 0;
    task->events.overflowed = task->events.failed = false;
    task->events.yield = (struct yield){.printed = -writer_position(task->page.out)};
    task->needed = 0;
}

static void examine_text(const struct course *course, const struct chunk *chunk)
{
    const struct searcher *searcher = course->station->searcher;
    if (searcher->hints.settings.examines_all) {
        text_traits_add(&searcher->workers[course->station->worker].traits, &searcher->hints,
                        (kmp_bytes){chunk->text + chunk->begin, chunk->end - chunk->begin});
    }
}

static void join(const struct course *course, struct task *task, struct toolkit *toolkit)
{
    struct visit *visit = &course->selector->visit;
    start_events(course, task, toolkit);
    const char *error = visit->done ? NULL : check_findings(course, task);
    if (error != NULL) {
        visit_fail(visit, error);
    } else if (has_text(&task->parcel) && !visit->done) {
        if (task->parcel.hole > 0) {
            course->selector->kind->skip_nuls(course->selector, task->parcel.hole);
        }
        task->needed = task->parcel.hole + selector_join(course->selector, &task->parcel.chunk,
                                                         task->findings, &task->events);
        examine_text(course, &task->parcel.chunk);
    }
    if (task->parcel.before_pause) {
        selector_pause(course->selector, &task->events);
    }
    task->is_last = visit->done;
}

static void render(struct task *task, struct toolkit *toolkit)
{
    task->events.toolkit = toolkit;
    events_render(&task->events);
    task->events.yield.printed += writer_position(task->page.out);
    outlet_vouch(task->outlet);
}

static void account(struct course *course, const struct task *task)
{
    course->totals->bytes += task->needed;
    course->totals->mapped_bytes += task->parcel.mapped ? task->needed : 0;
    yield_add(&course->totals->yield, task->events.yield);
    course->was_cut = task->outlet->error != NULL;
    course->error = task->events.failed ? strerror(ENOMEM) : task->outlet->error;
    course->is_over = task->is_last || course->error != NULL || course->station->searcher->is_over;
}

/* For a chunk whose results have gone to the console. */
static void show_progress(const struct course *course, const struct task *task)
{
    const struct station *station = course->station;
    struct console *console = station->searcher->request->console;
    if (task->parcel.before_pause) {
        stdout_flush(&console->out);
    }
    console_advance(
        console, station->searcher->totals.bytes + station->totals->bytes + course->totals->bytes,
        course->source->live);
}

/* The steps as the inner pipeline runs them. */

static struct shared_task *shared_job(const struct course *course, size_t job)
{
    const struct worker *owner = &course->station->searcher->workers[job / JOBS_PER_WORKER];
    return &owner->shared_tasks[job % JOBS_PER_WORKER];
}

static struct task *shared_task(const struct course *course, size_t job)
{
    return &shared_job(course, job)->task;
}

/* Hands a job to the worker that runs its next step, and returns that worker's tools. */
static struct toolkit *hand_over(const struct course *course, size_t job, size_t worker)
{
    shared_task(course, job)->outlet->worker = worker;
    return &course->station->searcher->workers[worker].shared_toolkit;
}

static struct task *start_task(const struct course *course, size_t job)
{
    struct task *task = shared_task(course, job);
    outlet_reset(task->outlet, course->station->searcher->scheduler);
    outlet_set_source(task->outlet, course->source);
    return task;
}

/* Where the source makes its text in blocks, two more steps lead up to the scan. */
static enum claim claim_block(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    (void)may_wait;
    struct course *course = context;
    start_task(course, job);
    const size_t most = course->station->searcher->plan->cut.size;
    return source_cut_block(course->source, &shared_job(course, job)->block, course->chunk_size,
                            most)
               ? CLAIM_JOB
               : CLAIM_END;
}

static void convert_block(void *context, size_t job, size_t worker)
{
    (void)worker;
    const struct course *course = context;
    source_convert_block(course->source, &shared_job(course, job)->block);
}

static void take_block(void *context, size_t job, size_t worker)
{
    (void)worker;
    const struct course *course = context;
    struct shared_task *shared = shared_job(course, job);
    source_take_block(course->source, &shared->block, &shared->task.parcel,
                      course->station->searcher->plan->cut.size);
}

static enum claim claim_chunk(void *context, size_t job, size_t worker, bool may_wait)
{
    struct course *course = context;
    struct task *task = start_task(course, job);
    const enum supply supply = next_chunk(course, task, hand_over(course, job, worker), may_wait);
    return supply == SUPPLY_CHUNK ? CLAIM_JOB : supply == SUPPLY_LATER ? CLAIM_LATER : CLAIM_END;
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
static void adapt_chunk_size(struct course *course, const struct task *task)
{
    const struct plan *plan = course->station->searcher->plan;
    const struct events *events = &task->events;
    const size_t size = course->chunk_size;
    const size_t owned = task->parcel.chunk.end - task->parcel.chunk.begin;
    if (events->overflowed || task->outlet->has_turn) {
        const bool can_shrink =
            size / 2 >= max_size(SMALLEST_CHUNK, 2 * plan->facts.reach) && owned <= size;
        course->chunk_size = can_shrink ? size / 2 : size;
    } else if (task->findings->hit_count < events->capacity / 4 &&
               events->yield.printed < task->outlet->spool.limit / 4) {
        course->chunk_size = min_size(2 * size, plan->cut.size);
    }
}

static bool commit_chunk(void *context, size_t job)
{
    struct course *course = context;
    struct task *task = shared_task(course, job);
    adapt_chunk_size(course, task);
    account(course, task);
    spool_drain(&task->outlet->spool);
    show_progress(course, task);
    source_release(course->source, &task->parcel);
    return !course->is_over;
}

/* How many threads are worth having on the rest of an input that has its turn. */
static size_t useful_workers(const struct course *course, bool in_blocks)
{
    const struct searcher *searcher = course->station->searcher;
    const struct plan *plan = searcher->plan;
    const uint64_t certain = plan->limit == UNLIMITED ? source_size(course->source) : 0;
    const uint64_t done = course->station->totals->bytes + course->totals->bytes;
    const bool prints_much = course->totals->yield.printed > course->totals->bytes / 8;
    const bool is_costly = in_blocks || plan->facts.is_costly || prints_much;
    if (!source_can_read_ahead(course->source) ||
        !searcher_wants_threads(searcher, done, certain, is_costly)) {
        return 1;
    }
    if (is_costly || searcher->request->settings->is_eager) {
        return searcher->worker_count;
    }
    /* A pipe or a decompressor is slower than the search, and does best in one thread's cache. */
    return source_size(course->source) == 0
               ? 1
               : min_size(searcher->worker_count, MOST_WORKERS_FOR_MEMORY);
}

/* Shares as much of the input as is worth it. What is left, if anything, can go on as before. */
static void share(struct course *course)
{
    static const struct step STEPS[] = {{convert_block, false},
                                        {take_block, true},
                                        {scan_chunk, false},
                                        {join_chunk, true},
                                        {render_chunk, false}};
    enum { BLOCK_STEPS = 2 };
    const struct station *station = course->station;
    const enum block_offer offer = source_offer_blocks(course->source);
    const size_t skipped = offer == BLOCKS_NOW ? 0 : BLOCK_STEPS;
    const bool is_serial =
        offer != BLOCKS_NOW && source_size(course->source) == 0 && !course->source->live;
    const struct pipeline pipeline = {
        .context = course,
        .workers = useful_workers(course, offer == BLOCKS_NOW),
        .jobs_per_worker = TASKS_PER_WORKER,
        .reserve = is_serial ? TASKS_PER_WORKER : 0,
        .claims_at_home = is_serial,
        .claim = offer == BLOCKS_NOW ? claim_block : claim_chunk,
        .steps = STEPS + skipped,
        .step_count = LENGTH_OF(STEPS) - skipped,
        .commit = commit_chunk,
    };
    if (offer != BLOCKS_LATER && pipeline.workers > 1 &&
        searcher_prepare_to_share(station->searcher, station->worker)) {
        scheduler_run(station->searcher->scheduler, &pipeline, station->worker);
    }
}

/* The steps as one worker runs them. */

static struct worker *own_worker(const struct station *station)
{
    struct worker *worker = &station->searcher->workers[station->worker];
    worker->task.outlet = station->outlet;
    return worker;
}

static void search_chunks(struct course *course, struct worker *worker)
{
    struct task *task = &worker->task;
    while (!course->is_over && next_chunk(course, task, &worker->toolkit, true) == SUPPLY_CHUNK) {
        scan(course, task, &worker->toolkit);
        join(course, task, &worker->toolkit);
        render(task, &worker->toolkit);
        account(course, task);
        source_release(course->source, &task->parcel);
        if (task->parcel.before_pause ? outlet_drain(task->outlet)
                                      : outlet_try_drain(task->outlet)) {
            show_progress(course, task);
            if (!course->is_over) {
                share(course);
            }
        }
    }
}

/* Deals with a last line that has no line end, and fills in the outcome. */
static const char *conclude(struct course *course, struct worker *worker, struct outcome *outcome)
{
    const struct visit *visit = &course->selector->visit;
    if (!course->is_over) {
        start_events(course, &worker->task, &worker->toolkit);
        selector_end(course->selector, &worker->task.events);
        render(&worker->task, &worker->toolkit);
        account(course, &worker->task);
    }
    outcome->totals.results = visit->count;
    outcome->nul_offset = visit->binary.nul_offset;
    outcome->was_cut = course->was_cut;
    outcome->met_binary = visit->met_binary;
    outcome->is_malformed = visit->is_malformed;
    outcome->shape = visit->shape;
    return course->error != NULL ? course->error : visit->error;
}

const char *search_source(const struct station *station, const struct input *input,
                          struct source *source, struct outcome *outcome)
{
    struct worker *worker = own_worker(station);
    const struct plan *plan = station->searcher->plan;
    struct course course = {station,          input,          source,
                            worker->selector, plan->cut.size, .totals = &outcome->totals};
    struct visit *visit = &worker->selector->visit;
    const uint64_t start = source_skip_to(source, plan_first_offset(plan));
    selector_begin(worker->selector, source, buffer_bytes(source_head(source)), start);
    outlet_set_source(station->outlet, source);
    course.is_over = visit->done;
    search_chunks(&course, worker);
    if (!course.is_over) {
        course.error = source_check_end(source);
        course.is_over = course.error != NULL;
    }
    const char *error = conclude(&course, worker, outcome);
    outlet_set_source(station->outlet, NULL);
    return error;
}

const char *search_text(const struct station *station, const struct input *input, kmp_bytes text,
                        struct outcome *outcome)
{
    struct worker *worker = own_worker(station);
    const struct searcher *searcher = station->searcher;
    struct task *task = &worker->task;
    outcome->nul_offset = NOWHERE;
    if (text.length == 0 || searcher->plan->limit == 0) {
        return NULL;
    }
    task->parcel =
        (struct parcel){chunk_whole(text.data, text.length, 0), .storage = task->parcel.storage};
    task->parcel.chunk.is_all = true;
    searcher->kind->scan(worker->selector, &worker->toolkit, &task->parcel.chunk, task->findings);
    if (!task->findings->is_eventful) { /* as in most files of a tree */
        outcome->totals.bytes = text.length;
        return NULL;
    }
    struct course course = {station, input, NULL, worker->selector, .totals = &outcome->totals};
    selector_begin(worker->selector, NULL, text, 0);
    join(&course, task, &worker->toolkit);
    render(task, &worker->toolkit);
    account(&course, task);
    return conclude(&course, worker, outcome);
}
