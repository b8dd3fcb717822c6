/* Finding all the matches of a dictionary. While candidates are rare, the filter moves the start of
 * the open match forward, as for one pattern, and the table of keys decides most candidates. While
 * the filter is paused, the automaton reads every byte and lists the ends of matches in batches. */
#include "kmp/dict.h"

enum {
    /* How many suffixes of a skipped match are tried, before its text is read again. */
    MAX_SUFFIX_STEPS = 8,
    /* A caller that skips so many ends wants only the first of many. The next is then sought byte
     * by byte, for a short way, before another batch is read. */
    MANY_SKIPPED = 8,
    SHORT_WAY = 48,
};

void kmp_dict_stream(const kmp_dict *dict, kmp_stream *stream)
{
    if (dict->only != NULL) {
        kmp_pattern_stream(dict->only, stream);
        return;
    }
    kmp_search_init(&stream->search, NULL, dict);
    stream->search.many = (struct kmp_dict_state){.state = automaton_root(&dict->forward),
                                                  .credit = credit_at_start(dict),
                                                  .shorter = NO_KEY,
                                                  .batch_length = MIN_LANE_TEXT};
}

void kmp_dict_feed(struct kmp_search *s, const void *text, size_t length, bool last)
{
    s->many.min_start = kmp_dict_settled(s);
    kmp_search_feed(s, text, length, last);
    s->many.tested = 0;
    s->many.single_until = 0;
    s->many.next_end = s->many.end_count;
    s->many.next_found = s->many.found_count;
    s->many.has_candidates = false;
}

static void run_filter(void *context, struct kmp_candidates *candidates, size_t from)
{
    const struct kmp_search *s = context;
    kmp_dict_filter_run(&s->dict->filter, s->text, s->length, candidates, from);
}

/* Jumps to the next candidate, unless one is in the open match. Returns whether it jumped. */
static bool move_to_candidate(struct kmp_search *s)
{
    if (!s->many.has_candidates) {
        candidates_reset(&s->batch.filtered.candidates, s->length,
                         s->last ? s->dict->shortest : s->dict->filter.span, s->last);
        s->many.has_candidates = true;
    }
    const size_t start =
        candidates_next(&s->batch.filtered.candidates, s->at - s->many.state.depth, run_filter, s);
    s->many.tested = start + 1;
    const bool jumps = start >= s->at;
    if (jumps) {
        s->at = start;
        s->many.state = automaton_root(&s->dict->forward);
    }
    return jumps;
}

/* Runs the automaton for as long as the open match grows, up to the end of a key. */
static void extend_open_match(struct kmp_search *s)
{
    struct kmp_state state = s->many.state;
    size_t at = s->at;
    uint32_t depth = 0;
    do {
        depth = state.depth;
        state = automaton_step(&s->dict->forward, state, s->text[at++]);
    } while (state.key == NO_KEY && state.depth > depth && at < s->length);
    s->many.state = state;
    s->at = at;
}

/* Whether the last candidate has failed, and the open match starts in this piece. */
static bool filter_can_help(const struct kmp_search *s)
{
    return s->at >= s->many.tested + s->many.state.depth;
}

/* Returns false if the automaton must take the candidate, which is then paid for. */
static bool take_by_look_up(struct kmp_search *s, bool has_no_open_match)
{
    if (has_no_open_match && kmp_dict_look_up(s)) {
        return true;
    }
    credit_update(&s->many.credit, s->offset + s->at, 0, s->dict->candidate_cost);
    return false;
}

/* Tries the next candidate. Returns the key that the automaton finds there, or NO_KEY if it finds
 * none or the matches have been looked up. */
static uint32_t try_candidate(struct kmp_search *s)
{
    if (filter_can_help(s)) {
        const bool looks_up = s->dict->forward.trie.node_count > TINY_TRIE;
        const size_t from = s->at;
        const bool jumps = move_to_candidate(s);
        credit_update(&s->many.credit, s->offset + s->at, s->at - from,
                      looks_up ? 0 : s->dict->candidate_cost);
        if (s->at == s->length || (looks_up && take_by_look_up(s, jumps))) {
            return NO_KEY;
        }
    }
    extend_open_match(s);
    s->many.end = s->at;
    return s->many.state.key;
}

/* Runs the automaton up to the end of a key, which it returns, or up to many.single_until. */
static uint32_t step_to_key(struct kmp_search *s)
{
    const size_t limit = min_size(s->many.single_until, s->length);
    struct kmp_state state = s->many.state;
    size_t at = s->at;
    do {
        state = automaton_step(&s->dict->forward, state, s->text[at++]);
    } while (state.key == NO_KEY && at < limit);
    s->many.state = state;
    s->at = s->many.end = at;
    return state.key;
}

static NEVER_INLINE void scan_batch(struct kmp_search *s)
{
    struct kmp_dict_state *many = &s->many;
    many->has_candidates = false;
    many->base = s->at;
    struct end_list list = {s->batch.ends, KMP_MAX_ENDS, 0};
    s->at += kmp_automaton_scan(&s->dict->forward, &many->state, s->text + s->at,
                                min_size(s->length - s->at, many->batch_length), &list);
    many->next_end = 0;
    many->end_count = (uint16_t)list.count;
    /* The next batch should nearly fill the list. What the lanes read beyond that is wasted. */
    const size_t fitting = (s->at - many->base) * (KMP_MAX_ENDS * 7 / 8) / (list.count + 1);
    many->batch_length = (uint16_t)min_size(max_size(fitting, MIN_LANE_TEXT), MAX_LANE_TEXT);
}

/* Given the longest key at many.end, whose match has been skipped, returns the longest there that
 * has not, or NO_KEY. */
static NEVER_INLINE uint32_t drop_skipped_keys(struct kmp_search *s, uint32_t key)
{
    const struct automaton *automaton = &s->dict->forward;
    struct kmp_dict_state *many = &s->many;
    const size_t room = (size_t)(s->offset + many->end - many->min_start);
    const bool can_read_again = room <= many->end; /* not if that text is in an earlier piece */
    for (size_t steps = 0; steps < MAX_SUFFIX_STEPS || !can_read_again; steps++) {
        key = automaton_suffix_key(automaton, key);
        if (key == NO_KEY || automaton->trie.keys[key].length <= room) {
            return key;
        }
    }
    many->state = automaton_root(automaton);
    for (s->at = many->end - room; s->at < many->end; s->at++) {
        many->state = automaton_step(automaton, many->state, s->text[s->at]);
    }
    many->next_end = many->end_count;
    many->batch_length = MIN_LANE_TEXT;
    return many->state.key;
}

static ALWAYS_INLINE uint32_t take_end(struct kmp_search *s)
{
    struct kmp_dict_state *many = &s->many;
    const uint32_t end = s->batch.ends[many->next_end++];
    many->end = many->base + end_offset(&s->dict->forward, end);
    return end_key(&s->dict->forward, end);
}

static ALWAYS_INLINE bool is_skipped(const struct kmp_search *s, uint32_t key)
{
    return s->offset + s->many.end - s->dict->forward.trie.keys[key].length < s->many.min_start;
}

/* Takes the next match that was looked up. Returns its key, or NO_KEY if it has been skipped. */
static ALWAYS_INLINE uint32_t take_found(struct kmp_search *s)
{
    const uint32_t found = s->batch.filtered.found[s->many.next_found++];
    const uint32_t key = end_key(&s->dict->forward, found);
    s->many.end = s->many.base + end_offset(&s->dict->forward, found);
    return is_skipped(s, key) ? NO_KEY : key;
}

/* Drops the matches that were looked up and have the same end as the one that was taken last. */
static void drop_shorter_found(struct kmp_search *s)
{
    struct kmp_dict_state *many = &s->many;
    const uint32_t *found = s->batch.filtered.found;
    while (many->next_found < many->found_count &&
           many->base + end_offset(&s->dict->forward, found[many->next_found]) == many->end) {
        many->next_found++;
    }
}

/* Moves many.end to the next end of a match. Returns its longest key, or NO_KEY when the piece is
 * over. A match that was looked up is listed apart from its suffixes, and clears
 * *may_have_suffixes.
 */
static uint32_t next_key(struct kmp_search *s, bool *may_have_suffixes)
{
    uint32_t key = NO_KEY;
    while (key == NO_KEY) {
        *may_have_suffixes = s->many.next_found == s->many.found_count;
        if (s->many.next_found < s->many.found_count) {
            key = take_found(s);
        } else if (s->many.next_end < s->many.end_count) {
            key = take_end(s);
            key = is_skipped(s, key) ? drop_skipped_keys(s, key) : key;
        } else if (s->at == s->length) {
            break;
        } else if (s->offset + s->at >= s->many.credit.paused_until) {
            key = try_candidate(s);
        } else if (s->at < s->many.single_until) {
            key = step_to_key(s);
        } else {
            scan_batch(s);
        }
    }
    return key;
}

static NEVER_INLINE bool find_next(struct kmp_search *s, kmp_match *match, bool all)
{
    const struct automaton *automaton = &s->dict->forward;
    bool may_have_suffixes = true;
    if (!all && s->many.next_found < s->many.found_count) {
        drop_shorter_found(s);
    }
    const uint32_t key =
        all && s->many.shorter != NO_KEY ? s->many.shorter : next_key(s, &may_have_suffixes);
    s->many.shorter =
        key != NO_KEY && all && may_have_suffixes ? automaton_suffix_key(automaton, key) : NO_KEY;
    if (!all && !may_have_suffixes) {
        drop_shorter_found(s);
    }
    if (key != NO_KEY) {
        const struct key *found = &automaton->trie.keys[key];
        *match = key_match(found, s->offset + s->many.end - found->length);
    }
    return key != NO_KEY;
}

/* A conditional with no branch, which dense matches would mispredict. */
static inline size_t choose(bool condition, size_t yes, size_t no)
{
    return no ^ ((yes ^ no) & -(size_t)condition);
}

/* Where matches are dense, most calls end here: the key is waiting, and its suffix is known. */
static ALWAYS_INLINE bool take_next(struct kmp_search *s, kmp_match *match, bool all)
{
    struct kmp_dict_state *many = &s->many;
    const struct automaton *automaton = &s->dict->forward;
    /* The next match has a new end, unless a shorter key with the last end is wanted. */
    const bool moves = !all | (many->shorter == NO_KEY);
    if (many->next_end + moves > many->end_count) {
        return find_next(s, match, all);
    }
    const uint32_t next = s->batch.ends[many->next_end];
    const size_t end = choose(moves, many->base + end_offset(automaton, next), many->end);
    const struct key *key =
        &automaton->trie.keys[choose(moves, end_key(automaton, next), many->shorter)];
    const uint32_t suffix =
        all ? atomic_load_explicit(&key->suffix, memory_order_acquire) : NO_KEY + KEY_BIAS;
    const uint64_t start = s->offset + end - key->length;
    if (suffix == 0 || start < many->min_start) {
        return find_next(s, match, all);
    }
    many->next_end += moves;
    many->end = end;
    many->shorter = suffix - KEY_BIAS;
    *match = key_match(key, start);
    return true;
}

bool kmp_dict_next(struct kmp_search *s, kmp_match *match)
{
    return take_next(s, match, true);
}

bool kmp_dict_next_end(struct kmp_search *s, kmp_match *match)
{
    return take_next(s, match, false);
}

/* Drops the waiting ends up to `offset`, and returns how many. */
static size_t drop_ends(struct kmp_search *s, uint64_t offset)
{
    struct kmp_dict_state *many = &s->many;
    size_t next = many->next_end;
    while (next < many->end_count &&
           s->offset + many->base + end_offset(&s->dict->forward, s->batch.ends[next]) <= offset) {
        next++;
    }
    const size_t dropped = next - many->next_end;
    many->next_end = (uint16_t)next;
    return dropped;
}

void kmp_dict_skip(struct kmp_search *s, uint64_t offset)
{
    struct kmp_dict_state *many = &s->many;
    if (drop_ends(s, offset) >= MANY_SKIPPED && offset < s->offset + s->at) {
        s->at = (size_t)(offset - s->offset);
        many->next_end = many->end_count;
        many->batch_length = MIN_LANE_TEXT;
    }
    const uint64_t most = kmp_search_skip(s, offset);
    struct kmp_state state = most > 0 ? many->state : automaton_root(&s->dict->forward);
    while (state.depth > most) {
        state = kmp_automaton_fail(&s->dict->forward, state);
    }
    const uint64_t start = s->offset + s->at - most;
    many->state = state;
    many->shorter = NO_KEY;
    many->min_start = max_u64(start, many->min_start);
    many->single_until = most == 0 ? s->at + SHORT_WAY : 0;
}

uint64_t kmp_dict_settled(const struct kmp_search *s)
{
    const struct kmp_dict_state *many = &s->many;
    if (s->at < s->length || many->next_end < many->end_count ||
        many->next_found < many->found_count || many->shorter != NO_KEY) {
        return many->min_start;
    }
    return kmp_search_settled(s, min_size(many->state.depth, s->dict->longest - 1));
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
        for (uint32_t w = key; w != NO_KEY; w = automaton_suffix_key(&dict->forward, w)) {
            count++;
        }
        atomic_store_explicit(&dict->suffix_counts[key], count, memory_order_relaxed);
    }
    return count;
}

uint64_t kmp_dict_count(const kmp_dict *dict, const void *text, size_t length)
{
    if (dict->only != NULL) {
        return kmp_pattern_count(dict->only, text, length);
    }
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_dict_feed(&stream.search, text, length, true);
    uint64_t count = 0;
    bool may_have_suffixes = true;
    for (uint32_t key; (key = next_key(&stream.search, &may_have_suffixes)) != NO_KEY;) {
        count += may_have_suffixes ? count_suffixes(dict, key) : 1;
    }
    return count;
}
