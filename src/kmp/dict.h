/* Searching for many patterns: Aho-Corasick behind a filter. */
#ifndef KMP_DICT_H
#define KMP_DICT_H

#include "kmp/automaton.h"
#include "kmp/dict_filter.h"
#include "kmp/search.h"

/* A trie with more nodes than this outgrows the cache once it has links and rows. */
enum { LARGE_TRIE = 1 << 15 };

/* One with no more than this stays in the first cache, and needs no table of keys to be quick. */
enum { TINY_TRIE = 256 };

/* It owns all that it points to. */
struct kmp_dict {
    struct automaton forward;
    struct automaton backward; /* of the reversed patterns; only with KMP_DICT_LONGEST */
    struct dict_filter filter;
    kmp_pattern *only; /* does the searching, if there is just one pattern */
    unsigned flags;
    size_t shortest;
    size_t longest;
    size_t lookup_cost; /* these two are what the filter's credit is charged */
    size_t candidate_cost;
    _Atomic uint32_t *suffix_counts; /* how many keys end where each one does; 0 until known */
};

static inline kmp_match key_match(const struct key *key, uint64_t start)
{
    return (kmp_match){.start = start, .end = start + key->length, .pattern = key->pattern};
}

/* The filter earns credit for the text that it passes over, and pays for each candidate. Both are
 * counted in bytes that the automaton could read in the same time. Debt pauses the filter. */
enum {
    CREDIT_LIMIT = 2048, /* either way */
    /* A pause is at least as long as a batch of candidates, so that trying the filter again costs a
     * constant for each byte. It grows while the filter keeps failing. */
    MIN_PAUSE = BATCH_STARTS,
    MAX_PAUSE = 64 * MIN_PAUSE,
};

/* With no filter, the pause never ends. */
static inline struct kmp_filter_credit credit_at_start(const kmp_dict *dict)
{
    return (struct kmp_filter_credit){.paused_until = dict->filter.is_absent ? UINT64_MAX : 0};
}

/* Notes what the filter saved and cost on its way to `offset`, and pauses it if the automaton alone
 * would be quicker. The pause is longer than the cost, which keeps costly walks linear. */
static inline void credit_update(struct kmp_filter_credit *credit, uint64_t offset, size_t saved,
                                 size_t cost)
{
    const size_t most = 2 * (size_t)CREDIT_LIMIT + 1;
    credit->balance += saved >= cost ? (int32_t)min_size(saved - cost, most)
                                     : -(int32_t)min_size(cost - saved, most);
    if (credit->balance > CREDIT_LIMIT) {
        *credit = (struct kmp_filter_credit){.balance = CREDIT_LIMIT};
    } else if (credit->balance < -CREDIT_LIMIT) {
        const size_t pause = min_size(max_size(4 * (size_t)credit->pause, MIN_PAUSE), MAX_PAUSE);
        *credit = (struct kmp_filter_credit){.paused_until = offset + pause + cost,
                                             .pause = (uint32_t)pause};
    }
}

/* For a search that stands at a candidate, with no open match: looks up that candidate and the next
 * few, lists their matches in the batch, and moves on past them. Returns false if it cannot, and
 * the automaton must then take the candidate. */
bool kmp_dict_look_up(struct kmp_search *s);

/* A dictionary's side of the stream functions, as pattern.h has them for one pattern. */
void kmp_dict_feed(struct kmp_search *s, const void *text, size_t length, bool last);
bool kmp_dict_next(struct kmp_search *s, kmp_match *match);
bool kmp_dict_next_end(struct kmp_search *s, kmp_match *match);
void kmp_dict_skip(struct kmp_search *s, uint64_t offset);
uint64_t kmp_dict_settled(const struct kmp_search *s);

#endif
