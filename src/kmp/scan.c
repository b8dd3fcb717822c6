/* Running the automaton with no filter. The lanes take all the transitions that are known, and a
 * second pass, in order, lists the keys and takes the remaining steps one by one. */
#include "kmp/automaton.h"

/* One call of kmp_automaton_scan. */
struct scan {
    const struct automaton *automaton;
    const uint8_t *text;
    size_t length;
    struct end_list list;
    uint32_t key_bits;
    size_t at; /* how many bytes `state` has read */
    struct kmp_state state;
};

static ALWAYS_INLINE bool can_go_on(const struct scan *scan)
{
    return scan->at < scan->length && scan->list.count < scan->list.capacity;
}

/* Steps until the state is the one that the lanes have, if `rows` is not NULL, or until the text
 * is over or the list full. */
static ALWAYS_INLINE void step_singly(struct scan *scan, const uint32_t *rows)
{
    struct kmp_state state = scan->state;
    do {
        state = automaton_step(scan->automaton, state, scan->text[scan->at++]);
        scan->list.ends[scan->list.count] = (uint32_t)scan->at << scan->key_bits | state.key;
        scan->list.count += state.key != NO_KEY;
    } while (can_go_on(scan) &&
             (rows == NULL || state.row == NO_ROW || state.row != rows[scan->at - 1]));
    scan->state = state;
}

/* Lists the keys that the lanes found, up to an unknown row or until the list is full. */
static ALWAYS_INLINE void follow_lanes(struct scan *scan, const struct lane_walk *walk)
{
    const _Atomic uint32_t *keys = scan->automaton->cells + ROW_KEY;
    const struct key *found = scan->automaton->trie.keys;
    size_t stop = scan->length;
    uint64_t mask = walk->even[scan->at / MASK_BITS] & UINT64_MAX << scan->at % MASK_BITS;
    for (size_t base = scan->at / MASK_BITS * MASK_BITS;;) {
        for (; mask != 0; mask &= mask - 1) {
            const size_t at = base + lowest_bit(mask);
            const uint32_t row = walk->rows[at];
            if (row == NO_ROW || scan->list.count == scan->list.capacity) {
                stop = at;
                break;
            }
            const uint32_t key = atomic_load_explicit(&keys[row], memory_order_relaxed);
            __builtin_prefetch(&found[key]);
            scan->list.ends[scan->list.count++] = (uint32_t)(at + 1) << scan->key_bits | key;
        }
        if ((base += MASK_BITS) >= stop) {
            break;
        }
        mask = walk->even[base / MASK_BITS];
    }
    if (stop > scan->at) {
        scan->state = automaton_state(scan->automaton, walk->rows[stop - 1]);
        scan->at = stop;
    }
}

size_t kmp_automaton_scan(const struct automaton *automaton, struct kmp_state *state,
                          const uint8_t *text, size_t length, struct end_list *list)
{
    length = min_size(length, min_size(UINT32_MAX >> automaton->key_bits, MAX_LANE_TEXT));
    struct scan scan = {automaton, text, length, *list, automaton->key_bits, .state = *state};
    /* A lane is right only once it has read all of the open match. */
    if (length < MIN_LANE_TEXT || state->depth > length / LANES) {
        step_singly(&scan, NULL);
    } else {
        struct lane_walk walk;
        scan.length = automaton->walk_lanes(automaton->columns, state->row, text, length, &walk);
        while (can_go_on(&scan)) {
            follow_lanes(&scan, &walk);
            if (can_go_on(&scan)) {
                step_singly(&scan, walk.rows);
            }
        }
    }
    list->count = scan.list.count;
    *state = scan.state;
    return scan.at;
}
