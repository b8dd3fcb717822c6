#include "search/scheduler.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/platform.h"

enum {
    LEVELS = 2,
    STACK_SIZE = 512 * 1024,
    /* Most waits are shorter than going to sleep and being woken, so a worker first yields. */
    YIELDS = 100,
};

#define NO_JOB SIZE_MAX

struct slot {
    bool in_use;
    bool running;
    size_t step; /* the next to run; after the last comes the commit */
    size_t next; /* the job that was claimed after this one */
};

/* A running pipeline. */
struct stage {
    const struct pipeline *pipeline;
    struct slot *slots;
    size_t home;   /* the worker that runs it */
    size_t oldest; /* the ends of the list of uncommitted jobs */
    size_t newest;
    size_t waiting; /* how many of them have not begun */
    bool claiming;
    bool postponed; /* no claim until the next commit */
    bool ended;     /* no more claims */
    bool stopped;   /* no more steps or commits */
};

struct worker {
    struct scheduler *scheduler;
    pthread_t thread;
};

struct scheduler {
    pthread_mutex_t lock; /* guards all but `changes` */
    pthread_cond_t changed;
    atomic_uint changes;
    struct stage stages[LEVELS];
    size_t depth;
    bool closing;
    bool (*equip)(void *context, size_t worker);
    void *context;
    size_t most_workers;
    size_t started;
    size_t idle;
    struct slot *slots;
    struct worker workers[];
};

struct scheduler *scheduler_new(size_t workers, bool (*equip)(void *context, size_t worker),
                                void *context)
{
    struct scheduler *s = calloc(1, sizeof *s + workers * sizeof *s->workers);
    struct slot *slots = calloc(workers * JOBS_PER_WORKER * LEVELS, sizeof *slots);
    if (s == NULL || slots == NULL || !equip(context, 0)) {
        free(s);
        free(slots);
        return NULL;
    }
    *s = (struct scheduler){.lock = PTHREAD_MUTEX_INITIALIZER,
                            .changed = PTHREAD_COND_INITIALIZER,
                            .equip = equip,
                            .context = context,
                            .most_workers = workers,
                            .started = 1,
                            .slots = slots};
    for (size_t level = 0; level < LEVELS; level++) {
        s->stages[level].slots = slots + level * workers * JOBS_PER_WORKER;
    }
    return s;
}

static void announce(struct scheduler *s)
{
    s->changes++;
    pthread_cond_broadcast(&s->changed);
}

static void await_change(struct scheduler *s)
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

static void *help(void *argument);

static void start_worker(struct scheduler *s)
{
    struct worker *worker = &s->workers[s->started];
    worker->scheduler = s;
    pthread_attr_t attributes;
    bool started = false;
    if (s->equip(s->context, s->started) && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        started = pthread_create(&worker->thread, &attributes, help, worker) == 0;
        pthread_attr_destroy(&attributes);
    }
    if (started) {
        processor_send_away(worker->thread);
        s->started++;
    } else {
        s->most_workers = s->started;
    }
}

/* The oldest job whose next step can run. Always taking that one is what lets a step wait for its
 * turn: no earlier job is ever left without a thread. */
static size_t runnable_job(const struct stage *stage)
{
    const struct pipeline *pipeline = stage->pipeline;
    size_t least_step = SIZE_MAX; /* of the earlier jobs */
    for (size_t job = stage->oldest; job != NO_JOB; job = stage->slots[job].next) {
        const struct slot *slot = &stage->slots[job];
        const bool is_ordered =
            slot->step == pipeline->step_count || pipeline->steps[slot->step].is_ordered;
        if (!slot->running && (!is_ordered || slot->step < least_step)) {
            return job;
        }
        least_step = slot->step < least_step ? slot->step : least_step;
    }
    return NO_JOB;
}

static void run_step(struct scheduler *s, struct stage *stage, size_t job, size_t worker)
{
    const struct pipeline *pipeline = stage->pipeline;
    struct slot *slot = &stage->slots[job];
    const size_t step = slot->step;
    bool goes_on = !stage->stopped;
    stage->waiting -= step == 0;
    if (goes_on) {
        slot->running = true;
        pthread_mutex_unlock(&s->lock);
        if (step < pipeline->step_count) {
            pipeline->steps[step].run(pipeline->context, job, worker);
        } else {
            goes_on = pipeline->commit(pipeline->context, job);
        }
        pthread_mutex_lock(&s->lock);
        slot->running = false;
    }
    if (slot->step++ == pipeline->step_count) {
        assert(job == stage->oldest);
        slot->in_use = false;
        stage->oldest = slot->next;
        stage->postponed = false;
        stage->stopped |= !goes_on;
        stage->ended |= !goes_on;
    }
    announce(s);
}

/* The first of the worker's own jobs that is free, whose memory is likeliest to be in its cache. */
static size_t free_job(const struct stage *stage, size_t worker)
{
    const size_t first = worker * JOBS_PER_WORKER;
    for (size_t job = first; job < first + stage->pipeline->jobs_per_worker; job++) {
        if (!stage->slots[job].in_use) {
            return job;
        }
    }
    return NO_JOB;
}

static void enlist(struct stage *stage, size_t job)
{
    stage->slots[job] = (struct slot){.in_use = true, .next = NO_JOB};
    *(stage->oldest == NO_JOB ? &stage->oldest : &stage->slots[stage->newest].next) = job;
    stage->newest = job;
    stage->waiting++;
}

static bool try_claim(struct scheduler *s, struct stage *stage, size_t worker)
{
    const struct pipeline *pipeline = stage->pipeline;
    const size_t job = free_job(stage, worker);
    const size_t reserve = s->started > 1 ? pipeline->reserve : 0;
    const bool is_left_to_home =
        pipeline->claims_at_home && worker != stage->home && free_job(stage, stage->home) != NO_JOB;
    if (stage->claiming || stage->postponed || stage->ended || job == NO_JOB ||
        stage->waiting > reserve || is_left_to_home) {
        return false;
    }
    const bool may_wait = stage->oldest == NO_JOB;
    stage->claiming = true;
    pthread_mutex_unlock(&s->lock);
    const enum claim result = pipeline->claim(pipeline->context, job, worker, may_wait);
    pthread_mutex_lock(&s->lock);
    stage->claiming = false;
    stage->ended |= result == CLAIM_END;
    stage->postponed = result == CLAIM_LATER && stage->oldest != NO_JOB;
    if (result == CLAIM_JOB) {
        enlist(stage, job);
        if (s->idle == 0 && s->started < s->most_workers && s->started < pipeline->workers &&
            (s->started > 1 || pipeline->is_large == NULL ||
             pipeline->is_large(pipeline->context))) {
            start_worker(s);
        }
    }
    announce(s);
    return true;
}

static bool try_step(struct scheduler *s, struct stage *stage, size_t worker)
{
    const size_t job = runnable_job(stage);
    if (job != NO_JOB) {
        run_step(s, stage, job, worker);
    }
    return job != NO_JOB;
}

/* Commits come before claims, and topping up the reserve before beginning a job. */
static bool try_outer(struct scheduler *s, size_t worker)
{
    struct stage *stage = &s->stages[OUTER];
    const size_t job = runnable_job(stage);
    const bool has_begun = job != NO_JOB && stage->slots[job].step > 0;
    return (!has_begun && try_claim(s, stage, worker)) || try_step(s, stage, worker);
}

/* Does one thing, or waits until there may be one to do. Inner jobs that exist come first, since
 * the output waits for them. But an outer job is preferred to a new inner one: it shares nothing
 * with other threads. After a claim the lock stays held, so a job is begun in the cache that it was
 * read into. */
static void serve(struct scheduler *s, size_t worker, bool takes_outer, bool owns_inner)
{
    struct stage *inner = &s->stages[INNER];
    const bool takes_inner = s->depth > INNER && (owns_inner || worker < inner->pipeline->workers);
    const bool claims_first = owns_inner && inner->pipeline->claims_at_home;
    if (!(claims_first && try_claim(s, inner, worker)) &&
        !(takes_inner && try_step(s, inner, worker)) &&
        !(takes_outer && s->depth > OUTER && try_outer(s, worker)) &&
        !(takes_inner && try_claim(s, inner, worker))) {
        await_change(s);
    }
}

static void *help(void *argument)
{
    struct worker *worker = argument;
    struct scheduler *s = worker->scheduler;
    pthread_mutex_lock(&s->lock);
    processor_release();
    while (!s->closing) {
        serve(s, (size_t)(worker - s->workers), true, false);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

void scheduler_run(struct scheduler *scheduler, const struct pipeline *pipeline, size_t worker)
{
    struct scheduler *s = scheduler;
    pthread_mutex_lock(&s->lock);
    assert(s->depth < LEVELS && pipeline->jobs_per_worker <= JOBS_PER_WORKER);
    const size_t level = s->depth++;
    struct stage *stage = &s->stages[level];
    *stage = (struct stage){
        .pipeline = pipeline, .slots = stage->slots, .home = worker, .oldest = NO_JOB};
    announce(s);
    while (!stage->ended || stage->claiming || stage->oldest != NO_JOB) {
        serve(s, worker, level == OUTER, level == INNER);
    }
    s->depth--;
    pthread_mutex_unlock(&s->lock);
}

bool scheduler_has_turn(struct scheduler *scheduler, enum level level, size_t job)
{
    const struct stage *stage = &scheduler->stages[level];
    pthread_mutex_lock(&scheduler->lock);
    const bool has_turn = stage->oldest == job && !stage->stopped;
    pthread_mutex_unlock(&scheduler->lock);
    return has_turn;
}

bool scheduler_await_turn(struct scheduler *scheduler, enum level level, size_t job, size_t worker)
{
    const struct stage *stage = &scheduler->stages[level];
    pthread_mutex_lock(&scheduler->lock);
    assert(stage->slots[job].running);
    while (stage->oldest != job && !stage->stopped) {
        if (level == OUTER) {
            serve(scheduler, worker, false, false);
        } else {
            await_change(scheduler);
        }
    }
    const bool has_turn = !stage->stopped;
    pthread_mutex_unlock(&scheduler->lock);
    return has_turn;
}

size_t scheduler_workers(const struct scheduler *scheduler)
{
    return scheduler->started;
}

void scheduler_free(struct scheduler *scheduler)
{
    if (scheduler == NULL) {
        return;
    }
    pthread_mutex_lock(&scheduler->lock);
    scheduler->closing = true;
    announce(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
    for (size_t i = 1; i < scheduler->started; i++) {
        pthread_join(scheduler->workers[i].thread, NULL);
    }
    pthread_cond_destroy(&scheduler->changed);
    pthread_mutex_destroy(&scheduler->lock);
    free(scheduler->slots);
    free(scheduler);
}
