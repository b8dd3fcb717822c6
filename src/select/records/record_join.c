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
        input_state_fail(join->state, strerror(ENOMEM));
    }
}

static bool shows_records(const struct record_join *join)
{
    return join->plan->selection.detail == DETAIL_EACH && join->occurrences == NULL;
}

void record_join_show(struct record_join *join, enum event_kind kind, struct text_slice text,
                      uint64_t line)
{
    if (!shows_records(join) || text.offset + text.length > join->state->binary.from) {
        return;
    }
    input_state_open(join->state, join->events);
    events_add(join->events, kind, text, line);
}

static inline void select_record(struct record_join *join, struct text_slice record, uint64_t line)
{
    if (input_state_count(join->state, &join->plan->selection, record.offset + record.length)) {
        record_join_show(join, EVENT_LINE, record, line);
    }
    join->state->done |=
        join->state->count >= join->plan->limit && !join->plan->selection.rewriting.passes_through;
}

static struct text_slice text_of(const struct record_scan *scan)
{
    const struct segment *segment = &scan->index.segment;
    return (struct text_slice){segment->text, segment->length, scan->offset, false};
}

static void select_body(struct record_join *join, const struct record_scan *scan)
{
    const struct selection *selection = &join->plan->selection;
    const struct record_index *index = &scan->index;
    const bool invert = selection->lines.invert;
    const size_t end = index->body_end;
    if (plan_only_counts_lines(join->plan)) {
        join->state->count +=
            invert ? bitmap_count(index->ends, index->lead_end, end) - scan->match_count
                   : scan->match_count;
        return;
    }
    struct text_slice all = text_of(scan);
    all.is_utf8 = scan->is_utf8;
    const bool shows_all = selection->rewriting.passes_through;
    const uint64_t *visited = invert || shows_all ? index->ends : index->marks;
    uint64_t line = join->lines + 1;
    for (size_t at = index->lead_end, counted = 0;
         !join->state->done && (at = bitmap_next(visited, at, end)) < end; at++) {
        const size_t start = record_index_start_of(index, join->layout, at);
        if (selection->number_records) {
            line += bitmap_count(index->newlines, counted, start);
            counted = start;
        }
        const struct text_slice record = subslice(all, min_size(start, at), at + 1);
        if (bitmap_has(index->marks, at) != invert && join->state->count < join->plan->limit) {
            select_record(join, record, line);
        } else {
            selector_pass(join->owner, join->events, record, line, true);
        }
    }
}

/* Has the selector of occurrences join a view or a seam. `first` is NULL, or has the findings of
 * its first window. */
static void join_occurrences(struct record_join *join, const struct chunk *text,
                             struct scan_result *first)
{
    struct selector *inner = join->occurrences;
    for (size_t from = text->begin; from < text->end && !inner->state.done && !join->state->done;
         from += join->plan->chunking.size) {
        const struct chunk window = sweep_window(join->plan, text, from);
        struct scan_result *scanned = from == text->begin && first != NULL ? first : join->scanned;
        if (scanned != first) {
            occurrence_scan(join->plan, join->events->scratch, &window, scanned);
        }
        selector_join(inner, &window, scanned, join->events);
    }
    join->state->count = inner->state.count;
    join->state->done |= inner->state.done;
    join->state->error = join->state->error != NULL ? join->state->error : inner->state.error;
}

/* `scan` is NULL for a seam. `position` is that of the first byte of `text`, if that is part of
 * the open sequence. */
static void start_offset_map(struct record_join *join, const struct record_scan *scan,
                             const struct chunk *text, uint64_t position)
{
    const struct open_sequence *sequence = &join->sequence;
    struct offset_map *map = &join->events->map;
    *map = (struct offset_map){.projection_offset = text->offset,
                               .quotes = join->quotes,
                               .line = join->lines + 1,
                               .lead_id = map->lead_id,
                               .lead_position = position,
                               .lead_line = sequence->line};
    if (scan != NULL) {
        const struct text_slice segment = text_of(scan);
        map->index = &scan->index;
        map->offset = segment.offset;
        map->cursor =
            value_cursor_start(&scan->projection, (kmp_bytes){segment.text, segment.length});
    }
    map->lead_id.length = 0;
    check_memory(join, buffer_append(&map->lead_id, sequence->id.data, sequence->id.length));
}

/* Takes note that the bytes [from, to) of a text have a match. They are part of the open sequence,
 * unless the patterns may be anywhere in the input. */
static void add_matches(struct record_join *join, struct chunk text, size_t from, size_t to)
{
    const enum all_scope all = join->plan->selection.lines.all;
    const bool suffices =
        all == ALL_OFF || sweep_cover(join->plan, join->coverage, text, max_size(from, text.begin),
                                      min_size(to, text.end));
    join->sequence.text.matches |= suffices;
    if (suffices && all == ALL_IN_INPUT) {
        join->state->count = 1;
        join->state->done = true;
    }
}

/* Searches where the open sequence meets its next part. */
static void sew(struct record_join *join, kmp_bytes part, bool last)
{
    struct seam *seam = &join->sequence.seam;
    const uint64_t offset = join->projected - seam->text.length;
    struct chunk due = {0};
    check_memory(join, seam_sew(seam, part, last, &due));
    const uint64_t position = due.offset;
    due.offset = offset;
    struct sweep sweep = {join->plan, join->events->scratch->finder, .text = due};
    if (sweep_next(&sweep, due.begin) != SIZE_MAX) {
        if (join->occurrences != NULL) {
            start_offset_map(join, NULL, &due, position);
            join_occurrences(join, &due, NULL);
            events_render(join->events);
        } else {
            add_matches(join, due, due.begin, due.end);
        }
    }
    check_memory(join, last || join->state->done || seam_pass(seam, part));
}

static void extend_sequence(struct record_join *join, struct text_slice part)
{
    const char *error =
        open_line_extend(&join->sequence.text, join->state->source, part, shows_records(join));
    if (error != NULL) {
        input_state_fail(join->state, error);
    }
}

static void close_sequence(struct record_join *join)
{
    const struct line_selection *selection = &join->plan->selection.lines;
    struct open_line *text = &join->sequence.text;
    join->sequence.is_open = false;
    if (join->occurrences != NULL || selection->all == ALL_IN_INPUT || join->state->done ||
        text->matches == selection->invert) {
        return;
    }
    struct text_slice record = {.offset = text->offset + text->length};
    const char *error =
        shows_records(join) ? open_line_join(text, join->state->source, &record) : NULL;
    if (error != NULL) {
        input_state_fail(join->state, error);
        return;
    }
    select_record(join, record, join->sequence.line);
    events_render(join->events);
}

static bool searches_sequences(const struct record_join *join)
{
    return (join->layout->fastx_fields & FASTX_SEQ) != 0;
}

static void join_lead(struct record_join *join, const struct record_scan *scan)
{
    if (searches_sequences(join)) {
        sew(join, scan->lead, record_scan_closes_lead(scan));
    }
    if (scan->lead_matches) {
        add_matches(join, scan->searched, 0, scan->lead.length + 1);
    }
    extend_sequence(join, subslice(text_of(scan), 0, scan->index.lead_end));
    if (record_scan_closes_lead(scan)) {
        close_sequence(join);
    }
}

static void join_tail(struct record_join *join, const struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const struct text_slice tail = subslice(text_of(scan), index->body_end, index->tail_end);
    const kmp_bytes id = fastx_id(tail.text, tail.length);
    struct open_sequence *sequence = &join->sequence;
    sequence->is_open = true;
    sequence->line = join->lines + 1 + index->line_count -
                     bitmap_count(index->newlines, index->body_end, index->tail_end);
    sequence->id.length = 0;
    open_line_start(&sequence->text, tail.offset);
    extend_sequence(join, tail);
    check_memory(join, buffer_append(&sequence->id, id.data, id.length) &&
                           seam_start(&sequence->seam, scan->tail));
    if (join->plan->selection.lines.all == ALL_IN_LINE) {
        coverage_clear(join->coverage);
    }
    if (scan->tail_matches) {
        add_matches(join, scan->searched, scan->tail_at, SIZE_MAX);
    }
}

/* `position` is where the lead starts in its sequence. */
static void join_body(struct record_join *join, const struct record_scan *scan, uint64_t position)
{
    struct chunk projection = scan->searched;
    projection.offset = join->projected;
    if (join->occurrences != NULL && projection.begin < projection.end) {
        start_offset_map(join, scan, &projection, position);
        join_occurrences(join, &projection, scan->occurrences);
    } else if (join->plan->selection.lines.all == ALL_IN_INPUT && scan->match_count > 0) {
        add_matches(join, projection, 0, scan->tail_at);
    } else if (join->occurrences == NULL && join->plan->selection.lines.all != ALL_IN_INPUT) {
        select_body(join, scan);
    }
}

void record_join_take(struct record_join *join, const struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const uint64_t position = seam_end(&join->sequence.seam);
    join->events->layout = join->layout;
    if (join->sequence.is_open) {
        join_lead(join, scan);
    }
    if (!join->state->done) {
        join_body(join, scan, position);
    }
    if (!join->state->done && index->tail_end > index->body_end) {
        join_tail(join, scan);
    }
    join->projected += scan->searched.length;
    join->lines +=
        index->line_count - bitmap_count(index->newlines, index->tail_end, index->segment.length);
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
    join->projected = 0;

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
    size_t *counts = calloc(plan->info.term_count + 1, sizeof *counts);
    for (size_t i = 0; counts != NULL && i < plan->info.term_count; i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        counts[i] =
            plan->info.kernels->count_ends(term.data, term.length, (struct line_ends){'"', '"'});
    }
    return counts;
}

bool record_join_init(struct record_join *join, struct selector *owner, const struct layout *layout)
{
    const struct plan *plan = owner->plan;
    *join = (struct record_join){plan, owner, &owner->state, layout,
                                 .sequence.seam.max_span = plan->info.max_span};
    if (plan->selection.unit == UNIT_OCCURRENCES) {
        join->occurrences = selector_new(&occurrence_selector, plan, owner->tally);
        join->scanned = scan_result_new(&occurrence_selector);
        join->quotes = count_quotes(plan);
        return join->occurrences != NULL && join->scanned != NULL && join->quotes != NULL;
    }
    return plan->selection.lines.all == ALL_OFF ||
           (join->coverage = coverage_new(plan->matcher, plan->chunking.size)) != NULL;
}

void record_join_free(struct record_join *join)
{
    selector_free(join->occurrences);
    scan_result_free(&occurrence_selector, join->scanned);
    free(join->quotes);
    coverage_free(join->coverage);
    buffer_free(&join->sequence.text.text);
    buffer_free(&join->sequence.id);
    buffer_free(&join->sequence.seam.text);
}
