/* Building a dictionary, and finding all its matches. As with one pattern, the filter only ever
 * moves the start of the open match forward. */
#include "kmp/dict.h"

#include <stdlib.h>

enum {
    /* Getting a candidate from the filter takes about as long as this many steps of the automaton.
     */
    FILTER_COST = 4,
    /* The filter is paused when it has cost this many steps more than it saved. Its savings
     * count up to the same amount. */
    CREDIT_LIMIT = 512,
    /* A trie with more nodes than this outgrows the cache once it has links and rows. */
    LARGE_TRIE = 1 << 15,
    /* How far a plain walk down the trie may run past the next candidate, whose own walk reads
     * those bytes again. */
    WALK_OVERLAP = 16,
};

static kmp_status measure_patterns(kmp_dict *dict, struct pattern_list *list)
{
    dict->shortest = SIZE_MAX;
    for (size_t i = 0; i < list->count; i++) {
        const size_t length = list->patterns[i].length;
        if (length == 0 || length > KMP_MAX_BYTES - list->total_length) {
            return length == 0 ? KMP_ERROR_EMPTY : KMP_ERROR_TOO_LARGE;
        }
        list->total_length += length;
        dict->shortest = min_size(dict->shortest, length);
        dict->longest = max_size(dict->longest, length);
    }
    return KMP_OK;
}

/* A stable counting sort. Returns NULL if memory runs out. */
static uint32_t *order_by_length(const struct pattern_list *list, size_t longest)
{
    uint32_t *order = calloc(list->count + 1, sizeof *order);
    uint32_t *next = calloc(longest + 2, sizeof *next);
    if (order == NULL || next == NULL) {
        free(order);
        free(next);
        return NULL;
    }
    for (size_t i = 0; i < list->count; i++) {
        next[list->patterns[i].length + 1]++;
    }
    for (size_t length = 1; length <= longest; length++) {
        next[length] += next[length - 1];
    }
    for (size_t i = 0; i < list->count; i++) {
        order[next[list->patterns[i].length]++] = (uint32_t)i;
    }
    free(next);
    return order;
}

static kmp_status build(kmp_dict *dict, struct pattern_list *list, kmp_simd simd)
{
    const kmp_status status = measure_patterns(dict, list);
    if (status != KMP_OK) {
        return status;
    }
    uint32_t *order = order_by_length(list, dict->longest);
    list->order = order;
    dict->suffix_counts = calloc(list->count + 1, sizeof *dict->suffix_counts);
    const bool built =
        order != NULL && dict->suffix_counts != NULL &&
        kmp_automaton_build(&dict->forward, list, false) &&
        (!(dict->flags & KMP_DICT_LONGEST) || kmp_automaton_build(&dict->backward, list, true)) &&
        kmp_dict_filter_build(&dict->filter, list, simd);
    free(order);
    return built ? KMP_OK : KMP_ERROR_MEMORY;
}

kmp_status kmp_dict_new(const kmp_bytes *patterns, size_t count, unsigned flags, kmp_simd simd,
                        kmp_dict **dict)
{
    *dict = NULL;
    if (flags & ~(unsigned)KMP_DICT_LONGEST) {
        return KMP_ERROR_ARGUMENT;
    }
    if (kmp_simd_choose(simd, &simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    kmp_dict *d = calloc(1, sizeof *d);
    if (d == NULL) {
        return KMP_ERROR_MEMORY;
    }
    d->flags = flags;
    struct pattern_list list = {.patterns = patterns, .count = count};
    const kmp_status status = build(d, &list, simd);
    if (status != KMP_OK) {
        kmp_dict_free(d);
        return status;
    }
    *dict = d;
    return KMP_OK;
}

void kmp_dict_free(kmp_dict *dict)
{
    if (dict != NULL) {
        kmp_automaton_free(&dict->forward);
        kmp_automaton_free(&dict->backward);
        kmp_dict_filter_free(&dict->filter);
        free(dict->suffix_counts);
        free(dict);
    }
}

void kmp_dict_stream(const kmp_dict *dict, kmp_stream *stream)
{
    kmp_search_init(&stream->search, NULL, dict);
    stream->search.many = (struct kmp_dict_state){.state = automaton_root(), .shorter = NO_KEY};
    kmp_dict_feed(&stream->search, NULL, 0, false);
}

void kmp_dict_feed(struct kmp_search *s, const void *text, size_t length, bool last)
{
    kmp_search_feed(s, text, length, last);
    candidates_reset(&s->candidates, s->length, s->last ? s->dict->shortest : s->dict->filter.span,
                     s->last);
    s->many.settled = 0;
}

void kmp_dict_shorten(struct kmp_search *s, uint64_t most)
{
    struct kmp_state state = most > 0 ? s->many.state : automaton_root();
    while (state.depth > most) {
        state = kmp_automaton_fail(&s->dict->forward, state);
    }
    s->many.state = state;
    s->many.shorter = NO_KEY;
}

static void run_filter(void *context, struct kmp_candidates *candidates, size_t from)
{
    const struct kmp_search *s = context;
    kmp_dict_filter_run(&s->dict->filter, s->text, s->length, candidates, from);
}

/* Records that the filter has skipped `saved` bytes, and pauses it if it costs more than it saves.
 */
static void update_credit(struct kmp_search *s, size_t saved)
{
    ptrdiff_t credit = s->many.credit + (ptrdiff_t)min_size(saved, CREDIT_LIMIT) - FILTER_COST;
    if (credit < -CREDIT_LIMIT) {
        s->filter_paused_until = s->at + FILTER_PAUSE;
        credit = 0;
    }
    s->many.credit = credit < CREDIT_LIMIT ? credit : CREDIT_LIMIT;
}

/* Jumps to the next candidate, unless one is in the open match. Returns whether it jumped. */
static bool move_to_candidate(struct kmp_search *s)
{
    const size_t start =
        candidates_next(&s->candidates, s->at - s->many.state.depth, run_filter, s);
    s->many.settled = start + 1;
    const bool jumps = start >= s->at;
    const size_t saved = jumps ? start - s->at : 0;
    if (jumps) {
        s->at = start;
        s->many.state = automaton_root();
    }
    update_credit(s, saved);
    return jumps;
}

/* Whether a walk down the trie decides the candidate at `at`, given that the next is at `next`. If
 * so, stores its key, or NO_KEY. */
static bool walk_decides(const struct kmp_search *s, size_t next, uint32_t *key)
{
    const struct trie *trie = &s->dict->forward.trie;
    const size_t limit = min_size(next + WALK_OVERLAP, s->length) - s->at;
    const struct trie_walk walk = trie_walk(trie, s->text + s->at, limit);
    if (walk.depth == limit || walk.keys > 1) {
        return false;
    }
    *key = walk.keys > 0 ? trie_key(trie, walk.last_key_node) : NO_KEY;
    /* The next candidate's match must not be able to end first. */
    return *key == NO_KEY || s->at + trie->keys[*key].length < next + s->dict->shortest;
}

/* Skips the candidates, from `next` on, that a few steps in the trie show to be false. */
static size_t skip_false_candidates(struct kmp_search *s, size_t next)
{
    while (s->length - next >= WALK_OVERLAP) {
        const struct trie_walk walk =
            trie_walk(&s->dict->forward.trie, s->text + next, WALK_OVERLAP);
        if (walk.depth == WALK_OVERLAP || walk.keys > 0) {
            break;
        }
        next = candidates_next(&s->candidates, next + 1, run_filter, s);
    }
    return next;
}

/* If no other candidate overlaps this one, a plain walk down the trie decides it, and no failure
 * link need be computed. In that case this stores its key, or NO_KEY, and moves on to the next. */
static bool verify_by_walk(struct kmp_search *s, uint32_t *key)
{
    size_t next = candidates_next(&s->candidates, s->at + 1, run_filter, s);
    if (!walk_decides(s, next, key)) {
        const size_t next_viable = skip_false_candidates(s, next);
        if (next_viable == next || !walk_decides(s, next_viable, key)) {
            return false;
        }
        next = next_viable;
    }
    update_credit(s, next - s->at);
    s->at = next;
    return true;
}

/* Takes known transitions while they have all the flags in `wanted`, and then one more. */
static void run_automaton(struct kmp_search *s, size_t limit, uint32_t wanted)
{
    const struct automaton *automaton = &s->dict->forward;
    const uint8_t *text = s->text;
    struct kmp_state state = s->many.state;
    size_t at = s->at;
    if (state.row != NO_ROW) {
        const _Atomic uint32_t *cells = automaton->rows->cells;
        size_t row = state.row;
        for (; at + 1 < limit; at++) {
            const _Atomic uint32_t *column = cells + automaton->column[text[at]];
            const uint32_t transition = atomic_load_explicit(column + row, memory_order_acquire);
            if ((transition & wanted) != wanted) {
                break;
            }
            row = transition & ~(uint32_t)TRANSITION_FLAGS;
        }
        state = automaton_state(automaton, (uint32_t)row);
    }
    s->many.state = automaton_step(automaton, state, text[at]);
    s->at = at + 1;
}

/* Whether the last candidate has failed, and the open match starts in this piece. */
static bool filter_can_help(const struct kmp_search *s)
{
    return s->at >= s->filter_paused_until && s->at >= s->many.settled + s->many.state.depth;
}

/* Finds the next end of a match. Returns its longest key, or NO_KEY when the piece is over. */
static uint32_t next_key(struct kmp_search *s, size_t *end)
{
    const struct trie *trie = &s->dict->forward.trie;
    while (s->at < s->length) {
        if (filter_can_help(s) && move_to_candidate(s)) {
            const size_t start = s->at;
            uint32_t key = NO_KEY;
            if (start == s->length) {
                break;
            }
            if (trie->node_count > LARGE_TRIE && verify_by_walk(s, &key)) {
                if (key == NO_KEY) {
                    continue;
                }
                *end = start + trie->keys[key].length;
                return key;
            }
        }
        if (s->at < s->filter_paused_until) {
            run_automaton(s, min_size(s->filter_paused_until, s->length), TRANSITION_NO_MATCH);
        } else {
            run_automaton(s, s->length, TRANSITION_NO_MATCH | TRANSITION_DESCENDS);
        }
        if (s->many.state.key != NO_KEY) {
            *end = s->at;
            return s->many.state.key;
        }
    }
    return NO_KEY;
}

/* Whether other keys may end with the one just found. None do after a plain walk. */
static bool may_have_suffixes(const struct kmp_search *s)
{
    return s->many.state.key != NO_KEY;
}

bool kmp_dict_next(struct kmp_search *s, kmp_match *match, bool all)
{
    const struct automaton *automaton = &s->dict->forward;
    size_t end = s->at;
    const uint32_t key = all && s->many.shorter != NO_KEY ? s->many.shorter : next_key(s, &end);
    s->many.shorter = NO_KEY;
    if (key == NO_KEY) {
        return false;
    }
    if (all && may_have_suffixes(s)) {
        s->many.shorter = kmp_automaton_suffix_key(automaton, key);
    }
    const struct key *found = &automaton->trie.keys[key];
    *match = key_match(found, s->offset + end - found->length);
    return true;
}

bool kmp_dict_find(const kmp_dict *dict, const void *text, size_t length, kmp_match *match)
{
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_dict_feed(&stream.search, text, length, true);
    return kmp_dict_next(&stream.search, match, false);
}

/* How many keys are suffixes of `key`, itself included. */
static uint32_t count_suffixes(const kmp_dict *dict, uint32_t key)
{
    uint32_t count = atomic_load_explicit(&dict->suffix_counts[key], memory_order_relaxed);
    if (count == 0) {
        for (uint32_t w = key; w != NO_KEY; w = kmp_automaton_suffix_key(&dict->forward, w)) {
            count++;
        }
        atomic_store_explicit(&dict->suffix_counts[key], count, memory_order_relaxed);
    }
    return count;
}

uint64_t kmp_dict_count(const kmp_dict *dict, const void *text, size_t length)
{
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_dict_feed(&stream.search, text, length, true);
    struct kmp_search *s = &stream.search;
    uint64_t count = 0;
    size_t end = 0;
    for (uint32_t key = next_key(s, &end); key != NO_KEY; key = next_key(s, &end)) {
        count += may_have_suffixes(s) ? count_suffixes(dict, key) : 1;
    }
    return count;
}

bool kmp_dict_prefix(const kmp_dict *dict, const void *text, size_t length, kmp_match *match)
{
    const struct trie *trie = &dict->forward.trie;
    const struct trie_walk walk = trie_walk(trie, text, length);
    if (walk.keys > 0) {
        *match = key_match(&trie->keys[trie_key(trie, walk.last_key_node)], 0);
    }
    return walk.keys > 0;
}
