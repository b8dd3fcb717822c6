/* The state of one run, which the two pipelines share: batches.c takes it from file to file, and
 * chunks.c through a file that is too large or too unusual for a batch. */
#ifndef SEARCH_SEARCHER_H
#define SEARCH_SEARCHER_H

#include "search/diagnosis.h"
#include "search/scheduler.h"
#include "search/search.h"
#include "select/selector.h"

struct chunk_job {
    struct parcel parcel;
    struct findings findings;
};

struct searcher {
    const struct search_request *request;
    struct plan plan;
    struct doctor doctor;
    size_t workers;
    size_t quota; /* in processors; read when the first thread is about to start */
    struct scheduler *scheduler;
    struct workspace *workspaces; /* one for each worker */
    struct chunk_job *chunk_jobs;

    /* Only commits touch these. */
    struct selector *selector;
    struct visit visit;
    struct search_totals totals;
    bool mapping_disappoints; /* the last file to be mapped was mostly read instead */
};

/* What the head of an input says, as far as this search cares. */
struct traits {
    bool binary;
    enum cause cause;
};

/* These two may be called in any thread. */
bool searcher_is_binary(const struct searcher *searcher, kmp_bytes head);
bool searcher_is_output(const struct searcher *searcher, const struct stat *status);

/* Whether threads will pay, judging by the inputs that are done and by `bytes` more. */
bool searcher_wants_threads(const struct searcher *searcher, uint64_t bytes);

/* An input is begun, its chunks are reported until visit.done, its last line is closed,
 * and it is ended. */
void searcher_begin(struct searcher *searcher, const struct input *input, struct traits traits,
                    const struct source *source, uint64_t start);
/* Where the findings stop short of the end of the chunk, scans and reports the rest too. */
void searcher_report(struct searcher *searcher, size_t worker, const struct chunk *chunk,
                     struct findings *findings);
void searcher_close(struct searcher *searcher);
void searcher_end(struct searcher *searcher, const struct input *input, enum cause cause);

/* Searches an open input, chunk by chunk. */
void search_chunks(struct searcher *searcher, size_t worker, int fd, struct input input);

/* Searches all inputs. Returns false if there is no memory to begin. */
bool search_batches(struct searcher *searcher);

#endif
