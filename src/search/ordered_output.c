#include "search/ordered_output.h"

/* How much output a job may make before its turn. */
static const size_t SPOOL_LIMITS[] = {[OUTER] = 1 << 20, [INNER] = 1 << 19};

static bool take_turn(struct ordered_output *output, bool has_turn)
{
    output->has_turn = has_turn;
    if (has_turn) {
        output->spool.limit = SPOOL_STREAMING_SIZE;
        ordered_output_verify(output);
    }
    return has_turn;
}

static bool wait_for_turn(struct spool *spool)
{
    struct ordered_output *output = (struct ordered_output *)spool;
    return take_turn(output,
                     output->has_turn || scheduler_await_turn(output->scheduler, output->level,
                                                              output->job, output->worker));
}

void ordered_output_init(struct ordered_output *output, struct console *console,
                         struct scheduler *scheduler, enum level level, size_t job)
{
    *output = (struct ordered_output){.scheduler = scheduler, .level = level, .job = job};
    spool_init(&output->spool, console, SPOOL_LIMITS[level], wait_for_turn);
}

void ordered_output_reset(struct ordered_output *output, const struct source *source)
{
    spool_clear(&output->spool);
    output->spool.limit = SPOOL_LIMITS[output->level];
    output->has_turn = false;
    ordered_output_set_source(output, source);
}

void ordered_output_set_source(struct ordered_output *output, const struct source *source)
{
    output->source = source;
    output->verified = writer_position(&output->spool.writer);
    output->error = NULL;
}

const char *ordered_output_verify(struct ordered_output *output)
{
    const uint64_t position = writer_position(&output->spool.writer);
    if (output->error == NULL && output->source != NULL && position > output->verified) {
        output->error = source_verify(output->source);
    }
    if (output->error != NULL) {
        spool_truncate(&output->spool, output->verified);
    } else {
        output->verified = position;
    }
    return output->error;
}

bool ordered_output_try_drain(struct ordered_output *output)
{
    if (take_turn(output, output->has_turn ||
                              scheduler_has_turn(output->scheduler, output->level, output->job))) {
        spool_drain(&output->spool);
    }
    return output->has_turn;
}

bool ordered_output_drain(struct ordered_output *output)
{
    if (wait_for_turn(&output->spool)) {
        spool_drain(&output->spool);
    }
    return output->has_turn;
}
