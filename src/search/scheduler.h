/* Runs a row of jobs on several threads, and finishes them in their order.
 *
 * A job is claimed, worked on and committed. Claims come one at a time, and so do commits; only the
 * work overlaps. Each thread has a few jobs of its own to fill, so a slow commit bounds memory. */
#ifndef SEARCH_SCHEDULER_H
#define SEARCH_SCHEDULER_H

#include <stdbool.h>
#include <stddef.h>

enum { JOBS_PER_WORKER = 8 };

enum claim { CLAIM_JOB, CLAIM_LATER, CLAIM_END };

/* Jobs are numbered below JOBS_PER_WORKER times the number of workers; worker 0 is the caller. */
struct pipeline {
    void *context;
    size_t workers; /* those numbered below this may take part, beside the one that runs it */
    size_t jobs_per_worker; /* no more than JOBS_PER_WORKER */
    size_t reserve;         /* jobs to keep claimed, so that a slow claim leaves nobody idle */
    /* Asked until it says yes: is there enough to do to start the first thread? */
    bool (*is_large)(void *context);
    /* Unless `may_wait`, earlier jobs are unfinished, and it answers CLAIM_LATER rather
     * than block. */
    enum claim (*claim)(void *context, size_t job, size_t worker, bool may_wait);
    void (*work)(void *context, size_t job, size_t worker);
    /* Returns false to drop all later jobs. */
    bool (*commit)(void *context, size_t job, size_t worker);
};

struct scheduler;

/* `equip` prepares what a new worker needs. If it fails, or a thread cannot be started, the workers
 * that exist do the job. NULL if memory runs out. */
struct scheduler *scheduler_new(size_t workers, bool (*equip)(void *context, size_t worker),
                                void *context);
void scheduler_free(struct scheduler *scheduler);

/* Returns when the pipeline is over. A commit of the outer pipeline may run an inner one, which all
 * workers then prefer. */
void scheduler_run(struct scheduler *scheduler, const struct pipeline *pipeline, size_t worker);

/* How many workers have been started, the caller included. */
size_t scheduler_workers(const struct scheduler *scheduler);

#endif
