/* The pipeline whose jobs are the chunks of one input. */
#include <errno.h>

#include "search/searcher.h"

enum {
    /* Chunks in memory at once, for all workers, unless that leaves one fewer than two. */
    CHUNKS_IN_FLIGHT = 16,
    /* Chunks are this large only for a huge pattern, and then one at a time is memory enough. */
    LARGEST_SHARED_CHUNK = 16 << 20,
    /* Files that lie together are usually cached alike; but for one this large, trying is cheap. */
    ALWAYS_WORTH_A_MAPPING = 64 << 20,
};

struct chunks {
    struct searcher *searcher;
    struct source source;
};

static size_t settled(void *finder, const struct chunk *chunk)
{
    return finder_settled(finder, chunk);
}

static enum claim claim(void *context, size_t job, size_t worker, bool may_wait)
{
    struct chunks *self = context;
    const struct settler settler = {settled, &self->searcher->workspaces[worker].finder};
    const enum supply supply =
        source_next(&self->source, &self->searcher->chunk_jobs[job].parcel, may_wait, settler);
    return supply == SUPPLY_CHUNK ? CLAIM_JOB : supply == SUPPLY_LATER ? CLAIM_LATER : CLAIM_END;
}

static bool is_only_a_pause(const struct parcel *parcel)
{
    return parcel->before_pause && parcel->chunk.begin == parcel->chunk.end;
}

static void work(void *context, size_t index, size_t worker)
{
    struct chunks *self = context;
    struct searcher *searcher = self->searcher;
    struct chunk_job *job = &searcher->chunk_jobs[index];
    source_load(&self->source, &job->parcel);
    if (job->parcel.error == 0 && !is_only_a_pause(&job->parcel)) {
        searcher->selector->scan(&searcher->plan, &searcher->workspaces[worker], &job->parcel.chunk,
                                 &job->findings);
    }
}

static enum reliance reliance_on(const struct searcher *searcher, const struct chunk_job *job)
{
    const struct findings *findings = &job->findings;
    if (findings->end < job->parcel.chunk.end ||
        searcher->selector->rereads(searcher->selector, findings)) {
        return RELY_ON_TEXT;
    }
    return findings_are_eventful(findings, &searcher->plan) ? RELY_ON_FINDINGS : RELY_ON_NOTHING;
}

static void report(struct chunks *self, struct chunk_job *job, size_t worker)
{
    struct searcher *searcher = self->searcher;
    struct visit *visit = &searcher->visit;
    const struct chunk *chunk = &job->parcel.chunk;
    const char *error = source_secure(&self->source, &job->parcel, reliance_on(searcher, job));
    if (error != NULL) {
        visit_fail(visit, error);
        return;
    }
    const uint64_t before = visit->outcome.bytes;
    searcher_report(searcher, worker, chunk, &job->findings);
    searcher->totals.mapped_bytes += job->parcel.mapped ? visit->outcome.bytes - before : 0;
}

static bool commit(void *context, size_t index, size_t worker)
{
    struct chunks *self = context;
    struct searcher *searcher = self->searcher;
    struct chunk_job *job = &searcher->chunk_jobs[index];
    const struct visit *visit = &searcher->visit;
    struct monitor *monitor = searcher->request->monitor;
    if (!is_only_a_pause(&job->parcel)) {
        report(self, job, worker);
    }
    if (job->parcel.before_pause) {
        monitor->waiting(monitor);
    }
    monitor->progress(monitor, searcher->totals.bytes + visit->outcome.bytes, self->source.live);
    return !visit->done;
}

/* The offset before which nothing can affect the results. */
static uint64_t first_offset(const struct search_settings *settings)
{
    if (settings->from == 0 || settings->number_lines || settings->count_chars ||
        settings->no_overlap) {
        return 0;
    }
    return settings->from - 1; /* which tells whether a line starts at `from` */
}

static bool is_large(void *context)
{
    const struct chunks *self = context;
    const struct searcher *searcher = self->searcher;
    const uint64_t certain = searcher->plan.limit == UNLIMITED ? source_size(&self->source) : 0;
    return searcher_wants_threads(searcher, certain > 0 ? certain : searcher->visit.outcome.bytes);
}

/* How many threads can work on the input. */
static size_t useful_workers(const struct chunks *self)
{
    const struct plan *plan = &self->searcher->plan;
    if (!source_can_read_ahead(&self->source) || plan->cut.size > LARGEST_SHARED_CHUNK) {
        return 1;
    }
    if (plan->query->dict != NULL || plan->settings->block_size != 0) {
        return self->searcher->workers;
    }
    /* One pattern is found faster than a pipe delivers, or than memory does to a few threads. */
    return self->source.live ? 1 : min_size(self->searcher->workers, CHUNKS_IN_FLIGHT / 2);
}

static void run_pipeline(struct chunks *self, size_t worker)
{
    const size_t workers = useful_workers(self);
    const struct pipeline pipeline = {
        .context = self,
        .workers = workers > 1 ? workers : 0,
        .jobs_per_worker = min_size(max_size(CHUNKS_IN_FLIGHT / workers, 2), JOBS_PER_WORKER),
        .is_large = is_large,
        .claim = claim,
        .work = work,
        .commit = commit,
    };
    scheduler_run(self->searcher->scheduler, &pipeline, worker);
}

static void position_stdin(struct chunks *self)
{
    const struct search_settings *settings = self->searcher->plan.settings;
    struct visit *visit = &self->searcher->visit;
    struct monitor *monitor = self->searcher->request->monitor;
    monitor->waiting(monitor);
    const int error = visit->outcome.count >= settings->max_count
                          ? source_leave_at(&self->source, visit->result_end)
                          : source_leave_at_end(&self->source);
    if (error != 0) {
        monitor->error(monitor, settings->stdin_name, strerror(error));
    }
}

static enum cause diagnose_source(struct chunks *self, size_t worker, bool named)
{
    const struct source *source = &self->source;
    const struct buffer *head = source_head(source);
    struct symptoms symptoms = {.head = {head->data, head->length},
                                .named = named,
                                .matched = self->searcher->visit.outcome.count > 0,
                                .encoding = source_encoding(source)};
    if (symptoms.encoding != NULL) {
        const struct buffer *undecoded = source_undecoded_head(source);
        symptoms.undecoded = (kmp_bytes){undecoded->data, undecoded->length};
        symptoms.has_undecodable = source_has_undecodable(source);
    }
    return diagnose(&self->searcher->doctor, &self->searcher->workspaces[worker].finder, &symptoms);
}

static void search_source(struct chunks *self, size_t worker, const struct input *input)
{
    struct searcher *searcher = self->searcher;
    const struct search_settings *settings = searcher->plan.settings;
    struct visit *visit = &searcher->visit;
    const struct buffer *head = source_head(&self->source);
    struct traits traits = {
        .binary = searcher_is_binary(searcher, (kmp_bytes){head->data, head->length})};
    const uint64_t start = source_skip_to(&self->source, first_offset(settings));
    searcher_begin(searcher, input, traits, &self->source, start);
    if (!visit->done) {
        run_pipeline(self, worker);
    }
    const char *error = visit->done ? NULL : source_verify(&self->source);
    if (error != NULL) {
        visit_fail(visit, error);
    }
    searcher_close(searcher);
    traits.cause = diagnose_source(self, worker, input->named);
    searcher_end(searcher, input, traits.cause);
    if (input->is_stdin && visit->error == NULL && (settings->position_stdin || !visit->done)) {
        position_stdin(self);
    }
}

void search_chunks(struct searcher *searcher, size_t worker, int fd, struct input input)
{
    struct monitor *monitor = searcher->request->monitor;
    struct stat status;
    if (fstat(fd, &status) != 0) {
        monitor->error(monitor, input.name, strerror(errno));
        return;
    }
    if (searcher_is_output(searcher, &status)) {
        monitor->error(monitor, input.name, "input file is also the output");
        return;
    }
    /* A directory's listing does not show a device that is mounted over a file. */
    if (!input.is_stdin &&
        walk_skips_device(searcher->request->walk, status.st_mode, input.named)) {
        return;
    }
    if (S_ISDIR(status.st_mode) && !input.is_stdin && searcher->plan.limit > 0) {
        input.size = NOWHERE;
        searcher_begin(searcher, &input, (struct traits){0}, NULL, 0);
        visit_fail(&searcher->visit, "Is a directory; -r searches directories");
        searcher_end(searcher, &input, CAUSE_NONE);
        return;
    }
    struct chunks self = {.searcher = searcher};
    struct input_settings settings = *searcher->request->input;
    if (searcher->mapping_disappoints && status.st_size < ALWAYS_WORTH_A_MAPPING) {
        settings.access = ACCESS_READ;
    }
    source_open(&self.source, fd, &status, &settings, searcher->plan.cut);
    input.size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : NOWHERE;
    const uint64_t mapped_before = searcher->totals.mapped_bytes;
    search_source(&self, worker, &input);
    if (settings.access == ACCESS_AUTO && source_is_mapped(&self.source)) {
        searcher->mapping_disappoints =
            searcher->totals.mapped_bytes - mapped_before < searcher->visit.outcome.bytes / 2;
    }
    source_close(&self.source);
}
