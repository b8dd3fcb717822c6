/* The course of one input, chunk by chunk: scan, join, render, commit. Its worker runs these steps
 * in turn by itself. Once the input has its turn and is large, they become the inner pipeline, and
 * all the workers share them. */
#ifndef SEARCH_CHUNKS_H
#define SEARCH_CHUNKS_H

#include "search/searcher.h"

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

#endif
