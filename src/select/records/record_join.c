#include "select/records/record_join.h"

#include <errno.h>
#include <stdlib.h>

#include "select/kinds.h"
#include "select/lines/line_scan.h"
#include "select/records/sequence/sequence.h"
#include "select/sweep.h"

static void check_memory(struct record_join *join, bool sufficed)
{
    if (!sufficed) {
        visit_fail(join->visit, strerror(ENOMEM));
    }
}

static bool shows_records(const struct record_join *join)
{
    return join->plan->selection.detail == DETAIL_EACH && join->occurrences == NULL;
}

void record_join_show(struct record_join *join, enum event_kind kind, struct run text,
                      uint64_t line)
{
    if (!shows_records(join) || text.offset + text.length > join->visit->binary.from) {
        return;
    }
    visit_open(join->visit, join->events);
    events_add(join->events, kind, text, line);
}

static inline void select_record(struct record_join *join, struct run record, uint64_t line)
{
    if (visit_count(join->visit, &join->plan->selection, record.offset + record.length)) {
        record_join_show(join, EVENT_LINE, record, line);
    }
    join->visit->done |=
        join->visit->count >= join->plan->limit && !join->plan->selection.rewriting.passes_through;
}

static struct run text_of(const struct survey *survey)
{
    const struct passage *passage = &survey->outline.passage;
    return (struct run){passage->text, passage->length, survey->offset, false};
}

static void select_body(struct record_join *join, const struct survey *survey)
{
    const struct selection *selection = &join->plan->selection;
    const struct outline *outline = &survey->outline;
    const bool invert = selection->lines.invert;
    const size_t end = outline->body_end;
    if (plan_only_counts_lines(join->plan)) {
        join->visit->count +=
            invert ? bitmap_count(outline->ends, outline->lead_end, end) - survey->match_count
                   : survey->match_count;
        return;
    }
    struct run all = text_of(survey);
    all.is_utf8 = survey->is_utf8;
    const bool shows_all = selection->rewriting.passes_through;
    const uint64_t *visited = invert || shows_all ? outline->ends : outline->marks;
    uint64_t line = join->lines + 1;
    for (size_t at = outline->lead_end, counted = 0;
         !join->visit->done && (at = bitmap_next(visited, at, end)) < end; at++) {
        const size_t start = outline_start_of(outline, join->layout, at);
        if (selection->number_records) {
            line += bitmap_count(outline->newlines, counted, start);
            counted = start;
        }
        const struct run record = run_part(all, min_size(start, at), at + 1);
        if (bitmap_has(outline->marks, at) != invert && join->visit->count < join->plan->limit) {
            select_record(join, record, line);
        } else {
            selector_pass(join->owner, join->events, record, line, true);
        }
    }
}

/* Has the selector of occurrences join a view or a seam. `first` is NULL, or has the findings of
 * its first window. */
static void join_occurrences(struct record_join *join, const struct chunk *text,
                             struct findings *first)
{
    struct selector *inner = join->occurrences;
    for (size_t from = text->begin; from < text->end && !inner->visit.done && !join->visit->done;
         from += join->plan->cut.size) {
        const struct chunk window = sweep_window(join->plan, text, from);
        struct findings *findings = from == text->begin && first != NULL ? first : join->findings;
        if (findings != first) {
            occurrence_scan(join->plan, join->events->toolkit, &window, findings);
        }
        selector_join(inner, &window, findings, join->events);
    }
    join->visit->count = inner->visit.count;
    join->visit->done |= inner->visit.done;
    join->visit->error = join->visit->error != NULL ? join->visit->error : inner->visit.error;
}

/* `survey` is NULL for a seam. `position` is that of the first byte of `text`, if that is part of
 * the open sequence. */
static void take_bearings(struct record_join *join, const struct survey *survey,
                          const struct chunk *text, uint64_t position)
{
    const struct open_sequence *sequence = &join->sequence;
    struct bearings *bearings = &join->events->bearings;
    *bearings = (struct bearings){.view_offset = text->offset,
                                  .quotes = join->quotes,
                                  .line = join->lines + 1,
                                  .lead_id = bearings->lead_id,
                                  .lead_position = position,
                                  .lead_line = sequence->line};
    if (survey != NULL) {
        const struct run passage = text_of(survey);
        bearings->outline = &survey->outline;
        bearings->offset = passage.offset;
        bearings->cursor =
            view_cursor_start(&survey->view, (kmp_bytes){passage.text, passage.length});
    }
    bearings->lead_id.length = 0;
    check_memory(join, buffer_append(&bearings->lead_id, sequence->id.data, sequence->id.length));
}

/* Takes note that the bytes [from, to) of a text have a match. They are part of the open sequence,
 * unless the patterns may be anywhere in the input. */
static void add_matches(struct record_join *join, struct chunk text, size_t from, size_t to)
{
    const enum every every = join->plan->selection.lines.every;
    const bool suffices =
        every == EVERY_NONE || sweep_cover(join->plan, join->coverage, text,
                                           max_size(from, text.begin), min_size(to, text.end));
    join->sequence.text.matches |= suffices;
    if (suffices && every == EVERY_IN_INPUT) {
        join->visit->count = 1;
        join->visit->done = true;
    }
}

/* Searches where the open sequence meets its next part. */
static void sew(struct record_join *join, kmp_bytes part, bool last)
{
    struct seam *seam = &join->sequence.seam;
    const uint64_t offset = join->viewed - seam->text.length;
    struct chunk due = {0};
    check_memory(join, seam_sew(seam, part, last, &due));
    const uint64_t position = due.offset;
    due.offset = offset;
    struct sweep sweep = {join->plan, join->events->toolkit->finder, .text = due};
    if (sweep_next(&sweep, due.begin) != SIZE_MAX) {
        if (join->occurrences != NULL) {
            take_bearings(join, NULL, &due, position);
            join_occurrences(join, &due, NULL);
            events_render(join->events);
        } else {
            add_matches(join, due, due.begin, due.end);
        }
    }
    check_memory(join, last || join->visit->done || seam_pass(seam, part));
}

static void extend_sequence(struct record_join *join, struct run part)
{
    const char *error =
        open_line_extend(&join->sequence.text, join->visit->source, part, shows_records(join));
    if (error != NULL) {
        visit_fail(join->visit, error);
    }
}

static void close_sequence(struct record_join *join)
{
    const struct line_selection *selection = &join->plan->selection.lines;
    struct open_line *text = &join->sequence.text;
    join->sequence.is_open = false;
    if (join->occurrences != NULL || selection->every == EVERY_IN_INPUT || join->visit->done ||
        text->matches == selection->invert) {
        return;
    }
    struct run record = {.offset = text->offset + text->length};
    const char *error =
        shows_records(join) ? open_line_join(text, join->visit->source, &record) : NULL;
    if (error != NULL) {
        visit_fail(join->visit, error);
        return;
    }
    select_record(join, record, join->sequence.line);
    events_render(join->events);
}

static bool searches_sequences(const struct record_join *join)
{
    return (join->layout->fastx_fields & FASTX_SEQ) != 0;
}

static void join_lead(struct record_join *join, const struct survey *survey)
{
    if (searches_sequences(join)) {
        sew(join, survey->lead, survey_closes_lead(survey));
    }
    if (survey->lead_matches) {
        add_matches(join, survey->searched, 0, survey->lead.length + 1);
    }
    extend_sequence(join, run_part(text_of(survey), 0, survey->outline.lead_end));
    if (survey_closes_lead(survey)) {
        close_sequence(join);
    }
}

static void join_tail(struct record_join *join, const struct survey *survey)
{
    const struct outline *outline = &survey->outline;
    const struct run tail = run_part(text_of(survey), outline->body_end, outline->tail_end);
    const kmp_bytes id = fastx_id(tail.text, tail.length);
    struct open_sequence *sequence = &join->sequence;
    sequence->is_open = true;
    sequence->line = join->lines + 1 + outline->line_count -
                     bitmap_count(outline->newlines, outline->body_end, outline->tail_end);
    sequence->id.length = 0;
    open_line_start(&sequence->text, tail.offset);
    extend_sequence(join, tail);
    check_memory(join, buffer_append(&sequence->id, id.data, id.length) &&
                           seam_start(&sequence->seam, survey->tail));
    if (join->plan->selection.lines.every == EVERY_IN_LINE) {
        coverage_clear(join->coverage);
    }
    if (survey->tail_matches) {
        add_matches(join, survey->searched, survey->tail_at, SIZE_MAX);
    }
}

/* `position` is where the lead starts in its sequence. */
static void join_body(struct record_join *join, const struct survey *survey, uint64_t position)
{
    struct chunk view = survey->searched;
    view.offset = join->viewed;
    if (join->occurrences != NULL && view.begin < view.end) {
        take_bearings(join, survey, &view, position);
        join_occurrences(join, &view, survey->occurrences);
    } else if (join->plan->selection.lines.every == EVERY_IN_INPUT && survey->match_count > 0) {
        add_matches(join, view, 0, survey->tail_at);
    } else if (join->occurrences == NULL && join->plan->selection.lines.every != EVERY_IN_INPUT) {
        select_body(join, survey);
    }
}

void record_join_take(struct record_join *join, const struct survey *survey)
{
    const struct outline *outline = &survey->outline;
    const uint64_t position = seam_end(&join->sequence.seam);
    join->events->layout = join->layout;
    if (join->sequence.is_open) {
        join_lead(join, survey);
    }
    if (!join->visit->done) {
        join_body(join, survey, position);
    }
    if (!join->visit->done && outline->tail_end > outline->body_end) {
        join_tail(join, survey);
    }
    join->viewed += survey->searched.length;
    join->lines += outline->line_count -
                   bitmap_count(outline->newlines, outline->tail_end, outline->passage.length);
}

void record_join_end(struct record_join *join)
{
    join->events->layout = join->layout;
    if (join->sequence.is_open && searches_sequences(join)) {
        sew(join, (kmp_bytes){NULL, 0}, true);
    }
    if (join->sequence.is_open) {
        close_sequence(join);
    }
}

void record_join_begin(struct record_join *join)
{
    join->lines = 0;
    join->viewed = 0;

    join->sequence.is_open = false;
    if (join->coverage != NULL) {
        coverage_clear(join->coverage);
    }
    if (join->occurrences != NULL) {
        selector_begin(join->occurrences, NULL, (kmp_bytes){NULL, 0}, 0);
    }
}

/* How many quotes each term has, for the caller to free. NULL if memory runs out. */
static size_t *count_quotes(const struct plan *plan)
{
    size_t *counts = calloc(plan->facts.term_count + 1, sizeof *counts);
    for (size_t i = 0; counts != NULL && i < plan->facts.term_count; i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        counts[i] =
            plan->facts.kernels->count_ends(term.data, term.length, (struct line_ends){'"', '"'});
    }
    return counts;
}

bool record_join_init(struct record_join *join, struct selector *owner, const struct layout *layout)
{
    const struct plan *plan = owner->plan;
    *join = (struct record_join){plan, owner, &owner->visit, layout,
                                 .sequence.seam.reach = plan->facts.reach};
    if (plan->selection.unit == UNIT_OCCURRENCES) {
        join->occurrences = selector_new(&occurrence_selector, plan, owner->tally);
        join->findings = findings_new(&occurrence_selector);
        join->quotes = count_quotes(plan);
        return join->occurrences != NULL && join->findings != NULL && join->quotes != NULL;
    }
    return plan->selection.lines.every == EVERY_NONE ||
           (join->coverage = coverage_new(plan->matcher, plan->cut.size)) != NULL;
}

void record_join_free(struct record_join *join)
{
    selector_free(join->occurrences);
    findings_free(&occurrence_selector, join->findings);
    free(join->quotes);
    coverage_free(join->coverage);
    buffer_free(&join->sequence.text.text);
    buffer_free(&join->sequence.id);
    buffer_free(&join->sequence.seam.text);
}
