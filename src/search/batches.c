/* The pipeline whose jobs are a few files of one directory. A worker reads and scans the small,
 * plain ones. Any other, and any that gives trouble, waits for its turn and goes
 * through chunks.c. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "input/head.h"
#include "input/small_file.h"
#include "search/searcher.h"

enum {
    BATCH_SIZE = 32,
    BATCHES_IN_RESERVE = 6,
    SMALL_SIZE = 256 * 1024,
    /* Once a batch holds this much text for its reports, its other files wait for their turn. */
    MOST_TEXT = 1 << 20,
    PAGE = 4096,
};

struct member {
    struct entry entry; /* with its path in the batch's `paths` */
    size_t path_at;
    bool scanned;
    size_t size;
    struct traits traits;
    uint8_t *text; /* NULL unless there is something to report */
    struct findings findings;
};

struct batch {
    int directory_fd; /* its own copy, as the walk moves on */
    struct buffer paths;
    size_t count;
    struct member members[BATCH_SIZE];
};

struct batches {
    struct searcher *searcher;
    struct walk *walk;
    struct entry held; /* the first entry of the next batch */
    bool holding;
    bool fenced; /* the last entry may keep us waiting, so nothing after it is looked at yet */
    struct batch *jobs;
    uint8_t **buffers; /* one for each worker to read into */
};

static void clear_batch(struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        free(batch->members[i].text);
        free(batch->members[i].findings.hits);
    }
    if (batch->count > 0 && batch->directory_fd >= 0) {
        close(batch->directory_fd);
    }
    batch->count = 0;
    batch->paths.length = 0;
}

static void add_member(struct batch *batch, const struct entry *entry)
{
    struct member *member = &batch->members[batch->count];
    *member = (struct member){.entry = *entry, .path_at = batch->paths.length};
    int error = 0;
    if (batch->count++ == 0) {
        batch->directory_fd = entry->directory_fd;
        if (entry->directory_fd != AT_FDCWD) {
            batch->directory_fd = fcntl(entry->directory_fd, F_DUPFD_CLOEXEC, 0);
            error = batch->directory_fd < 0 ? errno : 0;
        }
    }
    if (!buffer_append(&batch->paths, entry->path, strlen(entry->path) + 1)) {
        member->path_at = SIZE_MAX;
        error = ENOMEM;
    }
    if (error != 0) {
        member->entry.kind = ENTRY_ERROR;
        member->entry.error = error;
    }
}

static const char *member_path(const struct batch *batch, const struct member *member)
{
    return member->path_at != SIZE_MAX ? (const char *)batch->paths.data + member->path_at : "...";
}

/* Files in /proc and /sys that wait for events claim to be empty. */
static bool may_block(const struct entry *entry)
{
    return entry->kind == ENTRY_STDIN || entry->kind == ENTRY_SPECIAL ||
           (entry->kind == ENTRY_REGULAR && entry->named && entry->size == 0);
}

static enum claim claim(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    struct batches *self = context;
    struct batch *batch = &self->jobs[job];
    if (self->fenced && !may_wait) {
        return CLAIM_LATER;
    }
    self->fenced = false;
    clear_batch(batch);
    while (batch->count < BATCH_SIZE && !self->fenced &&
           (self->holding || walk_next(self->walk, &self->held))) {
        const struct entry *first = &batch->members[0].entry;
        self->holding = batch->count > 0 && (self->held.directory_visit != first->directory_visit ||
                                             first->kind == ENTRY_ERROR);
        if (self->holding) {
            break;
        }
        add_member(batch, &self->held);
        self->fenced = may_block(&self->held);
    }
    return batch->count > 0 ? CLAIM_JOB : CLAIM_END;
}

static int open_member(const struct batches *self, const struct batch *batch,
                       const struct member *member, bool may_wait)
{
    const struct entry *entry = &member->entry;
    const bool follow = entry->named || self->searcher->request->walk->follow;
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
    const char *name = member_path(batch, member) + entry->name_offset;
    /* A regular file may have been replaced by a FIFO since it was listed. If it says that it would
     * block, it is no FIFO, but leased to another process. */
    bool waits = entry->kind != ENTRY_REGULAR;
    for (;;) {
        const int fd = openat(batch->directory_fd, name, waits ? flags : flags | O_NONBLOCK);
        if (fd < 0 && errno == EWOULDBLOCK && may_wait && !waits) {
            self->searcher->request->monitor->waiting(self->searcher->request->monitor);
            waits = true;
        } else if (fd >= 0 || errno != EINTR) {
            return fd;
        }
    }
}

/* Reads all of a file into `text`, if it is one chunk of plain bytes. */
static bool read_small(const struct searcher *searcher, int fd, uint8_t *text, size_t *length)
{
    struct stat status;
    if (searcher->plan.settings->output != NULL &&
        (fstat(fd, &status) != 0 || searcher_is_output(searcher, &status))) {
        return false;
    }
    return small_file_read(fd, text, min_size(searcher->plan.cut.size, SMALL_SIZE), length) &&
           head_is_plain(searcher->request->input, text, *length);
}

static void scan_member(const struct searcher *searcher, size_t worker, struct member *member,
                        kmp_bytes text)
{
    const struct plan *plan = &searcher->plan;
    struct chunk chunk = chunk_whole(text.data, text.length, 0);
    chunk.is_all = true;
    member->size = text.length;
    member->scanned = true;
    if (text.length == 0 || plan->limit == 0) {
        return;
    }
    searcher->selector->scan(plan, &searcher->workspaces[worker], &chunk, &member->findings);
    const bool eventful = findings_are_eventful(&member->findings, plan);
    if (eventful) {
        member->traits.binary = searcher_is_binary(searcher, text);
        member->text = malloc(text.length);
        member->scanned = member->text != NULL;
        if (member->text != NULL) {
            memcpy(member->text, text.data, text.length);
        }
    } else {
        member->traits.cause =
            diagnose(&searcher->doctor, NULL,
                     &(struct symptoms){.head = text, .named = member->entry.named});
    }
}

static void work(void *context, size_t job, size_t worker)
{
    struct batches *self = context;
    struct batch *batch = &self->jobs[job];
    if (self->buffers[worker] == NULL) {
        self->buffers[worker] = aligned_alloc(PAGE, SMALL_SIZE);
    }
    uint8_t *text = self->buffers[worker];
    if (text == NULL || self->searcher->request->input->access == ACCESS_MAP) {
        return;
    }
    size_t held = 0;
    for (size_t i = 0; i < batch->count && held < MOST_TEXT; i++) {
        struct member *member = &batch->members[i];
        const bool may_be_small = member->entry.kind == ENTRY_REGULAR &&
                                  member->entry.size < SMALL_SIZE && !may_block(&member->entry);
        const int fd = may_be_small ? open_member(self, batch, member, false) : -1;
        if (fd < 0) {
            continue;
        }
        size_t length = 0;
        const bool small = read_small(self->searcher, fd, text, &length);
        close(fd);
        if (small) {
            scan_member(self->searcher, worker, member, (kmp_bytes){text, length});
            held += member->text != NULL
                        ? length + member->findings.hit_capacity * sizeof(struct hit)
                        : 0;
        }
    }
}

static void report_scanned(struct searcher *searcher, size_t worker, struct member *member,
                           struct input input)
{
    input.size = member->size;
    searcher_begin(searcher, &input, member->traits, NULL, 0);
    if (member->text != NULL) {
        const struct chunk chunk = chunk_whole(member->text, member->size, 0);
        searcher_report(searcher, worker, &chunk, &member->findings);
        searcher_close(searcher);
        const struct symptoms symptoms = {.head = {member->text, member->size},
                                          .named = input.named,
                                          .matched = searcher->visit.outcome.count > 0};
        member->traits.cause = diagnose(&searcher->doctor, NULL, &symptoms);
    } else if (!searcher->visit.done) {
        searcher->visit.outcome.bytes = member->size;
    }
    searcher_end(searcher, &input, member->traits.cause);
}

static void commit_member(struct batches *self, size_t worker, const struct batch *batch,
                          struct member *member)
{
    struct searcher *searcher = self->searcher;
    struct monitor *monitor = searcher->request->monitor;
    struct input input = {.name = member_path(batch, member), .named = member->entry.named};
    if (may_block(&member->entry)) {
        monitor->waiting(monitor);
    }
    if (member->scanned) {
        report_scanned(searcher, worker, member, input);
    } else if (member->entry.kind == ENTRY_ERROR) {
        monitor->error(monitor, input.name, strerror(member->entry.error));
    } else if (member->entry.kind == ENTRY_LOOP) {
        monitor->warning(monitor, input.name, "recursive directory loop");
    } else if (member->entry.kind == ENTRY_STDIN) {
        input.name = searcher->plan.settings->stdin_name;
        input.is_stdin = true;
        search_chunks(searcher, worker, STDIN_FILENO, input);
    } else {
        const int fd = open_member(self, batch, member, true);
        if (fd < 0) {
            monitor->error(monitor, input.name, strerror(errno));
            return;
        }
        search_chunks(searcher, worker, fd, input);
        close(fd);
    }
}

static bool commit(void *context, size_t job, size_t worker)
{
    struct batches *self = context;
    struct searcher *searcher = self->searcher;
    struct batch *batch = &self->jobs[job];
    for (size_t i = 0; i < batch->count; i++) {
        commit_member(self, worker, batch, &batch->members[i]);
        if (searcher->plan.settings->stop_at_first && searcher->totals.results > 0) {
            return false;
        }
    }
    clear_batch(batch);
    struct monitor *monitor = searcher->request->monitor;
    monitor->progress(monitor, searcher->totals.bytes, false);
    return true;
}

static bool is_large(void *context)
{
    return searcher_wants_threads(((struct batches *)context)->searcher, 0);
}

static void explain_empty_walk(struct monitor *monitor, struct walk_counts counts)
{
    if (counts.offered == 0 && counts.excluded_by_globs > 0) {
        monitor->hint(monitor, NULL, CAUSE_ALL_EXCLUDED);
    }
    if (counts.offered == 0 && counts.ignored > 0) {
        monitor->hint(monitor, NULL, CAUSE_ALL_IGNORED);
    }
}

bool search_batches(struct searcher *searcher)
{
    const size_t job_count = searcher->workers * JOBS_PER_WORKER;
    struct batches self = {
        .searcher = searcher,
        .walk = walk_open(searcher->request->walk),
        .jobs = calloc(job_count, sizeof *self.jobs),
        .buffers = calloc(searcher->workers, sizeof *self.buffers),
    };
    const bool ready = self.walk != NULL && self.jobs != NULL && self.buffers != NULL;
    if (ready) {
        const struct pipeline pipeline = {
            .context = &self,
            .workers = searcher->workers,
            .jobs_per_worker = JOBS_PER_WORKER,
            .reserve = BATCHES_IN_RESERVE,
            .is_large = is_large,
            .claim = claim,
            .work = work,
            .commit = commit,
        };
        scheduler_run(searcher->scheduler, &pipeline, 0);
        explain_empty_walk(searcher->request->monitor, walk_counts(self.walk));
        const size_t workers = scheduler_workers(searcher->scheduler);
        for (size_t job = 0; job < workers * JOBS_PER_WORKER; job++) {
            clear_batch(&self.jobs[job]);
            buffer_free(&self.jobs[job].paths);
        }
        for (size_t worker = 0; worker < workers; worker++) {
            free(self.buffers[worker]);
        }
    }
    free(self.buffers);
    free(self.jobs);
    walk_close(self.walk);
    return ready;
}
