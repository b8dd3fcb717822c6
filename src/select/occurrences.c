/* The selector of occurrences. A scan lists the longest match at each end, and the report adds the
 * shorter ones; or the longest at each start, and the report leaves out those that overlap. */
#include <stdlib.h>

#include "match/nesting.h"
#include "select/ruler.h"
#include "select/run.h"
#include "select/selector.h"

struct occurrence_selector {
    struct selector selector;
    const struct plan *plan;
    const struct search_settings *settings;
    struct sink *sink;
    struct visit *visit;
    struct ruler ruler;
    uint64_t free_from; /* for no_overlap: the end of the last match taken */

    /* For DETAIL_TALLY. */
    uint64_t *alone;   /* occurrences of each term */
    uint64_t *chained; /* occurrences of each term together with all its suffixes */
    uint64_t *tally;
};

static bool is_in_range(const struct search_settings *settings, const struct chunk *chunk)
{
    return chunk->offset >= settings->from && chunk->offset + chunk->end <= settings->to;
}

/* Whether a match can stand for all its suffixes, so that they need no listing. */
static bool heads_chain(const struct plan *plan, const struct chunk *chunk, struct span span)
{
    const struct search_settings *settings = plan->settings;
    const uint64_t start = chunk->offset + span.start;
    return settings->detail != DETAIL_EACH && !settings->no_overlap && start >= settings->from &&
           chunk->offset + span.end <= settings->to &&
           !boundary_may_be_in_bom(&plan->query->boundary, start);
}

static void find_hits(const struct plan *plan, struct finder *finder, const struct chunk *chunk,
                      struct findings *findings)
{
    const struct search_settings *settings = plan->settings;
    const bool counts = settings->detail == DETAIL_COUNT && plan->limit == UNLIMITED;
    const bool each_counts = !settings->no_overlap && is_in_range(settings, chunk);
    const size_t most = plan_most_hits(plan);
    const size_t wanted = each_counts && plan->limit < most ? (size_t)plan->limit : most;
    finder_start(finder, chunk);
    for (struct span span; finder_next(finder, &span);) {
        if (counts && heads_chain(plan, chunk, span)) {
            findings->unlisted += nesting_count(plan->query->nesting, span.term);
        } else if (findings->hit_count >= most && settings->no_overlap) {
            findings->end = span.start;
            return;
        } else if (!findings_add(findings, (struct hit){span.start, span.end, {span.term}}) ||
                   (findings->hit_count >= wanted && !settings->no_overlap)) {
            findings->end = span.end;
            return;
        }
    }
}

static void scan(const struct plan *plan, struct workspace *workspace, const struct chunk *chunk,
                 struct findings *findings)
{
    const struct search_settings *settings = plan->settings;
    findings_reset(findings, chunk);
    if (settings->no_overlap || chunk->offset + chunk->end > settings->from) {
        find_hits(plan, &workspace->finder, chunk, findings);
    }
    if (settings->number_lines) {
        findings->line_ends =
            count_line_ends(plan->query, chunk->text, chunk->begin, findings->end);
    }
    if (settings->count_chars) {
        findings->characters = characters_in(chunk, chunk->begin, findings->end);
    }
}

static void show(struct occurrence_selector *self, const struct chunk *chunk, struct span span)
{
    struct occurrence occurrence = {.text = chunk->text + span.start,
                                    .length = span.end - span.start,
                                    .start = chunk->offset + span.start,
                                    .end = chunk->offset + span.end,
                                    .pattern = self->plan->query->origin[span.term]};
    if (self->ruler.of_terms != NULL) {
        struct measure start;
        struct measure end;
        ruler_measure(&self->ruler, chunk, span, &start, &end);
        occurrence.line = start.lines + 1;
        if (self->settings->count_chars) {
            occurrence.start = start.characters;
            occurrence.end = end.characters;
        }
    }
    self->sink->occurrence(self->sink, &occurrence);
}

static void take(struct occurrence_selector *self, const struct chunk *chunk, struct span span)
{
    const uint64_t start = chunk->offset + span.start;
    if (start < self->settings->from || start >= self->settings->to) {
        return;
    }
    if (self->settings->detail == DETAIL_EACH) {
        show(self, chunk, span);
    } else if (self->settings->detail == DETAIL_TALLY) {
        self->alone[span.term]++;
    }
    self->visit->result_end = chunk->offset + span.end;
    self->visit->done = ++self->visit->outcome.count >= self->plan->limit;
}

/* Counts a hit together with all its suffixes, unless that would reach the limit. */
static bool take_chain(struct occurrence_selector *self, size_t term)
{
    const size_t count = nesting_count(self->plan->query->nesting, term);
    if (count >= self->plan->limit - self->visit->outcome.count) {
        return false;
    }
    self->visit->outcome.count += count;
    if (self->chained != NULL) {
        self->chained[term]++;
    }
    return true;
}

/* Takes a hit and the shorter matches with the same end, one by one until the rest can be counted
 * as a chain. `finder` is started on first need. */
static void take_with_suffixes(struct occurrence_selector *self, struct finder *finder,
                               bool *started, const struct chunk *chunk, struct span span)
{
    const struct search_settings *settings = self->settings;
    while (chunk->offset + span.end > settings->from && chunk->offset + span.start < settings->to &&
           !(heads_chain(self->plan, chunk, span) && take_chain(self, span.term))) {
        take(self, chunk, span);
        if (self->visit->done ||
            nesting_longest(self->plan->query->nesting, span.term, SIDE_SUFFIX) == NO_TERM) {
            return;
        }
        if (!*started) {
            finder_start(finder, chunk);
            *started = true;
        }
        if (!finder_shorten(finder, &span)) {
            return;
        }
    }
}

static void report(struct selector *selector, struct workspace *workspace,
                   const struct chunk *chunk, const struct findings *findings)
{
    struct occurrence_selector *self = (struct occurrence_selector *)selector;
    struct visit *visit = self->visit;
    bool started = false;
    ruler_start_chunk(&self->ruler, chunk);
    visit->outcome.count += findings->unlisted;
    for (size_t i = 0; i < findings->hit_count && !visit->done; i++) {
        const struct hit hit = findings->hits[i];
        const struct span span = {hit.start, hit.end, hit.term};
        if (!self->settings->no_overlap) {
            take_with_suffixes(self, &workspace->finder, &started, chunk, span);
        } else if (chunk->offset + span.start >= self->free_from) {
            self->free_from = chunk->offset + span.end;
            take(self, chunk, span);
        }
    }
    ruler_end_chunk(&self->ruler, findings->line_ends, findings->characters);
    const uint64_t reached = chunk->offset + findings->end;
    visit->done |=
        reached > self->settings->to && reached - self->settings->to >= self->plan->query->reach;
}

static bool rereads(const struct selector *selector, const struct findings *findings)
{
    const struct occurrence_selector *self = (const struct occurrence_selector *)selector;
    const struct search_settings *settings = self->settings;
    return findings->hit_count > 0 &&
           (settings->shows_text || settings->number_lines || settings->count_chars ||
            self->plan->query->ignore_case || self->plan->query->boundary.extent != EXTENT_ANY);
}

static void begin(struct selector *selector, struct visit *visit)
{
    struct occurrence_selector *self = (struct occurrence_selector *)selector;
    self->visit = visit;
    self->free_from = 0;
    self->ruler.at_chunk = (struct measure){0};
}

static const uint64_t *tally(struct selector *selector)
{
    struct occurrence_selector *self = (struct occurrence_selector *)selector;
    const struct query *query = self->plan->query;
    for (size_t longest = 0; longest < query->term_count; longest++) {
        size_t term = self->chained[longest] > 0 ? longest : NO_TERM;
        for (; term != NO_TERM; term = nesting_next(query->nesting, term, SIDE_SUFFIX)) {
            self->alone[term] += self->chained[longest];
        }
    }
    for (size_t term = 0; term < query->term_count; term++) {
        self->tally[query->origin[term]] = self->alone[query_canonical_term(query, term)];
    }
    return self->tally;
}

static void free_selector(struct selector *selector)
{
    struct occurrence_selector *self = (struct occurrence_selector *)selector;
    ruler_free(&self->ruler);
    free(self->alone);
    free(self->chained);
    free(self->tally);
    free(self);
}

static bool allocate_tally(struct occurrence_selector *self, size_t count)
{
    self->selector.tally = tally;
    self->alone = calloc(count + 1, sizeof *self->alone);
    self->chained = calloc(count + 1, sizeof *self->chained);
    self->tally = calloc(count + 1, sizeof *self->tally);
    return self->alone != NULL && self->chained != NULL && self->tally != NULL;
}

struct selector *occurrence_selector_new(const struct plan *plan, struct sink *sink)
{
    struct occurrence_selector *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    const struct search_settings *settings = plan->settings;
    self->selector = (struct selector){scan, begin, rereads, report, NULL, free_selector, NULL};
    self->plan = plan;
    self->settings = settings;
    self->sink = sink;
    if (!ruler_init(&self->ruler, plan->query, settings->number_lines, settings->count_chars) ||
        (settings->detail == DETAIL_TALLY && !allocate_tally(self, plan->query->pattern_count))) {
        free_selector(&self->selector);
        return NULL;
    }
    return &self->selector;
}
