/* Whether some text holds every pattern. */
#ifndef MATCH_COVERAGE_H
#define MATCH_COVERAGE_H

#include "match/finder.h"

struct coverage {
    struct finder finder;
    size_t needed;
    size_t found;
    bool found_empty;
    uint64_t round;
    uint64_t *seen_in; /* the last round in which each term was seen */
};

/* For chunks that own up to `size` bytes. It must be freed even on failure. */
bool coverage_init(struct coverage *coverage, const struct query *query, size_t size);
void coverage_free(struct coverage *coverage);

/* Starts on another text. */
void coverage_clear(struct coverage *coverage);
void coverage_add(struct coverage *coverage, const struct chunk *chunk);
bool coverage_is_complete(const struct coverage *coverage);

#endif
