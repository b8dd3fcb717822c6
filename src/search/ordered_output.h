/* Keeping the output of jobs in order, and free of bytes that a shrinking file never held. */
#ifndef SEARCH_ORDERED_OUTPUT_H
#define SEARCH_ORDERED_OUTPUT_H

#include "input/source.h"
#include "output/spool.h"
#include "search/scheduler.h"

/* The output of one job. It waits in a spool until the job has its turn, which is when all earlier
 * jobs have been written out, and until the file's size has been checked again. */
struct ordered_output {
    struct spool spool; /* first, so that the spool's callback can cast back to this struct */
    struct scheduler *scheduler;
    enum level level;
    size_t job;
    size_t worker; /* that is running the job's current step */
    bool has_turn;
    const struct source *source; /* of the results past `verified`, or NULL */
    uint64_t verified;           /* the spool's results up to this position passed the check */
    const char *error;           /* why the check failed, or NULL */
};

void ordered_output_init(struct ordered_output *output, struct console *console,
                         struct scheduler *scheduler, enum level level, size_t job);

/* Starts on a new job, whose results come from `source`, which may be NULL. */
void ordered_output_reset(struct ordered_output *output, const struct source *source);

/* Says where the results come from, from now on. */
void ordered_output_set_source(struct ordered_output *output, const struct source *source);

/* Checks that the file has not shrunk, and drops the new results if it has. Returns NULL or the
 * reason. */
const char *ordered_output_verify(struct ordered_output *output);

/* These two drain the spool and return true if the job has its turn. The second waits for that, and
 * fails only if the job has been dropped. */
bool ordered_output_try_drain(struct ordered_output *output);
bool ordered_output_drain(struct ordered_output *output);

#endif
