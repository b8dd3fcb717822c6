/* The way from one job to the console. Its results wait in a spool until the job has its turn, and
 * none leaves before the source has vouched for the text that it was made from. */
#ifndef SEARCH_ORDERED_OUTPUT_H
#define SEARCH_ORDERED_OUTPUT_H

#include "input/source.h"
#include "output/spool.h"
#include "search/scheduler.h"

struct ordered_output {
    struct spool spool;
    struct scheduler *scheduler;
    enum level level;
    size_t job;
    size_t worker; /* that is running the job's current step */
    bool has_turn;
    const struct source *source; /* of the results past `verified`, or NULL */
    uint64_t verified;           /* a position in the spool's writer */
    const char *error;           /* why the source would not vouch */
};

void ordered_output_init(struct ordered_output *output, struct console *console, enum level level,
                         size_t job);

/* Starts on a new job. */
void ordered_output_reset(struct ordered_output *output, struct scheduler *scheduler);

/* Says where the results come from, from now on. */
void ordered_output_set_source(struct ordered_output *output, const struct source *source);

/* Has the source vouch for the new results, or drops them. Returns NULL or the reason. */
const char *ordered_output_verify(struct ordered_output *output);

/* These two drain the spool and return true if the job has its turn. The second waits for that, and
 * fails only if the job has been dropped. */
bool ordered_output_try_drain(struct ordered_output *output);
bool ordered_output_drain(struct ordered_output *output);

#endif
