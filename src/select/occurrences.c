/* The selector of occurrences. A scan lists the longest match at each end, and the join adds the
 * shorter ones; or the longest at each start, and the join leaves out those that overlap. It knows
 * nothing of lines, so text that passes through it is never held. */
#include <stdlib.h>

#include "select/kinds.h"

struct occurrences {
    struct selector base;
    struct measure *of_terms; /* NULL if only bytes are counted */
    struct measure passed;    /* the measure of the chunks before */
    uint64_t free_from; /* for no_overlap: the end of the last match taken, or of the text passed */
};

/* One call of `join`. */
struct joint {
    struct selector *selector;
    const struct chunk *chunk;
    struct events *events;
    bool finder_is_ready;
};

static bool is_in_range(const struct selection *selection, const struct chunk *chunk)
{
    return chunk->offset >= selection->from && chunk->offset + chunk->end <= selection->to;
}

/* How many matches one by end stands for, if they all count and need no listing; or else 0. */
static size_t countable_chain(const struct plan *plan, const struct chunk *chunk, struct span span)
{
    const struct selection *selection = &plan->selection;
    const uint64_t start = chunk->offset + span.start;
    const bool counts = selection->detail != DETAIL_EACH && !selection->occurrences.no_overlap &&
                        start >= selection->from && chunk->offset + span.end <= selection->to;
    return counts ? matcher_chain_length(plan->matcher, span.term, start) : 0;
}

static void find_hits(const struct plan *plan, struct finder *finder, const struct chunk *chunk,
                      struct findings *findings)
{
    const struct selection *selection = &plan->selection;
    const bool no_overlap = selection->occurrences.no_overlap;
    const bool counts = selection->detail == DETAIL_COUNT && plan->limit == UNLIMITED;
    const bool each_counts = !no_overlap && is_in_range(selection, chunk);
    const size_t wanted =
        each_counts && plan->limit < plan->most_hits ? (size_t)plan->limit : plan->most_hits;
    finder_start(finder, chunk);
    /* Only a search that passes the text through unchanged may have an empty pattern. */
    findings->unlisted +=
        plan->facts.has_empty && finder_find_empty(finder, chunk->begin) < chunk->end;
    for (struct span span; finder_next(finder, &span);) {
        const size_t chain = counts ? countable_chain(plan, chunk, span) : 0;
        if (chain > 0) {
            findings->unlisted += chain;
        } else if (findings->hit_count >= wanted && no_overlap) {
            findings->end = span.start;
            return;
        } else if (!findings_add(findings, (struct hit){span.start, span.end, {span.term}}) ||
                   (findings->hit_count >= wanted && !no_overlap)) {
            findings->end = span.end;
            return;
        }
    }
}

void occurrence_scan(const struct plan *plan, struct toolkit *toolkit, const struct chunk *chunk,
                     struct findings *findings)
{
    findings_reset(findings, chunk);
    if (plan->selection.occurrences.no_overlap ||
        chunk->offset + chunk->end > plan->selection.from) {
        find_hits(plan, toolkit->finder, chunk, findings);
    }
    findings->is_eventful = findings->hit_count > 0 || findings->unlisted > 0 || findings->failed ||
                            plan->selection.rewriting.passes_through;
    ((struct occurrence_findings *)findings)->measure =
        measure_text(plan, chunk, chunk->begin, findings->end);
}

static void scan(const struct selector *selector, struct toolkit *toolkit,
                 const struct chunk *chunk, struct findings *findings)
{
    occurrence_scan(selector->plan, toolkit, chunk, findings);
}

static inline void take(const struct joint *joint, struct span span)
{
    struct selector *selector = joint->selector;
    const struct selection *selection = &selector->plan->selection;
    const uint64_t start = joint->chunk->offset + span.start;
    if (start < selection->from || start >= selection->to) {
        return;
    }
    const struct run match = {joint->chunk->text + span.start, span.end - span.start, start, false};
    if (selection->detail == DETAIL_EACH) {
        visit_open(&selector->visit, joint->events);
        events_add(joint->events, EVENT_OCCURRENCE, match, span.term);
    } else if (selector->tally != NULL) {
        selector->tally[span.term].alone++;
    }
    selector->visit.result_end = start + match.length;
    selector->visit.done = ++selector->visit.count >= selector->plan->limit;
}

/* Counts a match together with its chain, if that can be done and stays below the limit. */
static bool take_chain(const struct joint *joint, struct span span)
{
    struct selector *selector = joint->selector;
    const size_t count = countable_chain(selector->plan, joint->chunk, span);
    if (count == 0 || count >= selector->plan->limit - selector->visit.count) {
        return false;
    }
    selector->visit.count += count;
    if (selector->tally != NULL) {
        selector->tally[span.term].chained++;
    }
    return true;
}

static bool shorten(struct joint *joint, struct span *span)
{
    struct finder *finder = joint->events->toolkit->finder;
    const struct plan *plan = joint->selector->plan;
    if (plan->facts.term_count == 1 || !matcher_may_chain(plan->matcher, span->term)) {
        return false;
    }
    if (!joint->finder_is_ready) {
        finder_start(finder, joint->chunk);
        joint->finder_is_ready = true;
    }
    return finder_shorten(finder, span);
}

/* Takes a hit and the shorter matches with the same end, one by one until the rest can be counted
 * as a chain. */
static void take_with_suffixes(struct joint *joint, struct span span)
{
    const struct selection *selection = &joint->selector->plan->selection;
    const uint64_t offset = joint->chunk->offset;
    while (offset + span.end > selection->from && offset + span.start < selection->to &&
           !take_chain(joint, span)) {
        take(joint, span);
        if (joint->selector->visit.done || !shorten(joint, &span)) {
            return;
        }
    }
}

/* Passes on what is left of the chunk's text before `end`. */
static inline void pass_text(struct occurrences *self, const struct joint *joint, size_t end)
{
    const struct chunk *chunk = joint->chunk;
    if (self->base.plan->selection.rewriting.passes_through &&
        self->free_from < chunk->offset + end) {
        const struct run all = {chunk->text, chunk->length, chunk->offset, false};
        selector_pass(&self->base, joint->events,
                      run_part(all, (size_t)(self->free_from - chunk->offset), end), 0, true);
        self->free_from = chunk->offset + end;
    }
}

static inline void take_leftmost(struct occurrences *self, const struct joint *joint,
                                 struct span span)
{
    const uint64_t offset = joint->chunk->offset;
    pass_text(self, joint, span.start);
    if (cover_match(&self->base.plan->selection.rewriting, &self->free_from, offset + span.start,
                    offset + span.end)) {
        take(joint, span);
    }
}

static void join(struct selector *selector, const struct chunk *chunk,
                 const struct findings *findings, struct events *events)
{
    struct occurrences *self = (struct occurrences *)selector;
    const struct plan *plan = selector->plan;
    struct visit *visit = &selector->visit;
    struct joint joint = {selector, chunk, events, false};
    events->ruler = (struct ruler){self->of_terms, *chunk, chunk->begin, self->passed};
    visit->count += findings->unlisted;
    for (size_t i = 0; i < findings->hit_count && !visit->done; i++) {
        const struct hit hit = findings->hits[i];
        const struct span span = {hit.start, hit.end, hit.term};
        if (!plan->selection.occurrences.no_overlap) {
            take_with_suffixes(&joint, span);
        } else {
            take_leftmost(self, &joint, span);
        }
    }
    pass_text(self, &joint, findings->end);
    const struct measure measure = ((const struct occurrence_findings *)findings)->measure;
    self->passed.lines += measure.lines;
    self->passed.characters += measure.characters;
    const uint64_t reached = chunk->offset + findings->end;
    visit->done |=
        reached > plan->selection.to && reached - plan->selection.to >= plan->facts.reach;
}

static void skip_nuls(struct selector *selector, uint64_t count)
{
    struct occurrences *self = (struct occurrences *)selector;
    self->passed.lines += is_line_end(selector->plan->facts.ends, 0) ? count : 0;
    self->passed.characters += count;
}

static void begin(struct selector *selector)
{
    struct occurrences *self = (struct occurrences *)selector;
    self->free_from = 0;
    self->passed = (struct measure){0};
}

static bool init(struct selector *selector)
{
    struct occurrences *self = (struct occurrences *)selector;
    const struct selection *selection = &selector->plan->selection;
    return (!selection->number_lines && !selection->occurrences.count_chars) ||
           (self->of_terms = measure_terms(selector->plan)) != NULL;
}

static void release(struct selector *selector)
{
    free(((struct occurrences *)selector)->of_terms);
}

const struct selector_kind occurrence_selector = {
    .size = sizeof(struct occurrences),
    .findings_size = sizeof(struct occurrence_findings),
    .init = init,
    .release = release,
    .scan = scan,
    .begin = begin,
    .join = join,
    .skip_nuls = skip_nuls,
};
