#include "search/scheduler.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/processors.h"

enum {
    LEVELS = 2,
    STACK_SIZE = 512 * 1024,
    /* Most waits are shorter than going to sleep and being woken, so a worker first yields. */
    YIELDS = 100,
};

#define NO_JOB SIZE_MAX

struct slot {
    enum { SLOT_FREE, SLOT_CLAIMED, SLOT_DONE } state;
    size_t next; /* the job that was claimed after this one */
};

/* A running pipeline. */
struct stage {
    const struct pipeline *pipeline;
    struct slot *slots;
    size_t oldest; /* the ends of the list of uncommitted jobs */
    size_t newest;
    size_t waiting; /* how many at the new end of that list no worker has begun */
    size_t first_waiting;
    bool claiming;
    bool committing;
    bool postponed; /* no claim until the next commit */
    bool ended;     /* no more claims */
    bool stopped;   /* no more commits */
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

static bool try_commit(struct scheduler *s, struct stage *stage, size_t worker)
{
    const size_t job = stage->oldest;
    if (stage->committing || job == NO_JOB || stage->slots[job].state != SLOT_DONE) {
        return false;
    }
    if (!stage->stopped) {
        stage->committing = true;
        pthread_mutex_unlock(&s->lock);
        const bool goes_on = stage->pipeline->commit(stage->pipeline->context, job, worker);
        pthread_mutex_lock(&s->lock);
        stage->committing = false;
        stage->stopped = !goes_on;
        stage->ended |= !goes_on;
    }
    stage->oldest = stage->slots[job].next;
    stage->slots[job].state = SLOT_FREE;
    stage->postponed = false;
    announce(s);
    return true;
}

/* The first of the worker's own jobs that is free, whose memory is likeliest to be in its cache. */
static size_t free_job(const struct stage *stage, size_t worker)
{
    const size_t first = worker * JOBS_PER_WORKER;
    for (size_t job = first; job < first + stage->pipeline->jobs_per_worker; job++) {
        if (stage->slots[job].state == SLOT_FREE) {
            return job;
        }
    }
    return NO_JOB;
}

static void enlist(struct stage *stage, size_t job)
{
    stage->slots[job] = (struct slot){.state = SLOT_CLAIMED, .next = NO_JOB};
    *(stage->oldest == NO_JOB ? &stage->oldest : &stage->slots[stage->newest].next) = job;
    stage->newest = job;
    if (stage->waiting++ == 0) {
        stage->first_waiting = job;
    }
}

static bool try_claim(struct scheduler *s, struct stage *stage, size_t worker)
{
    const struct pipeline *pipeline = stage->pipeline;
    const size_t job = free_job(stage, worker);
    const size_t reserve = s->started > 1 ? pipeline->reserve : 0;
    if (stage->claiming || stage->postponed || stage->ended || job == NO_JOB ||
        stage->waiting > reserve) {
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
            (s->started > 1 || pipeline->is_large(pipeline->context))) {
            start_worker(s);
        }
    }
    announce(s);
    return true;
}

static bool try_work(struct scheduler *s, struct stage *stage, size_t worker)
{
    if (stage->waiting == 0) {
        return false;
    }
    const size_t job = stage->first_waiting;
    stage->first_waiting = stage->slots[job].next;
    stage->waiting--;
    if (!stage->stopped) {
        pthread_mutex_unlock(&s->lock);
        stage->pipeline->work(stage->pipeline->context, job, worker);
        pthread_mutex_lock(&s->lock);
    }
    stage->slots[job].state = SLOT_DONE;
    announce(s);
    return true;
}

/* With no reserve, a worker goes from its claim to its work without letting go of the lock, so
 * the job stays with the cache that it was read into. */
static bool try_stage(struct scheduler *s, struct stage *stage, size_t worker)
{
    if (try_commit(s, stage, worker)) {
        return true;
    }
    const bool claimed = try_claim(s, stage, worker);
    if (claimed && s->started > 1 && stage->waiting <= stage->pipeline->reserve) {
        return true;
    }
    return try_work(s, stage, worker) || claimed;
}

/* Does one thing for the stages from `level` inwards, or waits until there may be one to do. */
static void serve(struct scheduler *s, size_t level, size_t worker, const struct stage *own)
{
    for (size_t i = s->depth; i-- > level;) {
        struct stage *stage = &s->stages[i];
        if ((stage == own || worker < stage->pipeline->workers) && try_stage(s, stage, worker)) {
            return;
        }
    }
    await_change(s);
}

static void *help(void *argument)
{
    struct worker *worker = argument;
    struct scheduler *s = worker->scheduler;
    pthread_mutex_lock(&s->lock);
    processor_release();
    while (!s->closing) {
        serve(s, 0, (size_t)(worker - s->workers), NULL);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

void scheduler_run(struct scheduler *scheduler, const struct pipeline *pipeline, size_t worker)
{
    struct scheduler *s = scheduler;
    pthread_mutex_lock(&s->lock);
    const size_t level = s->depth++;
    struct stage *stage = &s->stages[level];
    *stage = (struct stage){.pipeline = pipeline, .slots = stage->slots, .oldest = NO_JOB};
    while (!stage->ended || stage->claiming || stage->oldest != NO_JOB) {
        serve(s, level, worker, stage);
    }
    s->depth--;
    pthread_mutex_unlock(&s->lock);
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
