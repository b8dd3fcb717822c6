#include "search/scheduler.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/bits.h"
#include "base/platform.h"

enum {
    LEVELS = 2,
    STACK_SIZE = 512 * 1024,
    /* Most waits are shorter than going to sleep and being woken, so a worker first yields. */
    YIELDS = 100,
};

#define NO_JOB SIZE_MAX

/* How far one job has come. */
struct slot {
    bool in_use;
    bool running;
    size_t step; /* the next to run; after the last comes the commit */
    size_t next; /* the job that was claimed after this one */
};

/* A running pipeline. */
struct pipeline_state {
    const struct pipeline *pipeline;
    struct slot *slots;
    size_t owner;  /* the worker that runs it */
    size_t oldest; /* the ends of the list of uncommitted jobs */
    size_t newest;
    size_t waiting; /* how many of them have not begun */
    bool claiming;
    bool postponed; /* no claim until the next commit */
    bool ended;     /* no more claims */
    bool stopped;   /* no more steps or commits */
};

/* A worker other than the first. Its number is its index in the scheduler. */
struct thread {
    struct scheduler *scheduler;
    pthread_t thread;
};

/* The threads, and the pipelines that they are running. */
struct scheduler {
    pthread_mutex_t lock; /* guards all but `changes` */
    pthread_cond_t changed;
    atomic_uint changes;
    struct pipeline_state levels[LEVELS];
    size_t depth; /* how many levels are running */
    bool closing;
    bool (*init_worker)(void *context, size_t worker);
    void *context;
    size_t max_workers;
    size_t started;
    size_t idle;
    struct slot *slots;
    struct thread workers[];
};

struct scheduler *scheduler_new(size_t workers, bool (*init_worker)(void *context, size_t worker),
                                void *context)
{
    struct scheduler *s = calloc(1, sizeof *s + workers * sizeof *s->workers);
    struct slot *slots = calloc(workers * JOBS_PER_WORKER * LEVELS, sizeof *slots);
    if (s == NULL || slots == NULL || !init_worker(context, 0)) {
        free(s);
        free(slots);
        return NULL;
    }
    *s = (struct scheduler){.lock = PTHREAD_MUTEX_INITIALIZER,
                            .changed = PTHREAD_COND_INITIALIZER,
                            .init_worker = init_worker,
                            .context = context,
                            .max_workers = workers,
                            .started = 1,
                            .slots = slots};
    for (size_t level = 0; level < LEVELS; level++) {
        s->levels[level].slots = slots + level * workers * JOBS_PER_WORKER;
    }
    return s;
}

static void notify_change(struct scheduler *s)
{
    s->changes++;
    pthread_cond_broadcast(&s->changed);
}

static void wait_for_change(struct scheduler *s)
{
    const unsigned seen = s->changes;
    s->idle++;
    pthread_mutex_unlock(&s->lock);
    for (int i = 0; i < YIELDS && s->changes == seen; i++) {
        sched_yield();
    }
    pthread_mutex_lock(&s->lock);
    while (s->changes == seen) {
        pthread_cond_wait(&s->changed, &s->lock);
    }
    s->idle--;
}

static void *thread_main(void *argument);

static void start_worker(struct scheduler *s)
{
    struct thread *worker = &s->workers[s->started];
    worker->scheduler = s;
    pthread_attr_t attributes;
    bool started = false;
    if (s->init_worker(s->context, s->started) && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        started = pthread_create(&worker->thread, &attributes, thread_main, worker) == 0;
        pthread_attr_destroy(&attributes);
    }
    if (started) {
        processor_send_away(worker->thread);
        s->started++;
    } else {
        s->max_workers = s->started;
    }
}

/* The oldest job whose next step can run. Always taking that one is what lets a step wait for its
 * turn: no earlier job is ever left without a thread. */
static size_t runnable_job(const struct pipeline_state *state)
{
    const struct pipeline *pipeline = state->pipeline;
    size_t min_step = SIZE_MAX; /* of the earlier jobs */
    for (size_t job = state->oldest; job != NO_JOB; job = state->slots[job].next) {
        const struct slot *slot = &state->slots[job];
        const bool is_ordered =
            slot->step == pipeline->step_count || pipeline->is_ordered[slot->step];
        if (!slot->running && (!is_ordered || slot->step < min_step)) {
            return job;
        }
        min_step = min_size(slot->step, min_step);
    }
    return NO_JOB;
}

static void run_step(struct scheduler *s, struct pipeline_state *state, size_t job, size_t worker)
{
    const struct pipeline *pipeline = state->pipeline;
    struct slot *slot = &state->slots[job];
    const size_t step = slot->step;
    bool goes_on = !state->stopped;
    if (step == 0) {
        state->waiting--;
    }
    if (goes_on) {
        slot->running = true;
        pthread_mutex_unlock(&s->lock);
        if (step < pipeline->step_count) {
            pipeline->run(pipeline->context, step, job, worker);
        } else {
            goes_on = pipeline->commit(pipeline->context, job);
        }
        pthread_mutex_lock(&s->lock);
        slot->running = false;
    }
    if (slot->step++ == pipeline->step_count) {
        assert(job == state->oldest);
        slot->in_use = false;
        state->oldest = slot->next;
        state->postponed = false;
        state->stopped |= !goes_on;
        state->ended |= !goes_on;
    }
    notify_change(s);
}

/* The first of the worker's own jobs that is free, whose memory is likeliest to be in its cache. */
static size_t free_job(const struct pipeline_state *state, size_t worker)
{
    const size_t first = worker * JOBS_PER_WORKER;
    for (size_t job = first; job < first + state->pipeline->jobs_per_worker; job++) {
        if (!state->slots[job].in_use) {
            return job;
        }
    }
    return NO_JOB;
}

static void append_job(struct pipeline_state *state, size_t job)
{
    state->slots[job] = (struct slot){.in_use = true, .next = NO_JOB};
    if (state->oldest == NO_JOB) {
        state->oldest = job;
    } else {
        state->slots[state->newest].next = job;
    }
    state->newest = job;
    state->waiting++;
}

static bool try_claim(struct scheduler *s, struct pipeline_state *state, size_t worker)
{
    const struct pipeline *pipeline = state->pipeline;
    const size_t job = free_job(state, worker);
    const size_t reserve = s->started > 1 ? pipeline->reserve : 0;
    const bool is_left_to_owner =
        pipeline->owner_claims && worker != state->owner && free_job(state, state->owner) != NO_JOB;
    if (state->claiming || state->postponed || state->ended || job == NO_JOB ||
        state->waiting > reserve || is_left_to_owner) {
        return false;
    }
    const bool may_wait = state->oldest == NO_JOB;
    state->claiming = true;
    pthread_mutex_unlock(&s->lock);
    const enum claim result = pipeline->claim(pipeline->context, job, worker, may_wait);
    pthread_mutex_lock(&s->lock);
    state->claiming = false;
    state->ended |= result == CLAIM_END;
    state->postponed = result == CLAIM_LATER && state->oldest != NO_JOB;
    if (result == CLAIM_JOB) {
        append_job(state, job);
        if (s->idle == 0 && s->started < s->max_workers && s->started < pipeline->workers &&
            (s->started > 1 || pipeline->is_large == NULL ||
             pipeline->is_large(pipeline->context))) {
            start_worker(s);
        }
    }
    notify_change(s);
    return true;
}

static bool try_step(struct scheduler *s, struct pipeline_state *state, size_t worker)
{
    const size_t job = runnable_job(state);
    if (job != NO_JOB) {
        run_step(s, state, job, worker);
    }
    return job != NO_JOB;
}

/* Commits come before claims, and refilling the reserve comes before beginning a job. */
static bool try_outer(struct scheduler *s, size_t worker)
{
    struct pipeline_state *state = &s->levels[OUTER];
    const size_t job = runnable_job(state);
    const bool has_begun = job != NO_JOB && state->slots[job].step > 0;
    return (!has_begun && try_claim(s, state, worker)) || try_step(s, state, worker);
}

/* Makes one claim or runs one step, or waits until that may be possible. Inner jobs that exist come
 * first, since the output waits for them. But an outer job is preferred to a new inner one, as it
 * shares nothing with other threads. The lock stays held after a claim, so the thread that has read
 * a job into its cache is the one to begin it. */
static void work_or_wait(struct scheduler *s, size_t worker, bool takes_outer, bool owns_inner)
{
    struct pipeline_state *inner = &s->levels[INNER];
    const bool takes_inner = s->depth > INNER && (owns_inner || worker < inner->pipeline->workers);
    const bool claims_first = owns_inner && inner->pipeline->owner_claims;
    if (claims_first && try_claim(s, inner, worker)) {
        return;
    }
    if (takes_inner && try_step(s, inner, worker)) {
        return;
    }
    if (takes_outer && s->depth > OUTER && try_outer(s, worker)) {
        return;
    }
    if (takes_inner && try_claim(s, inner, worker)) {
        return;
    }
    wait_for_change(s);
}

static void *thread_main(void *argument)
{
    struct thread *worker = argument;
    struct scheduler *s = worker->scheduler;
    pthread_mutex_lock(&s->lock);
    processor_release();
    while (!s->closing) {
        work_or_wait(s, (size_t)(worker - s->workers), true, false);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

void scheduler_run(struct scheduler *s, const struct pipeline *pipeline, size_t worker)
{
    pthread_mutex_lock(&s->lock);
    assert(s->depth < LEVELS && pipeline->jobs_per_worker <= JOBS_PER_WORKER);
    const size_t level = s->depth++;
    struct pipeline_state *state = &s->levels[level];
    *state = (struct pipeline_state){
        .pipeline = pipeline, .slots = state->slots, .owner = worker, .oldest = NO_JOB};
    notify_change(s);
    while (!state->ended || state->claiming || state->oldest != NO_JOB) {
        work_or_wait(s, worker, level == OUTER, level == INNER);
    }
    s->depth--;
    pthread_mutex_unlock(&s->lock);
}

bool scheduler_has_turn(struct scheduler *s, enum level level, size_t job)
{
    const struct pipeline_state *state = &s->levels[level];
    pthread_mutex_lock(&s->lock);
    const bool has_turn = state->oldest == job && !state->stopped;
    pthread_mutex_unlock(&s->lock);
    return has_turn;
}

bool scheduler_await_turn(struct scheduler *s, enum level level, size_t job, size_t worker)
{
    const struct pipeline_state *state = &s->levels[level];
    pthread_mutex_lock(&s->lock);
    assert(state->slots[job].running);
    while (state->oldest != job && !state->stopped) {
        if (level == OUTER) {
            work_or_wait(s, worker, false, false);
        } else {
            wait_for_change(s);
        }
    }
    const bool has_turn = !state->stopped;
    pthread_mutex_unlock(&s->lock);
    return has_turn;
}

size_t scheduler_workers(const struct scheduler *s)
{
    return s->started;
}

void scheduler_free(struct scheduler *s)
{
    if (s == NULL) {
        return;
    }
    pthread_mutex_lock(&s->lock);
    s->closing = true;
    notify_change(s);
    pthread_mutex_unlock(&s->lock);
    for (size_t i = 1; i < s->started; i++) {
        pthread_join(s->workers[i].thread, NULL);
    }
    pthread_cond_destroy(&s->changed);
    pthread_mutex_destroy(&s->lock);
    free(s->slots);
    free(s);
}
