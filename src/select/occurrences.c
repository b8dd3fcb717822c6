/* The selector of occurrences. Usually a scan lists the longest match at each end, and the join
 * adds the shorter ones. Under `no_overlap`, a scan lists the longest match at each start, and the
 * join leaves out those that overlap. This selector knows nothing of lines, so it never holds back
 * text that passes through. */
#include <stdlib.h>

#include "select/selector.h"

/* The selector, and what it carries from one chunk to the next. */
struct occurrences {
    struct selector base;
    struct text_counts *of_terms; /* NULL if only bytes are counted */
    struct text_counts passed;    /* of the chunks before */
    uint64_t free_from; /* for no_overlap: the end of the last match taken, or of the text passed */
    const struct chunk *chunk; /* that is being joined */
    bool finder_is_ready;      /* on that chunk */
};

static bool is_in_range(const struct selection *selection, const struct chunk *chunk)
{
    return chunk->offset >= selection->from && chunk->offset + chunk->end <= selection->to;
}

/* The length of the match's chain, if the chain can be counted at once: none of it is listed, and
 * all of it is in the range. Otherwise 0. */
static size_t countable_chain(const struct plan *plan, const struct chunk *chunk, struct span span)
{
    const struct selection *selection = &plan->selection;
    const uint64_t start = chunk->offset + span.start;
    const bool counts = selection->detail != DETAIL_EACH && !selection->occurrences.no_overlap &&
                        start >= selection->from && chunk->offset + span.end <= selection->to;
    return counts ? matcher_chain_length(plan->matcher, span.term, start) : 0;
}

/* Lists the hits of a chunk. Once it has enough, it lowers `scanned->end` to where the next scan
 * must go on: the end of the last hit, or under `no_overlap` the start of the next match. */
static void find_hits(const struct plan *plan, struct finder *finder, const struct chunk *chunk,
                      struct scan_result *scanned)
{
    const struct selection *selection = &plan->selection;
    const bool no_overlap = selection->occurrences.no_overlap;

    const bool each_counts = !no_overlap && is_in_range(selection, chunk);
    const size_t wanted = size_up_to(each_counts ? plan->limit : UNLIMITED, plan->most_hits);
    /* Only a search that passes the text through unchanged may have an empty pattern. */
    scanned->unlisted_count += plan->info.has_empty && finder_has_empty_match(finder, chunk);
    finder_start(finder, chunk);
    for (struct span span; finder_next(finder, &span);) {
        const size_t chain = plan->only_counts ? countable_chain(plan, chunk, span) : 0;
        if (chain > 0) {
            scanned->unlisted_count += chain;
            continue;
        }
        if (scanned->hit_count >= wanted && (no_overlap || span.end > scanned->end)) {
            scanned->end = no_overlap ? span.start : scanned->end;
            return;
        }
        const struct hit hit = {span.start, span.end, .term = (uint32_t)span.term,
                                .form = span.form};
        if (!scan_result_add(scanned, hit)) {
            return;
        }
        if (scanned->hit_count >= wanted && !no_overlap) {
            scanned->end = span.end;
            if (!plan->info.has_forms) { /* with forms, more matches may have this end */
                return;
            }
        }
    }
}

void occurrence_scan(const struct plan *plan, struct scratch *scratch, const struct chunk *chunk,
                     struct scan_result *scanned)
{
    scan_result_reset(scanned, chunk);
    if (plan->selection.occurrences.no_overlap ||
        chunk->offset + chunk->end > plan->selection.from) {
        find_hits(plan, scratch->finder, chunk, scanned);
    }
    scanned->needs_join = scanned->hit_count > 0 || scanned->unlisted_count > 0 ||
                          scanned->failed || plan->rewriting.passes_through;
    scanned->counts = count_text(plan, chunk, chunk->begin, scanned->end);
}

static void scan(const struct selector *selector, struct scratch *scratch,
                 const struct chunk *chunk, struct scan_result *scanned)
{
    occurrence_scan(selector->plan, scratch, chunk, scanned);
}

static inline void take(struct occurrences *self, struct span span)
{
    struct selector *selector = &self->base;
    const struct selection *selection = &selector->plan->selection;
    const uint64_t start = self->chunk->offset + span.start;
    if (start < selection->from || start >= selection->to) {
        return;
    }
    const struct text_slice match = {self->chunk->text + span.start, span.end - span.start, start,
                                     false};
    if (selection->detail == DETAIL_EACH) {
        selector_emit_occurrence(selector, match, span);
    } else if (selector->tally != NULL) {
        selector->tally[span.term].alone++;
    }
    selector->state.result_end = start + match.length;
    selector->state.done = ++selector->state.count >= selector->plan->limit;
}

/* Counts a match together with its chain, if that can be done and stays below the limit. */
static bool take_chain(struct occurrences *self, struct span span)
{
    struct selector *selector = &self->base;
    const size_t count = countable_chain(selector->plan, self->chunk, span);
    if (count == 0 || count >= selector->plan->limit - selector->state.count) {
        return false;
    }
    selector->state.count += count;
    if (selector->tally != NULL) {
        selector->tally[span.term].chained++;
    }
    return true;
}

/* Changes `*span` to the next shorter match with the same end, or returns false if there is
 * none. */
static bool shorten(struct occurrences *self, struct span *span)
{
    struct finder *finder = self->base.events->scratch->finder;
    const struct plan *plan = self->base.plan;
    if (plan->info.term_count == 1 || !matcher_may_chain(plan->matcher, span->term)) {
        return false;
    }
    if (!self->finder_is_ready) {
        finder_start(finder, self->chunk);
        self->finder_is_ready = true;
    }
    return finder_shorten(finder, span);
}

/* Takes a hit and the shorter matches with the same end, one by one until the rest can be counted
 * as a chain. */
static void take_with_suffixes(struct occurrences *self, struct span span)
{
    const struct selection *selection = &self->base.plan->selection;
    const uint64_t offset = self->chunk->offset;
    while (offset + span.end > selection->from && offset + span.start < selection->to &&
           !take_chain(self, span)) {
        take(self, span);
        if (self->base.state.done || !shorten(self, &span)) {
            return;
        }
    }
}

/* Passes on what is left of the chunk's text before `end`. */
static inline void pass_text(struct occurrences *self, size_t end)
{
    const struct chunk *chunk = self->chunk;
    if (self->base.plan->rewriting.passes_through && self->free_from < chunk->offset + end) {
        selector_pass(&self->base,
                      subslice(slice_of(chunk), (size_t)(self->free_from - chunk->offset), end), 0,
                      true);
        self->free_from = chunk->offset + end;
    }
}

static inline void take_leftmost(struct occurrences *self, struct span span)
{
    const uint64_t offset = self->chunk->offset;
    pass_text(self, span.start);
    if (cover_match(&self->base.plan->rewriting, &self->free_from, offset + span.start,
                    offset + span.end)) {
        take(self, span);
    }
}

static void join(struct selector *selector, const struct chunk *chunk, struct scan_result *scanned)
{
    struct occurrences *self = (struct occurrences *)selector;
    const struct plan *plan = selector->plan;
    struct input_state *state = &selector->state;
    self->chunk = chunk;
    self->finder_is_ready = false;
    selector->events->counter = line_counter_start(self->of_terms, chunk, self->passed);
    state->count += scanned->unlisted_count;
    for (size_t i = 0; i < scanned->hit_count && !state->done; i++) {
        const struct hit hit = scanned->hits[i];
        const struct span span = {hit.start, hit.end, hit.term, hit.form};
        if (!plan->selection.occurrences.no_overlap) {
            take_with_suffixes(self, span);
        } else {
            take_leftmost(self, span);
        }
    }
    pass_text(self, scanned->end);
    self->passed.lines += scanned->counts.lines;
    self->passed.characters += scanned->counts.characters;
    const uint64_t reached = chunk->offset + scanned->end;
    /* A match that starts in the range may end up to `max_span` bytes past it. */
    state->done |= reached > plan->selection.to && reached - plan->selection.to >= plan->max_span;
}

static void skip_nuls(struct selector *selector, uint64_t count)
{
    struct occurrences *self = (struct occurrences *)selector;
    self->passed.lines += is_line_end(selector->plan->ends, 0) ? count : 0;
    self->passed.characters += count;
}

static void begin(struct selector *selector)
{
    struct occurrences *self = (struct occurrences *)selector;
    self->free_from = 0;
    self->passed = (struct text_counts){0};
}

static bool init(struct selector *selector)
{
    struct occurrences *self = (struct occurrences *)selector;
    const struct selection *selection = &selector->plan->selection;
    if (!selector->plan->counts_lines && !selection->occurrences.count_chars) {
        return true;
    }
    self->of_terms = count_terms(selector->plan);
    return self->of_terms != NULL;
}

static void release(struct selector *selector)
{
    free(((struct occurrences *)selector)->of_terms);
}

const struct selector_kind occurrence_selector = {
    .size = sizeof(struct occurrences),
    .result_size = sizeof(struct scan_result),
    .init = init,
    .release = release,
    .scan = scan,
    .begin = begin,
    .join = join,
    .skip_nuls = skip_nuls,
};
