/* The line on standard error that shows how far a long search has come. */
#ifndef OUTPUT_PROGRESS_H
#define OUTPUT_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum progress_mode { PROGRESS_NEVER, PROGRESS_WHEN_SLOW, PROGRESS_ALWAYS };

struct progress {
    enum progress_mode mode;
    char *const *operands; /* if they are all regular files, their sizes give the time left */
    size_t operand_count;
    uint64_t total;
    uint64_t started;
    uint64_t next_drawing;
    bool drawn;
};

/* `operands` is NULL if their sizes say nothing of the text that will be searched. */
void progress_init(struct progress *progress, enum progress_mode mode, char *const *operands,
                   size_t operand_count);

/* Draws the line, if it is time to. */
void progress_update(struct progress *progress, uint64_t bytes, bool live);

/* Call this before anything else is written to the terminal. */
void progress_erase(struct progress *progress);

#endif
