/* The way from one job to the console. Its results wait in a spool until the job has its turn, and
 * none leaves before the source has vouched for the text that it was made from. */
#ifndef SEARCH_ORDERED_OUTPUT_H
#define SEARCH_ORDERED_OUTPUT_H

#include "input/source.h"
#include "output/spool.h"
#include "search/scheduler.h"

struct outlet {
    struct spool spool;
    struct scheduler *scheduler;
    enum level level;
    size_t job;
    size_t worker; /* that is running the job's current step */
    bool has_turn;
    const struct source *source; /* of the results past `vouched`, or NULL */
    uint64_t vouched;            /* a position in the spool's writer */
    const char *error;           /* why the source would not vouch */
};

void outlet_init(struct outlet *outlet, struct console *console, enum level level, size_t job);

/* Starts on a new job. */
void outlet_reset(struct outlet *outlet, struct scheduler *scheduler);

/* Says where the results come from, from now on. */
void outlet_set_source(struct outlet *outlet, const struct source *source);

/* Has the source vouch for the new results, or drops them. Returns NULL or the reason. */
const char *outlet_vouch(struct outlet *outlet);

/* These two drain the spool and return true if the job has its turn. The second waits for that, and
 * fails only if the job has been dropped. */
bool outlet_try_drain(struct outlet *outlet);
bool outlet_drain(struct outlet *outlet);

#endif
