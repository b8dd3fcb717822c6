/* The state of a run and of its threads. The other files of this folder work on it, and each calls
 * only the next: search.c starts a run, batches.c gives each worker a few entries at a time,
 * inputs.c opens each entry, and chunks.c searches its text. */
#ifndef SEARCH_WORKER_H
#define SEARCH_WORKER_H

#include <stdatomic.h>

#include "output/printer.h"
#include "search/ordered_output.h"
#include "search/settings.h"
#include "select/selector.h"

/* How many chunks of a shared input each worker may have under way. */
enum { CHUNKS_PER_WORKER = 4 };

/* A file below this size is read whole into the worker's buffer, which saves opening a source. */
enum { SMALL_FILE_SIZE = 256 * 1024 };

/* One chunk on its way from the source to the console. */
struct chunk_job {
    struct chunk_buffer buffer;
    struct scan_result *scanned;
    struct events events;
    struct printer printer;
    struct ordered_output *output; /* borrowed: the batch's, or the shared_job's */
    uint64_t output_start;         /* the writer's position before the chunk's results */
    uint64_t needed;               /* how many of its bytes the join used */
    bool is_last;                  /* no later chunk is needed */
};

/* A chunk of an input that several workers share. It has an output of its own. */
struct shared_job {
    struct chunk_job job;
    struct ordered_output output;
    struct block block;
};

/* The state of one thread. A worker that waits for its turn in the middle of its own input helps
 * with the shared input meanwhile, so it has separate scratch space and jobs for the two. It owns
 * all that it points to, except `searcher`, `output` and `totals`. */
struct worker {
    struct searcher *searcher;
    size_t number;
    struct ordered_output *output; /* of the batch that it is searching */
    struct totals *totals;         /* of that batch's earlier inputs */
    struct selector *selector;
    struct term_count *tally; /* for DETAIL_TALLY */
    struct scratch scratch;
    struct chunk_job job;
    uint8_t *small_file;       /* SMALL_FILE_SIZE bytes */
    struct text_traits traits; /* of its current input, if the hints examine all of it */
    struct form_probe probe;
    bool avoids_mapping;  /* mapping its last file proved slower than reading */
    uint64_t error_count; /* how many it has reported */

    struct scratch shared_scratch;
    struct shared_job *shared_jobs; /* NULL until worker_prepare_to_share */
};

/* The state of one run. The settings, the plan and the console belong to the caller of
 * search_run. */
struct searcher {
    const struct search_settings *settings;
    const struct plan *plan;
    struct console *console;
    struct hint_context hints;
    struct scheduler *scheduler;
    struct worker *workers;
    size_t worker_count;
    size_t quota;         /* in processors; read when the first thread is about to start */
    atomic_bool is_over;  /* nothing more will be printed, so work may be abandoned */
    struct totals totals; /* of the committed batches */
};

/* Prepares worker `number` of a searcher, as the scheduler asks. Returns false if memory runs out,
 * or the processor quota pays for no more threads. */
bool worker_init(void *context, size_t number);

/* A worker that is zeroed, or only partly prepared, may be freed too. */
void worker_free(struct worker *worker, const struct searcher *searcher);

/* Allocates the worker's shared jobs, if it lacks them. Returns false if memory runs out. */
bool worker_prepare_to_share(struct worker *worker);

/* Whether no more of the worker's batch need be searched. */
static inline bool batch_is_done(const struct worker *worker)
{
    const struct searcher *searcher = worker->searcher;
    return searcher->is_over || (searcher->settings->quits_at_match && worker->totals->results > 0);
}

/* Whether starting threads will pay. It will once much text has been searched, counting the
 * committed batches and `bytes` more, or if the `ahead` bytes that are certain to be searched are
 * many. `is_costly` says that each byte takes long, so that fewer are enough. */
bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes, uint64_t ahead,
                            bool is_costly);

#endif
