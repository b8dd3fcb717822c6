/* How often each pattern has occurred. */
#ifndef MATCH_TALLY_H
#define MATCH_TALLY_H

#include "match/matcher.h"

/* The occurrences of a term alone, and those together with its whole chain (see matcher.h). A tally
 * is an array of these, one for each term. */
struct term_count {
    uint64_t alone;
    uint64_t chained;
};

/* Adds a tally, which this uses up, to `totals`, which has a number for each pattern. */
void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals);

#endif
