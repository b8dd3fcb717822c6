/* The filter in front of a dictionary: where might one of its patterns start?
 *
 * A filter can test no more bytes than its shortest pattern has. So that a few short patterns do
 * not weaken it for the rest, the short and the long ones form two tiers. */
#ifndef KMP_DICT_FILTER_H
#define KMP_DICT_FILTER_H

#include "kmp/candidates.h"
#include "kmp/simd/filters.h"
#include "kmp/trie.h"

/* The filter for one range of lengths. Teddy or the grams test every start, and the fingerprints
 * test those that pass. */
struct tier {
    struct teddy teddy;
    struct grams grams; /* used if it has a table */
    struct fingerprints fingerprints;
};

struct dict_filter {
    const struct filter_kernels *kernels;
    struct tier tiers[2];
    size_t tier_count;
    bool is_absent; /* because none would be quicker than the automaton alone */
    size_t span;    /* testing a start reads no more than this many bytes from it */
};

/* Returns false if memory runs out. The filter must be freed even then. `is_optional` says that the
 * automaton alone is quick. */
bool kmp_dict_filter_build(struct dict_filter *filter, const struct pattern_list *list,
                           bool is_optional, kmp_simd simd);
void kmp_dict_filter_free(struct dict_filter *filter);

/* Fills a batch, as a filter_fn does. A match that the end of the text cuts short is no candidate.
 */
void kmp_dict_filter_run(const struct dict_filter *filter, const uint8_t *text, size_t length,
                         struct kmp_candidates *candidates, size_t from);

#endif
