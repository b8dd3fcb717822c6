/* Runs a sequence of jobs on several threads, and finishes them in their order.
 *
 * A job is claimed, goes through some steps, and is committed. Claims, commits and each ordered
 * step take one job at a time, in order; the other steps overlap freely. Each thread has a few jobs
 * of its own to claim into, so a slow commit bounds memory.
 *
 * There are two levels. A job of the outer pipeline that has its turn may run an inner one. */
#ifndef SEARCH_SCHEDULER_H
#define SEARCH_SCHEDULER_H

#include <stdbool.h>
#include <stddef.h>

enum { JOBS_PER_WORKER = 8 };

enum level { OUTER, INNER };

enum claim { CLAIM_JOB, CLAIM_LATER, CLAIM_END };

/* What to do for each job. A job is known by its number, and the caller keeps its state. Worker w
 * claims the numbers from w * JOBS_PER_WORKER on, and worker 0 is the thread that made the
 * scheduler. A pipeline must last until scheduler_run returns. */
struct pipeline {
    void *context;
    size_t workers; /* those numbered below this may take part, beside the one that runs it */
    size_t jobs_per_worker; /* no more than JOBS_PER_WORKER */
    size_t reserve;         /* jobs to keep claimed, so that a slow claim leaves nobody idle */
    /* Set this if claims keep much state in the cache, as a decompressor does. The worker that runs
     * the pipeline then claims before it does anything else, and other workers claim only when that
     * one has no job free. It is for the inner level only. */
    bool owner_claims;
    /* Asked until it says yes: is there enough to do to start the first thread? NULL means yes. */
    bool (*is_large)(void *context);
    /* Fills in the next job, or returns CLAIM_END if there are no more. If `may_wait` is false,
     * earlier jobs are unfinished, and a claim that would block returns CLAIM_LATER instead. */
    enum claim (*claim)(void *context, size_t job, size_t worker, bool may_wait);
    void (*run)(void *context, size_t step, size_t job, size_t worker);
    const bool *is_ordered; /* for each step */
    size_t step_count;
    /* Returns false to drop all later jobs. */
    bool (*commit)(void *context, size_t job);
};

struct scheduler;

/* Makes a scheduler for up to `workers` threads, which start as they are needed. `init_worker`
 * prepares what a new worker needs. If that fails, or a thread cannot be started, the workers that
 * exist do the work. Returns NULL if memory runs out, or worker 0 cannot be prepared. */
struct scheduler *scheduler_new(size_t workers, bool (*init_worker)(void *context, size_t worker),
                                void *context);
void scheduler_free(struct scheduler *s);

/* Returns when the pipeline is over. */
void scheduler_run(struct scheduler *s, const struct pipeline *pipeline, size_t worker);

/* A job has its turn once all earlier ones are committed. From then on its steps may use what
 * commits use. A step that waits for the turn gets false if the job has been dropped. At the outer
 * level, its worker helps with the inner pipeline meanwhile. */
bool scheduler_has_turn(struct scheduler *s, enum level level, size_t job);
bool scheduler_await_turn(struct scheduler *s, enum level level, size_t job, size_t worker);

/* How many workers have been started, the caller included. */
size_t scheduler_workers(const struct scheduler *s);

#endif
