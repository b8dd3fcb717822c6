/* Leftmost-longest matches of a dictionary.
 *
 * Walking the trie from each candidate is quick while they are rare, but may read the same bytes
 * again and again. So the walks are charged to the filter's credit. While the filter is paused, the
 * automaton of the reversed patterns reads a block at a time, backwards and once, and yields the
 * longest match at every start in it. */
#include <stdlib.h>

#include "kmp/candidates.h"
#include "kmp/dict.h"

enum {
    /* So many steps of a walk cost as much credit as a byte of progress earns. */
    STEPS_PER_BYTE = 4,
    /* A block is at least as long as a pattern, which is how far past its end it must be read from.
     */
    MIN_BLOCK = 4 * MAX_LANE_TEXT,
};

/* The longest match at one start of a block. */
struct block_match {
    uint32_t start; /* in the block */
    uint32_t key;   /* of the backward trie */
};

struct kmp_longest {
    const kmp_dict *dict;
    size_t block_size;
    uint8_t *window;             /* room for two blocks, to join pieces */
    struct block_match *matches; /* at the starts [block_start, block_end), last first */

    const uint8_t *pending; /* the part of the caller's piece that `text` does not hold yet */
    size_t pending_length;
    bool pending_last;

    const uint8_t *text; /* `window`, or the caller's piece if that is all there is */
    size_t length;
    size_t decided;  /* a match that starts below this ends inside `text` */
    uint64_t offset; /* of text[0] */
    uint64_t resume; /* where the next match may start */
    struct kmp_filter_credit credit;
    uint64_t credited_until;
    size_t block_start;
    size_t block_end;
    size_t match_count;
    struct kmp_candidates candidates;
};

kmp_status kmp_longest_new(const kmp_dict *dict, kmp_longest **longest)
{
    *longest = NULL;
    if (!(dict->flags & KMP_DICT_LONGEST)) {
        return KMP_ERROR_ARGUMENT;
    }
    kmp_longest *l = calloc(1, sizeof *l);
    if (l == NULL) {
        return KMP_ERROR_MEMORY;
    }
    l->dict = dict;
    l->block_size = max_size(dict->longest, MIN_BLOCK);
    l->window = calloc(l->block_size, 2);
    l->matches = calloc(l->block_size, sizeof *l->matches);
    if (l->window == NULL || l->matches == NULL) {
        kmp_longest_free(l);
        return KMP_ERROR_MEMORY;
    }
    kmp_longest_reset(l);
    *longest = l;
    return KMP_OK;
}

void kmp_longest_free(kmp_longest *longest)
{
    if (longest != NULL) {
        free(longest->window);
        free(longest->matches);
        free(longest);
    }
}

void kmp_longest_reset(kmp_longest *longest)
{
    longest->pending_length = 0;
    longest->pending_last = false;
    longest->text = longest->window;
    longest->length = 0;
    longest->decided = 0;
    longest->offset = 0;
    longest->resume = 0;
    longest->credit = credit_at_start(longest->dict);
    longest->credited_until = 0;
}

void kmp_longest_feed(kmp_longest *longest, const void *data, size_t length, bool last)
{
    longest->pending = data;
    longest->pending_length = length;
    longest->pending_last = last;
}

void kmp_longest_resume(kmp_longest *longest, uint64_t offset)
{
    longest->resume = offset;
}

/* Drops the text that is dealt with, and takes in more. Returns false if there is none. */
static bool refill(kmp_longest *l)
{
    if (l->pending_length == 0 && !l->pending_last) {
        return false;
    }
    if (l->decided > 0) {
        l->offset += l->decided;
        l->length -= l->decided;
        memmove(l->window, l->text + l->decided, l->length);
    }
    size_t taken = l->pending_length;
    if (l->length == 0 && l->pending_last) {
        l->text = l->pending;
    } else if (taken > 0) {
        taken = min_size(taken, 2 * l->block_size - l->length);
        memcpy(l->window + l->length, l->pending, taken);
        l->pending += taken;
    }
    l->length += taken;
    l->pending_length -= taken;
    if (l->pending_last && l->pending_length == 0) {
        l->pending_last = false;
        l->decided = l->length;
    } else { /* waiting for two patterns' worth keeps the cost of moving the rest linear */
        l->decided = l->length >= 2 * l->dict->longest ? l->length - l->dict->longest : 0;
    }
    l->block_end = 0;
    candidates_reset(&l->candidates, l->length, l->dict->shortest, true);
    return true;
}

/* Stores the `length` bytes before `end`, last first. */
static void copy_reversed(uint8_t *to, const uint8_t *end, size_t length)
{
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= length; at += sizeof(uint64_t)) {
        store_u64(to + at, __builtin_bswap64(load_u64(end - at - sizeof(uint64_t))));
    }
    for (; at < length; at++) {
        to[at] = *(end - at - 1);
    }
}

static NEVER_INLINE void read_block_backwards(kmp_longest *l, size_t start)
{
    const struct automaton *automaton = &l->dict->backward;
    const size_t size = min_size(l->block_size, l->decided - start);
    struct kmp_state state = automaton_root(automaton);
    size_t count = 0;
    for (size_t end = min_size(size + l->dict->longest, l->length - start); end > 0;) {
        uint8_t reversed[MAX_LANE_TEXT];
        uint32_t ends[MAX_LANE_TEXT];
        struct end_list list = {ends, MAX_LANE_TEXT, 0};
        const size_t length = min_size(end, MAX_LANE_TEXT);
        copy_reversed(reversed, l->text + start + end, length);
        const size_t done = kmp_automaton_scan(automaton, &state, reversed, length, &list);
        for (size_t i = 0; i < list.count; i++) {
            const size_t at = end - end_offset(automaton, ends[i]);
            l->matches[count] = (struct block_match){(uint32_t)at, end_key(automaton, ends[i])};
            count += at < size;
        }
        end -= done;
    }
    l->block_start = start;
    l->block_end = start + size;
    l->match_count = count;
    l->credited_until = l->offset + l->block_end;
}

/* Each of the next two looks for a match from *start on, and returns its key or NULL. They leave
 * *start at that match, or past the starts that they have ruled out. */

static const struct key *next_in_block(kmp_longest *l, size_t *start)
{
    size_t count = l->match_count;
    while (count > 0 && l->matches[count - 1].start < *start - l->block_start) {
        count--;
    }
    l->match_count = count;
    *start = count > 0 ? l->block_start + l->matches[count - 1].start : l->block_end;
    return count > 0 ? &l->dict->backward.trie.keys[l->matches[count - 1].key] : NULL;
}

static void run_filter(void *context, struct kmp_candidates *candidates, size_t from)
{
    const kmp_longest *l = context;
    kmp_dict_filter_run(&l->dict->filter, l->text, l->length, candidates, from);
}

static const struct key *walk_from_candidate(kmp_longest *l, size_t *start)
{
    const struct trie *trie = &l->dict->forward.trie;
    const size_t from = *start;
    *start = min_size(candidates_next(&l->candidates, from, run_filter, l), l->decided);
    if (*start == l->decided) {
        return NULL;
    }
    const struct trie_walk walk = trie_walk(trie, l->text + *start, l->length - *start);
    credit_update(&l->credit, l->offset + *start, (size_t)(l->offset + *start - l->credited_until),
                  l->dict->candidate_cost + walk.depth / STEPS_PER_BYTE);
    l->credited_until = l->offset + *start;
    *start += walk.keys == 0;
    return walk.keys > 0 ? &trie->keys[trie_key(trie, walk.last_key_node)] : NULL;
}

bool kmp_longest_next(kmp_longest *longest, kmp_match *match)
{
    kmp_longest *l = longest;
    do {
        while (l->resume < l->offset + l->decided) {
            size_t start = (size_t)(l->resume - l->offset);
            if (start >= l->block_end && l->resume < l->credit.paused_until) {
                read_block_backwards(l, start);
            }
            const struct key *key =
                start < l->block_end ? next_in_block(l, &start) : walk_from_candidate(l, &start);
            l->resume = l->offset + start;
            if (key != NULL) {
                *match = key_match(key, l->resume);
                l->resume = match->end;
                return true;
            }
        }
    } while (refill(l));
    return false;
}

uint64_t kmp_longest_settled(const kmp_longest *longest)
{
    return min_u64(longest->resume, longest->offset + longest->length);
}
