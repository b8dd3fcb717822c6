/* Whether some text holds every pattern. */
#ifndef MATCH_COVERAGE_H
#define MATCH_COVERAGE_H

#include "match/matcher.h"

struct coverage;

/* For chunks that own up to `size` bytes. NULL if memory runs out. */
struct coverage *coverage_new(const struct matcher *matcher, size_t size);
void coverage_free(struct coverage *coverage);

/* Starts on another text. */
void coverage_clear(struct coverage *coverage);

/* Adds a part of the text, and says whether all the patterns have now been seen. */
bool coverage_add(struct coverage *coverage, const struct chunk *chunk);

#endif
