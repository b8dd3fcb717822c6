#include "search/batches.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"
#include "hint/argument_hints.h"
#include "search/inputs.h"

enum {
    MAX_ENTRIES = 32,
    /* A batch is limited to about this much text, judging by the last, so that large files spread
     * over the workers. */
    BATCH_BYTES = 2 << 20,
    /* Batches that are kept claimed, so that no worker is idle while one lists a directory. */
    BATCHES_IN_RESERVE = 6,
    /* Files are prefetched until so many batches in a row have been committed with no disk read. */
    COLD_BATCHES = 16,
};

/* Some consecutive entries of one directory, and their output. */
struct batch {
    struct ordered_output output;
    struct totals totals;
    int directory_fd; /* its own copy, as the walk moves on */
    struct buffer paths;
    size_t count;
    struct entry entries[MAX_ENTRIES];
    size_t path_offsets[MAX_ENTRIES]; /* SIZE_MAX if there was no memory for the path */
};

/* The walk, and the batches that it is divided into. */
struct batches {
    struct searcher *searcher;
    struct walk *walk;
    struct entry pending; /* the first entry of the next batch */
    bool has_pending;
    bool last_may_block;      /* so the walk pauses until that entry has been searched */
    atomic_size_t size;       /* of the next batch */
    uint64_t disk_reads;      /* what disk_reads() last returned; UINT64_MAX at first */
    atomic_uint cold_batches; /* how many more are prefetched, unless the disk is read again */
    struct batch *jobs;
};

static void clear_batch(struct batch *batch)
{
    if (batch->count > 0 && batch->directory_fd >= 0) {
        close(batch->directory_fd);
    }
    batch->count = 0;
    batch->paths.length = 0;
    batch->totals = (struct totals){0};
}

static void add_entry(struct batch *batch, const struct entry *entry)
{
    const size_t index = batch->count++;
    int error = 0;
    if (index == 0) {
        batch->directory_fd = entry->directory_fd;
        if (entry->directory_fd != AT_FDCWD) {
            batch->directory_fd = fcntl(entry->directory_fd, F_DUPFD_CLOEXEC, 0);
            error = batch->directory_fd < 0 ? errno : 0;
        }
    }
    batch->entries[index] = *entry;
    batch->entries[index].directory_fd = batch->directory_fd;
    batch->path_offsets[index] = batch->paths.length;
    if (!buffer_append(&batch->paths, entry->path, strlen(entry->path) + 1)) {
        batch->path_offsets[index] = SIZE_MAX;
        error = ENOMEM;
    }
    if (error != 0) {
        batch->entries[index].kind = ENTRY_ERROR;
        batch->entries[index].error = error;
    }
}

static enum claim claim_batch(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    struct batches *self = context;
    struct batch *batch = &self->jobs[job];
    if (self->last_may_block && !may_wait) {
        return CLAIM_LATER;
    }
    self->last_may_block = false;
    const size_t size = self->size;
    while (batch->count < size && !self->last_may_block &&
           (self->has_pending || walk_next(self->walk, &self->pending))) {
        const struct entry *first = &batch->entries[0];
        /* An entry of another directory waits for the next batch. So does any entry after a first
         * one that failed, since the batch may then have no descriptor. */
        self->has_pending =
            batch->count > 0 && (self->pending.directory_serial != first->directory_serial ||
                                 first->kind == ENTRY_ERROR);
        if (self->has_pending) {
            break;
        }
        add_entry(batch, &self->pending);
        self->last_may_block = entry_may_block(&self->pending);
    }
    return batch->count > 0 ? CLAIM_JOB : CLAIM_END;
}

/* Where files come from the disk, one read at a time leaves the disk mostly idle. So this starts
 * the reads of a whole batch. On the Linux tree that halved the time, as sixteen threads would, but
 * without their memory. Large files gain nothing, since the system's own read-ahead uses larger
 * pages. */
static void prefetch_batch(const struct worker *worker, const struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        const struct entry *entry = &batch->entries[i];
        const int fd = entry->kind == ENTRY_REGULAR && !entry_may_block(entry)
                           ? entry_open(worker->searcher->settings->walk, entry, false)
                           : -1;
        if (fd >= 0) {
            file_prefetch(fd, SMALL_FILE_SIZE);
            close(fd);
        }
    }
}

static void note_disk_reads(struct batches *self)
{
    const uint64_t reads = disk_reads();
    if (reads > self->disk_reads) {
        self->cold_batches = COLD_BATCHES;
    } else if (self->cold_batches > 0) {
        self->cold_batches--;
    }
    self->disk_reads = reads;
}

static void search_batch(void *context, size_t step, size_t job, size_t number)
{
    (void)step;
    struct batches *self = context;
    struct searcher *searcher = self->searcher;
    struct batch *batch = &self->jobs[job];
    if (batch->output.scheduler == NULL) {
        ordered_output_init(&batch->output, searcher->console, searcher->scheduler, OUTER, job);
    }
    ordered_output_reset(&batch->output, NULL);
    batch->output.worker = number;
    struct worker *worker = &searcher->workers[number];
    worker->output = worker->job.output = &batch->output;
    worker->totals = &batch->totals;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t at = batch->path_offsets[i];
        batch->entries[i].path = at != SIZE_MAX ? buffer_string(&batch->paths) + at : "...";
    }
    if (self->cold_batches > 0 && batch->count > 1) {
        prefetch_batch(worker, batch);
    }
    for (size_t i = 0; i < batch->count && !batch_is_done(worker); i++) {
        search_entry(worker, &batch->entries[i]);
    }
}

static bool commit_batch(void *context, size_t job)
{
    struct batches *self = context;
    struct searcher *searcher = self->searcher;
    struct batch *batch = &self->jobs[job];
    spool_drain(&batch->output.spool);
    totals_add(&searcher->totals, &batch->totals);
    console_advance(searcher->console, searcher->totals.bytes, false);
    /* The next batch gets as many files of this batch's mean size as fit, but at most doubles. */
    const uint64_t fitting = (uint64_t)BATCH_BYTES * batch->count / (batch->totals.bytes + 1);
    const size_t limit = min_size(2 * self->size, MAX_ENTRIES);
    self->size = max_size(size_up_to(fitting, limit), 1);
    searcher->is_over = searcher->settings->quits_at_match && batch->totals.results > 0;
    if (batch->count > 1) { /* a search of one file is spared the system call */
        note_disk_reads(self);
    }
    clear_batch(batch);
    return !searcher->is_over;
}

static bool is_large(void *context)
{
    return searcher_wants_threads(((struct batches *)context)->searcher, 0, 0, false);
}

static void run_pipeline(struct batches *self)
{
    struct searcher *searcher = self->searcher;
    const struct pipeline pipeline = {
        .context = self,
        .workers = searcher->worker_count,
        .jobs_per_worker = JOBS_PER_WORKER,
        .reserve = BATCHES_IN_RESERVE,
        .is_large = is_large,
        .claim = claim_batch,
        .run = search_batch,
        .is_ordered = &(const bool){false},
        .step_count = 1,
        .commit = commit_batch,
    };
    scheduler_run(searcher->scheduler, &pipeline, 0);
    const struct walk_counts counts = walk_counts(self->walk);
    console_hint(
        searcher->console,
        hint_for_excluded(counts, searcher->totals.inputs, searcher->totals.inputs_excluded), NULL);
    console_hint(searcher->console, hint_for_ignored(counts), NULL);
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
        .walk = walk_open(searcher->settings->walk),
        .size = 1,
        .disk_reads = UINT64_MAX,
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
