#include "match/tally.h"

#include "match/compiled.h"

void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals)
{
    const size_t term_count = matcher->info.term_count;
    for (size_t longest = 0; longest < term_count; longest++) {
        size_t term = tally[longest].chained > 0 ? longest : NO_TERM;
        for (; term != NO_TERM; term = nesting_next(matcher->nesting, term, SIDE_SUFFIX)) {
            tally[term].alone += tally[longest].chained;
        }
    }
    for (size_t term = 0; term < term_count; term++) {
        totals[matcher_pattern(matcher, term)] += tally[matcher_first_equal(matcher, term)].alone;
    }
}
