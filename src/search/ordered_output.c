#include "search/ordered_output.h"

/* How much output a job may make before its turn. */
static const size_t SPOOL_LIMITS[] = {[OUTER] = 1 << 20, [INNER] = 1 << 19};

static bool take_turn(struct outlet *outlet, bool has_turn)
{
    outlet->has_turn = has_turn;
    if (has_turn) {
        outlet->spool.limit = SPOOL_STREAMING_SIZE;
        outlet_vouch(outlet);
    }
    return has_turn;
}

static bool await(struct spool *spool)
{
    struct outlet *outlet = (struct outlet *)spool;
    return take_turn(outlet,
                     outlet->has_turn || scheduler_await_turn(outlet->scheduler, outlet->level,
                                                              outlet->job, outlet->worker));
}

void outlet_init(struct outlet *outlet, struct console *console, enum level level, size_t job)
{
    *outlet = (struct outlet){.level = level, .job = job};
    spool_init(&outlet->spool, console, SPOOL_LIMITS[level], await);
}

void outlet_reset(struct outlet *outlet, struct scheduler *scheduler)
{
    spool_clear(&outlet->spool);
    outlet->spool.limit = SPOOL_LIMITS[outlet->level];
    outlet->scheduler = scheduler;
    outlet->has_turn = false;
    outlet_set_source(outlet, NULL);
}

void outlet_set_source(struct outlet *outlet, const struct source *source)
{
    outlet->source = source;
    outlet->vouched = writer_position(&outlet->spool.writer);
    outlet->error = NULL;
}

const char *outlet_vouch(struct outlet *outlet)
{
    const uint64_t position = writer_position(&outlet->spool.writer);
    if (outlet->error == NULL && outlet->source != NULL && position > outlet->vouched) {
        outlet->error = source_vouch(outlet->source);
    }
    if (outlet->error != NULL) {
        spool_cut(&outlet->spool, outlet->vouched);
    } else {
        outlet->vouched = position;
    }
    return outlet->error;
}

bool outlet_try_drain(struct outlet *outlet)
{
    if (take_turn(outlet, outlet->has_turn ||
                              scheduler_has_turn(outlet->scheduler, outlet->level, outlet->job))) {
        spool_drain(&outlet->spool);
    }
    return outlet->has_turn;
}

bool outlet_drain(struct outlet *outlet)
{
    if (await(&outlet->spool)) {
        spool_drain(&outlet->spool);
    }
    return outlet->has_turn;
}
