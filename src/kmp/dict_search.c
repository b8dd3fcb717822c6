/* Finding all matches of a dictionary. As with one pattern, the filter only ever moves the start of
 * the open match forward. */
#include "kmp/dict.h"
#include "kmp/stream.h"

enum {
    /* Asking the filter takes about as long as this many steps of the automaton. */
    CONSULT_COST = 4,
    /* The filter rests when its debt, in steps, exceeds this; nor can it save up more. */
    CREDIT_LIMIT = 512,
    /* A trie with more nodes than this outgrows the cache once it has links and rows. */
    LARGE_TRIE = 1 << 15,
    /* How far a lone walk may run into the next candidate, whose own walk reads that again. */
    WALK_OVERLAP = 16,
};

void kmp_dict_stream(const kmp_dict *dict, kmp_stream *stream)
{
    kmp_stream_start(stream, NULL, dict)->many =
        (struct dict_state){.state = automaton_root(), .shorter = NO_KEY};
}

void kmp_dict_take_piece(struct stream *s)
{
    sieve_reset(&s->sieve, s->length, s->last ? s->dict->shortest : s->dict->filter.span, s->last);
    s->many.settled = 0;
}

void kmp_dict_shorten(struct stream *s, uint64_t most)
{
    struct state state = most > 0 ? s->many.state : automaton_root();
    while (state.depth > most) {
        state = kmp_automaton_fail(&s->dict->forward, state);
    }
    s->many.state = state;
    s->many.shorter = NO_KEY;
}

static void run_filter(void *context, struct sieve *sieve, size_t from)
{
    const struct stream *s = context;
    kmp_set_filter_run(&s->dict->filter, s->text, s->length, sieve, from);
}

static void account(struct stream *s, size_t saved)
{
    ptrdiff_t credit = s->many.credit + (ptrdiff_t)min_size(saved, CREDIT_LIMIT) - CONSULT_COST;
    if (credit < -CREDIT_LIMIT) {
        s->rest_until = s->at + SIEVE_REST;
        credit = 0;
    }
    s->many.credit = credit < CREDIT_LIMIT ? credit : CREDIT_LIMIT;
}

/* Jumps to the next candidate, unless one is in the open match. Returns whether it jumped. */
static bool move_to_candidate(struct stream *s)
{
    const size_t start = sieve_next(&s->sieve, s->at - s->many.state.depth, run_filter, s);
    s->many.settled = start + 1;
    const bool jumps = start >= s->at;
    const size_t saved = jumps ? start - s->at : 0;
    if (jumps) {
        s->at = start;
        s->many.state = automaton_root();
    }
    account(s, saved);
    return jumps;
}

/* Whether a walk down the trie settles the candidate at `at`, given that the next is at `rival`. If
 * so, stores its key, or NO_KEY. */
static bool walk_settles(const struct stream *s, size_t rival, uint32_t *key)
{
    const struct trie *trie = &s->dict->forward.trie;
    const size_t limit = min_size(rival + WALK_OVERLAP, s->length) - s->at;
    const struct descent descent = trie_descend(trie, s->text + s->at, limit);
    if (descent.depth == limit || descent.keys > 1) {
        return false;
    }
    *key = descent.keys > 0 ? trie_key(trie, descent.found) : NO_KEY;
    /* The rival's match must not be able to end first. */
    return *key == NO_KEY || s->at + trie->keys[*key].length < rival + s->dict->shortest;
}

/* Passes over the candidates, from `rival` on, that a few steps in the trie show to be false. */
static size_t skip_false_rivals(struct stream *s, size_t rival)
{
    while (s->length - rival >= WALK_OVERLAP) {
        const struct descent descent =
            trie_descend(&s->dict->forward.trie, s->text + rival, WALK_OVERLAP);
        if (descent.depth == WALK_OVERLAP || descent.keys > 0) {
            break;
        }
        rival = sieve_next(&s->sieve, rival + 1, run_filter, s);
    }
    return rival;
}

/* A candidate that has the text to itself needs no failure links. If this one does, stores its
 * key, or NO_KEY, and moves on to the next. */
static bool walk_alone(struct stream *s, uint32_t *key)
{
    size_t rival = sieve_next(&s->sieve, s->at + 1, run_filter, s);
    if (!walk_settles(s, rival, key)) {
        const size_t true_rival = skip_false_rivals(s, rival);
        if (true_rival == rival || !walk_settles(s, true_rival, key)) {
            return false;
        }
        rival = true_rival;
    }
    account(s, rival - s->at);
    s->at = rival;
    return true;
}

/* Takes known transitions while they have all the flags in `wanted`, and then one more. */
static void run_automaton(struct stream *s, size_t limit, uint32_t wanted)
{
    const struct automaton *automaton = &s->dict->forward;
    const uint8_t *text = s->text;
    struct state state = s->many.state;
    size_t at = s->at;
    if (state.row != NO_ROW) {
        const _Atomic uint32_t *cells = automaton->rows->cells;
        size_t row = state.row;
        for (; at + 1 < limit; at++) {
            const _Atomic uint32_t *column = cells + automaton->column[text[at]];
            const uint32_t move = atomic_load_explicit(column + row, memory_order_acquire);
            if ((move & wanted) != wanted) {
                break;
            }
            row = move & ~(uint32_t)MOVE_FLAGS;
        }
        state = automaton_state(automaton, (uint32_t)row);
    }
    s->many.state = automaton_step(automaton, state, text[at]);
    s->at = at + 1;
}

/* Whether the last candidate has failed, and the open match starts in this piece. */
static bool filter_can_help(const struct stream *s)
{
    return s->at >= s->rest_until && s->at >= s->many.settled + s->many.state.depth;
}

/* Finds the next end of a match. Returns its longest key, or NO_KEY when the piece is over. */
static uint32_t next_key(struct stream *s, size_t *end)
{
    const struct trie *trie = &s->dict->forward.trie;
    while (s->at < s->length) {
        if (filter_can_help(s) && move_to_candidate(s)) {
            const size_t start = s->at;
            uint32_t key = NO_KEY;
            if (start == s->length) {
                break;
            }
            if (trie->node_count > LARGE_TRIE && walk_alone(s, &key)) {
                if (key == NO_KEY) {
                    continue;
                }
                *end = start + trie->keys[key].length;
                return key;
            }
        }
        if (s->at < s->rest_until) {
            run_automaton(s, min_size(s->rest_until, s->length), MOVE_SILENT);
        } else {
            run_automaton(s, s->length, MOVE_SILENT | MOVE_DESCENDS);
        }
        if (s->many.state.key != NO_KEY) {
            *end = s->at;
            return s->many.state.key;
        }
    }
    return NO_KEY;
}

/* Whether other keys may end with the one just found. None do after a lone walk. */
static bool may_have_suffixes(const struct stream *s)
{
    return s->many.state.key != NO_KEY;
}

bool kmp_dict_advance(struct stream *s, kmp_match *match, bool all)
{
    const struct automaton *automaton = &s->dict->forward;
    size_t end = s->at;
    const uint32_t key = all && s->many.shorter != NO_KEY ? s->many.shorter : next_key(s, &end);
    s->many.shorter = NO_KEY;
    if (key == NO_KEY) {
        return false;
    }
    if (all && may_have_suffixes(s)) {
        s->many.shorter = kmp_automaton_shorter(automaton, key);
    }
    const struct key *found = &automaton->trie.keys[key];
    *match = key_match(found, s->offset + end - found->length);
    return true;
}

bool kmp_dict_find(const kmp_dict *dict, const void *text, size_t length, kmp_match *match)
{
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_stream_feed(&stream, text, length, true);
    return kmp_stream_next_end(&stream, match);
}

/* How many keys are suffixes of `key`, itself included. */
static uint32_t count_suffixes(const kmp_dict *dict, uint32_t key)
{
    uint32_t count = atomic_load_explicit(&dict->suffix_counts[key], memory_order_relaxed);
    if (count == 0) {
        for (uint32_t w = key; w != NO_KEY; w = kmp_automaton_shorter(&dict->forward, w)) {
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
    kmp_stream_feed(&stream, text, length, true);
    struct stream *s = stream_inside(&stream);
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
    const struct descent descent = trie_descend(trie, text, length);
    if (descent.keys > 0) {
        *match = key_match(&trie->keys[trie_key(trie, descent.found)], 0);
    }
    return descent.keys > 0;
}
