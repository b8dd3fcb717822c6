/* The course of one input, chunk by chunk: scan, join, render, commit. Its worker runs these steps
 * in turn by itself. Once the input has its turn and is large, they become the inner pipeline, and
 * all the workers share them. */
#ifndef SEARCH_CHUNKS_H
#define SEARCH_CHUNKS_H

#include "search/searcher.h"

/* A worker, and the batch that it is searching. */
struct station {
    struct searcher *searcher;
    size_t worker;
    struct outlet *outlet;
    struct totals *totals; /* of the batch's earlier inputs */
};

/* Whether no more of the batch need be searched. */
static inline bool station_is_done(const struct station *station)
{
    const struct searcher *searcher = station->searcher;
    return searcher->is_over ||
           (searcher->request->settings->quits_at_match && station->totals->results > 0);
}

/* Between inputs: shows the results so far, and the progress, if the batch has its turn. */
static inline void station_try_to_show(const struct station *station)
{
    const struct searcher *searcher = station->searcher;
    if (outlet_try_drain(station->outlet)) {
        console_advance(searcher->request->console, searcher->totals.bytes + station->totals->bytes,
                        false);
    }
}

/* Searches the text of an input, and prints all but what follows its end. These return NULL or the
 * reason for a failure. `outcome` starts zeroed. */
const char *search_text(const struct station *station, const struct input *input, kmp_bytes text,
                        struct outcome *outcome);
const char *search_source(const struct station *station, const struct input *input,
                          struct source *source, struct outcome *outcome);

#endif
