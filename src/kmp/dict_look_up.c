/* Deciding a few candidates at a time by the table of keys, in place of the automaton.
 *
 * The table gives matches by start, and a stream reports them by end. So the matches are kept only
 * up to a *cut*: a start such that all the matches before it end sooner than any later one can. The
 * search goes on from the cut as if the text began there. */
#include "kmp/dict.h"

/* The starts below this, counted from `at`, can be looked up: the filter has tested them, a word
 * can be read there, and no key from there on can go on in the next piece. */
static size_t count_decidable(const struct kmp_search *s)
{
    const size_t needed = max_size(s->last ? 0 : s->dict->longest, sizeof(uint64_t));
    const size_t limit = min_size(s->batch.filtered.candidates.end,
                                  s->length >= needed ? s->length - needed + 1 : 0);
    return limit > s->at ? limit - s->at : 0;
}

/* Lists as many candidates below `limit` as there is room for, and returns the start below which it
 * has them all. These offsets count from `at`, which is in the batch. */
static size_t list_starts(const struct kmp_search *s, size_t limit, struct lookup *lookup)
{
    const struct kmp_candidates *candidates = &s->batch.filtered.candidates;
    const size_t first = s->at - candidates->base;
    size_t w = first / MASK_BITS;
    uint64_t mask = candidates->masks[w] & ~low_bits(first % MASK_BITS);
    uint64_t later = candidates->summary & ~low_bits(w + 1);
    size_t count = 0;
    while (mask != 0) {
        const size_t start = w * MASK_BITS + lowest_bit(mask) - first;
        if (start >= limit || count == MAX_LOOKED_UP) {
            limit = min_size(start, limit);
            break;
        }
        lookup->starts[count++] = (uint16_t)start;
        mask &= mask - 1;
        if (mask == 0 && later != 0) {
            w = lowest_bit(later);
            later &= later - 1;
            mask = candidates->masks[w];
        }
    }
    lookup->start_count = count;
    return limit;
}

static size_t match_end(const kmp_dict *dict, const struct lookup *lookup, size_t i)
{
    return (size_t)lookup->matches[i].start +
           dict->forward.trie.keys[lookup->matches[i].key].length;
}

/* The last cut that is no later than `limit`. Before it, every end also fits in a list of ends. */
static size_t find_cut(const kmp_dict *dict, const struct lookup *lookup, size_t limit)
{
    const size_t last_end = end_offset(&dict->forward, UINT32_MAX);
    size_t cut = limit;
    for (size_t i = lookup->match_count; i > 0; i--) {
        if (match_end(dict, lookup, i - 1) > min_size(cut + dict->shortest - 1, last_end)) {
            cut = min_size(lookup->matches[i - 1].start, cut);
        }
    }
    return cut;
}

/* Lists the matches that start before the cut, by end and then by start. They seldom overlap, so
 * sorting by insertion moves few. */
static void list_by_end(struct kmp_search *s, const struct lookup *lookup, size_t cut)
{
    const struct automaton *automaton = &s->dict->forward;
    uint32_t *found = s->batch.filtered.found;
    size_t count = 0;
    for (; count < lookup->match_count && lookup->matches[count].start < cut; count++) {
        const size_t end = match_end(s->dict, lookup, count);
        size_t at = count;
        for (; at > 0 && end_offset(automaton, found[at - 1]) > end; at--) {
            found[at] = found[at - 1];
        }
        found[at] = (uint32_t)end << automaton->key_bits | lookup->matches[count].key;
    }
    s->many.base = s->at;
    s->many.end = s->at; /* which no match in the list has */
    s->many.next_found = 0;
    s->many.found_count = (uint8_t)count;
}

bool kmp_dict_look_up(struct kmp_search *s)
{
    const kmp_dict *dict = s->dict;
    const size_t decidable = count_decidable(s);
    if (decidable == 0) {
        return false;
    }
    struct lookup lookup;
    lookup.text = s->text + s->at;
    lookup.length = s->length - s->at;
    const size_t listed = list_starts(s, decidable, &lookup);
    dict->filter.kernels->look_up(&dict->filter.table, &lookup);
    const size_t cut = find_cut(dict, &lookup, min_size(listed, lookup.undecided));
    list_by_end(s, &lookup, cut);
    s->at += cut;
    credit_update(&s->many.credit, s->offset + s->at, cut,
                  (lookup.start_count + lookup.work) * dict->lookup_cost);
    return cut > 0;
}
