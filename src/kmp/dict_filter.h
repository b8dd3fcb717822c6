/* The filter in front of a dictionary: where might one of its keys start?
 *
 * A filter can test no more bytes than its shortest key has. So that a few short keys do not weaken
 * it for the rest, the short and the long ones form two tiers. Each tier tests every start, and the
 * table of keys tests the fingerprints of those that pass. */
#ifndef KMP_DICT_FILTER_H
#define KMP_DICT_FILTER_H

#include "kmp/candidates.h"
#include "kmp/tier.h"

struct dict_filter {
    const struct dict_kernels *kernels; /* in static storage */
    struct tier tiers[MAX_TIERS];
    struct key_table table; /* has the number of tiers */
    bool is_absent;         /* because none would be quicker than the automaton alone */
    size_t span;            /* testing a start reads no more than this many bytes from it */
};

/* `filter` is all zero, and `trie` outlives it. `is_optional` says that the automaton alone is
 * quick. Returns false if memory runs out. The filter must be freed even then. */
bool kmp_dict_filter_build(struct dict_filter *filter, const struct trie *trie, bool ignores_case,
                           bool is_optional, kmp_simd simd);
void kmp_dict_filter_free(struct dict_filter *filter);

/* Fills a batch, as a filter_fn does. A match that the end of the text cuts short may or may not be
 * a candidate. */
void kmp_dict_filter_run(const struct dict_filter *filter, const uint8_t *text, size_t length,
                         struct kmp_candidates *candidates, size_t from);

#endif
