/* Leftmost-longest matches of a dictionary.
 *
 * Walking the trie from each candidate is quick, but may read the same bytes again and again. So
 * the walks have a budget, `credit`, that grows with the progress made. When it is spent, the
 * automaton of the reversed patterns reads a block backwards, once, and yields the longest match at
 * every start in it. */
#include <stdlib.h>

#include "kmp/candidates.h"
#include "kmp/dict.h"

/* The steps of walking that each byte of progress adds to the budget, and that a text begins with.
 */
enum { CREDIT_PER_BYTE = 4, INITIAL_CREDIT = 64 };

/* A block is at least as long as a pattern, which is how far past its end it must be read from. */
enum { MIN_BLOCK = 256 };

struct kmp_longest {
    const kmp_dict *dict;
    size_t block_size;
    uint8_t *window;      /* room for two blocks, to join pieces */
    uint32_t *block_keys; /* the backward key at each of the starts [block_start, block_end) */

    const uint8_t *pending; /* the part of the caller's piece that `text` does not hold yet */
    size_t pending_length;
    bool pending_last;

    const uint8_t *text; /* `window`, or the caller's piece if that is all there is */
    size_t length;
    size_t decided;  /* a match that starts below this ends inside `text` */
    uint64_t offset; /* of text[0] */
    uint64_t resume; /* where the next match may start */
    uint64_t credited_until;
    int64_t credit;
    size_t block_start;
    size_t block_end;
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
    l->block_keys = calloc(l->block_size, sizeof *l->block_keys);
    if (l->window == NULL || l->block_keys == NULL) {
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
        free(longest->block_keys);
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
    longest->credited_until = 0;
    longest->credit = INITIAL_CREDIT;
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

static void read_block_backwards(kmp_longest *l, size_t start)
{
    l->block_start = start;
    l->block_end = min_size(start + l->block_size, l->length);
    struct kmp_state state = automaton_root();
    for (size_t at = min_size(l->block_end + l->dict->longest, l->length); at-- > start;) {
        state = automaton_step(&l->dict->backward, state, l->text[at]);
        if (at < l->block_end) {
            l->block_keys[at - start] = state.key;
        }
    }
}

/* The longest key that starts at `start`, or NULL. */
static const struct key *longest_at(kmp_longest *l, size_t start)
{
    if (start >= l->block_end) {
        l->credit += CREDIT_PER_BYTE * (int64_t)(l->offset + start - l->credited_until);
        l->credited_until = l->offset + start;
        if (l->credit >= 0) {
            const struct trie *trie = &l->dict->forward.trie;
            const struct trie_walk walk = trie_walk(trie, l->text + start, l->length - start);
            l->credit -= (int64_t)walk.depth;
            return walk.keys > 0 ? &trie->keys[trie_key(trie, walk.last_key_node)] : NULL;
        }
        read_block_backwards(l, start);
    }
    const uint32_t key = l->block_keys[start - l->block_start];
    return key != NO_KEY ? &l->dict->backward.trie.keys[key] : NULL;
}

static void run_filter(void *context, struct kmp_candidates *candidates, size_t from)
{
    const kmp_longest *l = context;
    kmp_dict_filter_run(&l->dict->filter, l->text, l->length, candidates, from);
}

bool kmp_longest_next(kmp_longest *longest, kmp_match *match)
{
    kmp_longest *l = longest;
    do {
        while (l->resume < l->offset + l->decided) {
            const size_t start =
                candidates_next(&l->candidates, (size_t)(l->resume - l->offset), run_filter, l);
            if (start >= l->decided) {
                l->resume = l->offset + l->decided;
                break;
            }
            const struct key *key = longest_at(l, start);
            if (key != NULL) {
                *match = key_match(key, l->offset + start);
                l->resume = match->end;
                return true;
            }
            l->resume = l->offset + start + 1;
        }
    } while (refill(l));
    return false;
}
