/* The search of one input's text, chunk by chunk. */
#ifndef SEARCH_CHUNKS_H
#define SEARCH_CHUNKS_H

#include "search/worker.h"

/* A file, standard input or a member of an archive, and how the search came to it. */
struct input {
    const char *name;
    bool named;           /* it is an operand, and was not found in a directory */
    uint64_t size;        /* of the file, or NOWHERE if it is not a regular one */
    bool only_as_archive; /* the globs leave it out, so search it only if it is an archive */
    unsigned depth;       /* how many archives it lies in */
    /* The input is a part of an archive that has no name of its own, such as loose bytes. It goes
     * by the archive's name, so -c and -L list it only if it has results. */
    bool is_unnamed_part;
};

/* These two search an input and print its results: search_text one that is all in memory, and
 * search_source one that comes in chunks. The caller prints what follows the results, such as a
 * count. They add to `result`, and return NULL or the reason for a failure. That string lasts until
 * the worker's next input, or until the source is closed. */
const char *search_text(struct worker *worker, const struct input *input, kmp_bytes text,
                        struct input_result *result);
const char *search_source(struct worker *worker, const struct input *input, struct source *source,
                          struct input_result *result);

#endif
