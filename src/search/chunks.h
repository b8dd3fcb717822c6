/* The search of one input's text, chunk by chunk. */
#ifndef SEARCH_CHUNKS_H
#define SEARCH_CHUNKS_H

#include "search/worker.h"

/* A file, standard input or a member of an archive, and how the search came to it. */
struct input {
    const char *name;
    bool named;           /* it is an operand, and was not found in a directory */
    uint64_t size;        /* of the file, or NOWHERE if it is not a regular one */
    bool only_as_archive; /* it is not to be searched unless it is one */
    unsigned depth;       /* how many archives it lies in */
    bool is_unnamed_part; /* of an archive, whose name it has; it is not listed without results */
};

/* These search an input, which is all in memory or has a source, and print all but what follows its
 * end. They add to `result`, and return NULL or the reason for a failure. */
const char *search_text(struct worker *worker, const struct input *input, kmp_bytes text,
                        struct input_result *result);
const char *search_source(struct worker *worker, const struct input *input, struct source *source,
                          struct input_result *result);

#endif
