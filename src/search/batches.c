#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "hint/argument_hints.h"
#include "search/searcher.h"

enum {
    MAX_ENTRIES = 32,
    /* A batch is cut to about this much text, judging by the last, so that large files spread over
     * the workers. */
    BATCH_BYTES = 2 << 20,
    BATCHES_IN_RESERVE = 6,
};

struct batch {
    struct ordered_output output;
    struct totals totals;
    int directory_fd; /* its own copy, as the walk moves on */
    struct buffer paths;
    size_t count;
    struct entry entries[MAX_ENTRIES];
    size_t path_offsets[MAX_ENTRIES]; /* SIZE_MAX if there was no memory for the path */
};

struct batches {
    struct searcher *searcher;
    struct walk *walk;
    struct entry pending; /* the first entry of the next batch */
    bool has_pending;
    bool last_may_block; /* the last entry may keep us waiting, so nothing after it is looked at yet
                          */
    atomic_size_t size;  /* of the next batch */
    struct batch *jobs;
};

static void clear_batch(struct batch *claimed)
{
    if (claimed->count > 0 && claimed->directory_fd >= 0) {
        close(claimed->directory_fd);
    }
    claimed->count = 0;
    claimed->paths.length = 0;
    claimed->totals = (struct totals){0};
}

static void add_entry(struct batch *claimed, const struct entry *entry)
{
    const size_t index = claimed->count++;
    int error = 0;
    if (index == 0) {
        claimed->directory_fd = entry->directory_fd;
        if (entry->directory_fd != AT_FDCWD) {
            claimed->directory_fd = fcntl(entry->directory_fd, F_DUPFD_CLOEXEC, 0);
            error = claimed->directory_fd < 0 ? errno : 0;
        }
    }
    claimed->entries[index] = *entry;
    claimed->entries[index].directory_fd = claimed->directory_fd;
    claimed->path_offsets[index] = claimed->paths.length;
    if (!buffer_append(&claimed->paths, entry->path, strlen(entry->path) + 1)) {
        claimed->path_offsets[index] = SIZE_MAX;
        error = ENOMEM;
    }
    if (error != 0) {
        claimed->entries[index].kind = ENTRY_ERROR;
        claimed->entries[index].error = error;
    }
}

static enum claim claim_batch(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    struct batches *self = context;
    struct batch *claimed = &self->jobs[job];
    if (self->last_may_block && !may_wait) {
        return CLAIM_LATER;
    }
    self->last_may_block = false;
    const size_t size = self->size;
    while (claimed->count < size && !self->last_may_block &&
           (self->has_pending || walk_next(self->walk, &self->pending))) {
        const struct entry *first = &claimed->entries[0];
        self->has_pending =
            claimed->count > 0 && (self->pending.directory_serial != first->directory_serial ||
                                   first->kind == ENTRY_ERROR);
        if (self->has_pending) {
            break;
        }
        add_entry(claimed, &self->pending);
        self->last_may_block = entry_may_block(&self->pending);
    }
    return claimed->count > 0 ? CLAIM_JOB : CLAIM_END;
}

static void search_batch(void *context, size_t job, size_t worker)
{
    struct batches *self = context;
    struct searcher *searcher = self->searcher;
    struct batch *claimed = &self->jobs[job];
    if (claimed->output.scheduler == NULL) {
        ordered_output_init(&claimed->output, searcher->request->console, OUTER, job);
    }
    ordered_output_reset(&claimed->output, searcher->scheduler);
    claimed->output.worker = worker;
    const struct batch_search batch = {searcher, worker, &claimed->output, &claimed->totals};
    for (size_t i = 0; i < claimed->count && !batch_is_done(&batch); i++) {
        const size_t at = claimed->path_offsets[i];
        claimed->entries[i].path = at != SIZE_MAX ? buffer_string(&claimed->paths) + at : "...";
        search_entry(&batch, &claimed->entries[i]);
    }
}

static bool commit_batch(void *context, size_t job)
{
    struct batches *self = context;
    struct searcher *searcher = self->searcher;
    struct batch *claimed = &self->jobs[job];
    spool_drain(&claimed->output.spool);
    totals_add(&searcher->totals, &claimed->totals);
    console_advance(searcher->request->console, searcher->totals.bytes, false);
    const uint64_t fitting = (uint64_t)BATCH_BYTES * claimed->count / (claimed->totals.bytes + 1);
    const size_t most = min_size(2 * self->size, MAX_ENTRIES);
    self->size = fitting < most ? max_size((size_t)fitting, 1) : most;
    searcher->is_over = searcher->request->settings->quits_at_match && claimed->totals.results > 0;
    clear_batch(claimed);
    return !searcher->is_over;
}

static bool is_large(void *context)
{
    return searcher_wants_threads(((struct batches *)context)->searcher, 0, 0, false);
}

static void run_pipeline(struct batches *self)
{
    static const struct step STEPS[] = {{search_batch, false}};
    struct searcher *searcher = self->searcher;
    const struct pipeline pipeline = {
        .context = self,
        .workers = searcher->worker_count,
        .jobs_per_worker = JOBS_PER_WORKER,
        .reserve = BATCHES_IN_RESERVE,
        .is_large = is_large,
        .claim = claim_batch,
        .steps = STEPS,
        .step_count = LENGTH_OF(STEPS),
        .commit = commit_batch,
    };
    scheduler_run(searcher->scheduler, &pipeline, 0);
    const struct walk_counts counts = walk_counts(self->walk);
    console_hint(
        searcher->request->console,
        hint_for_excluded(counts, searcher->totals.inputs, searcher->totals.inputs_excluded), NULL);
    console_hint(searcher->request->console, hint_for_ignored(counts), NULL);
    for (size_t job = 0; job < scheduler_workers(searcher->scheduler) * JOBS_PER_WORKER; job++) {
        clear_batch(&self->jobs[job]);
        buffer_free(&self->jobs[job].paths);
        spool_free(&self->jobs[job].output.spool);
    }
}

bool search_batches(struct searcher *searcher)
{
    struct batches self = {
        .searcher = searcher,
        .walk = walk_open(searcher->request->walk),
        .size = 1,
        .jobs = calloc(searcher->worker_count * JOBS_PER_WORKER, sizeof *self.jobs),
    };
    const bool ready = self.walk != NULL && self.jobs != NULL;
    if (ready) {
        run_pipeline(&self);
    }
    free(self.jobs);
    walk_close(self.walk);
    return ready;
}
