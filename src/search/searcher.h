/* The state of one run, and of each of its threads. */
#ifndef SEARCH_SEARCHER_H
#define SEARCH_SEARCHER_H

#include <stdatomic.h>

#include "hint/input_hints.h"
#include "output/printer.h"
#include "search/ordered_output.h"
#include "search/search.h"
#include "select/selector.h"

/* How many chunks of a shared input each worker may have under way. */
enum { CHUNKS_PER_WORKER = 4 };

/* A file below this size is read whole. */
enum { SMALL_FILE_SIZE = 256 * 1024 };

/* One chunk on its way from the source to the console. */
struct chunk_job {
    struct chunk_buffer loaded;
    struct scan_result *scanned;
    struct events events;
    struct printer printer;
    struct ordered_output *output;
    uint64_t needed; /* how many of its bytes the join used */
    bool is_last;    /* no later chunk is needed */
};

struct shared_job {
    struct chunk_job task;
    struct ordered_output output;
    struct block block;
};

/* A worker that waits for its turn in the middle of its own input helps with the shared one, so it
 * has tools for each. */
struct worker {
    struct selector *selector;
    struct term_count *tally; /* for DETAIL_TALLY */
    struct scratch scratch;
    struct chunk_job task;
    uint8_t *small_file;
    struct text_traits traits; /* of its current input, if the hints examine all of it */
    bool avoids_mapping;       /* its last file to be mapped was mostly read instead */

    struct scratch shared_scratch;
    struct shared_job *shared_jobs; /* NULL until it is ready to share */
};

struct searcher {
    const struct search_request *request;
    const struct plan *plan;
    const struct selector_kind *kind;
    struct hint_context hints;
    struct scheduler *scheduler;
    struct worker *workers;
    size_t worker_count;
    size_t quota;         /* in processors; read when the first thread is about to start */
    atomic_bool is_over;  /* nothing more will be printed, so work may be abandoned */
    struct totals totals; /* of the committed batches */
};

/* It must be freed even on failure. */
bool searcher_init(struct searcher *searcher, const struct search_request *request);
void searcher_free(struct searcher *searcher);

/* Gives a worker the tools for shared inputs, if it lacks them. Returns false if memory runs out.
 */
bool searcher_prepare_to_share(struct searcher *searcher, size_t worker);

/* Whether threads will pay, judging by the committed batches and by `bytes` more that have been
 * searched, or by `ahead` bytes that are certain to be. `is_costly` says that each takes long. */
bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes, uint64_t ahead,
                            bool is_costly);

/* A worker, and the batch that it is searching. */
struct batch_search {
    struct searcher *searcher;
    size_t worker;
    struct ordered_output *output;
    struct totals *totals; /* of the batch's earlier inputs */
};

/* Whether no more of the batch need be searched. */
static inline bool batch_is_done(const struct batch_search *batch)
{
    const struct searcher *searcher = batch->searcher;
    return searcher->is_over ||
           (searcher->request->settings->quits_at_match && batch->totals->results > 0);
}

/* Between inputs: shows the results so far, and the progress, if the batch has its turn. */
static inline void batch_try_to_show(const struct batch_search *batch)
{
    const struct searcher *searcher = batch->searcher;
    if (ordered_output_try_drain(batch->output)) {
        console_advance(searcher->request->console, searcher->totals.bytes + batch->totals->bytes,
                        false);
    }
}

/* Searches the text of an input, and prints all but what follows its end. These return NULL or the
 * reason for a failure. `result` starts zeroed. */
const char *search_text(const struct batch_search *batch, const struct input *input, kmp_bytes text,
                        struct input_result *result);
const char *search_source(const struct batch_search *batch, const struct input *input,
                          struct source *source, struct input_result *result);

void search_entry(const struct batch_search *batch, const struct entry *entry);

/* Searches all inputs. Returns false if there is no memory to begin. */
bool search_batches(struct searcher *searcher);

#endif
