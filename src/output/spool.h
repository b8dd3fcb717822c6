/* Holding output in memory until it may go to the console. Results are put through `writer`, and
 * messages through spool_add. spool_drain then hands both to the console, in order. */
#ifndef OUTPUT_SPOOL_H
#define OUTPUT_SPOOL_H

#include "base/buffer.h"
#include "output/console.h"
#include "output/writer.h"

/* Results and directives, in order. It points into itself, so it cannot be moved. */
struct spool {
    struct writer writer;
    struct buffer directives;
    struct console *console;
    size_t limit; /* that the buffer may grow to */
    /* Called when the spool can take no more. It waits until the console is free to use, and
     * returns false if the contents are to be dropped instead. NULL if it is always free. */
    bool (*wait_for_turn)(struct spool *self);
    uint8_t first_buffer[256]; /* so that there is room even when memory has run out */
};

/* The size at which a spool that need not wait is best emptied. */
enum { SPOOL_STREAMING_SIZE = 64 * 1024 };

void spool_init(struct spool *spool, struct console *console, size_t limit,
                bool (*wait_for_turn)(struct spool *self));
void spool_free(struct spool *spool);

/* Adds a directive after the results so far. Its strings are copied, and its hint is not. */
void spool_add(struct spool *spool, struct directive directive);

/* Hands the contents to the console. */
void spool_drain(struct spool *spool);

/* Drops the results from `position` on, as writer_position counts. Those that have already gone to
 * the console stay there. */
void spool_truncate(struct spool *spool, uint64_t position);

/* Drops all of the contents. */
void spool_clear(struct spool *spool);

#endif
