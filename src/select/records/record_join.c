#include "select/records/record_join.h"

#include <stdlib.h>

static bool lists_occurrences(const struct record_join *join)
{
    return join->plan->selection.detail == DETAIL_EACH && join->occurrences != NULL;
}

static bool shows_records(const struct record_join *join)
{
    return join->plan->selection.detail == DETAIL_EACH && join->occurrences == NULL;
}

void record_join_show(struct record_join *join, enum event_kind kind, struct text_slice text,
                      uint64_t line)
{
    if (shows_records(join) && text.offset + text.length <= join->state->binary.from) {
        selector_emit(join->owner, kind, text, line, true);
    }
}

static inline void select_record(struct record_join *join, struct text_slice record, uint64_t line)
{
    if (selector_count(join->owner, record.offset + record.length)) {
        record_join_show(join, EVENT_LINE, record, line);
    }
    join->state->done |=
        join->state->count >= join->plan->limit && !join->plan->rewriting.passes_through;
}

/* Counts or lists the selected records of the body, and passes on the others. */
static void select_body(struct record_join *join, const struct record_scan *scan)
{
    const struct selection *selection = &join->plan->selection;
    const struct record_index *index = &scan->index;
    const bool invert = selection->lines.invert;
    const size_t end = index->body_end;
    if (join->plan->only_counts) {
        join->state->count +=
            invert ? bitmap_count(index->ends, index->lead_end, end) - scan->match_count
                   : scan->match_count;
        return;
    }
    const struct text_slice all = record_scan_text(scan);
    const bool shows_all = join->plan->rewriting.passes_through;
    const uint64_t *visited = invert || shows_all ? index->ends : index->marks;
    uint64_t line = join->lines + 1;
    for (size_t at = index->lead_end, counted = 0;
         !join->state->done && (at = bitmap_next(visited, at, end)) < end; at++) {
        const size_t start = record_index_start_of(index, join->state->layout, at);
        if (join->plan->selection.number_lines) {
            line += bitmap_count(index->newlines, counted, start);
            counted = start;
        }
        const struct text_slice record = subslice(all, min_size(start, at), at + 1);
        if (bitmap_has(index->marks, at) != invert && join->state->count < join->plan->limit) {
            select_record(join, record, line);
        } else {
            selector_pass(join->owner, record, line, true);
        }
    }
}

/* Prepares to locate the occurrences in `values`, which come from `scan`, or from the carry if
 * `scan` is NULL. If they start inside a streamed value, `position` is where. */
static void start_offset_map(struct record_join *join, const struct record_scan *scan,
                             const struct chunk *values, uint64_t position)
{
    const struct layout *layout = join->state->layout;
    struct offset_map *map = &((struct renderer *)join->owner->events->records)->map;
    *map = (struct offset_map){.projection_offset = values->offset,
                               .line = join->lines + 1,
                               .lead_id = buffer_bytes(&join->open.id),
                               .lead_line = join->open.line,
                               .lead_position = position};
    if (scan != NULL) {
        const struct segment *segment = &scan->index.segment;
        map->index = &scan->index;
        map->segment_offset = scan->offset;
        map->cursor = value_cursor_start(layout, &scan->projection,
                                         (kmp_bytes){segment->text, segment->length});
    }
}

/* Has the selector of occurrences join some values. The arguments are those of start_offset_map. */
static void join_occurrences(struct record_join *join, struct record_scan *scan,
                             const struct chunk *values, uint64_t position)
{
    struct selector *inner = join->occurrences;
    if (lists_occurrences(join)) {
        start_offset_map(join, scan, values, position);
    }
    selector_join(inner, values, scan != NULL ? &scan->occurrences : &join->in_carry,
                  join->owner->events);
    join->state->count = inner->state.count;
    join->state->done |= inner->state.done;
    selector_fail(join->owner, inner->state.error);
}

/* join_tail may overwrite the open record's id before the events are rendered. So if an occurrence
 * lies in the lead, the renderer gets its own copy of the id. */
static void keep_lead_id(struct record_join *join, const struct record_scan *scan)
{
    struct events *events = join->owner->events;
    struct renderer *renderer = (struct renderer *)events->records;
    size_t first = 0;
    while (first < events->count && events->items[first].kind != EVENT_OCCURRENCE) {
        first++;
    }
    if (first < events->count &&
        events->items[first].offset < join->projected + scan->lead.length) {
        renderer->lead_id.length = 0;
        if (!selector_check_memory(
                join->owner,
                buffer_append(&renderer->lead_id, join->open.id.data, join->open.id.length))) {
            events->count = first; /* they would be printed with no id */
        }
        renderer->map.lead_id = buffer_bytes(&renderer->lead_id);
    }
}

/* Takes note that the bytes [from, to) of some values have a match, and under --all, of which
 * patterns. The bytes belong to the open record, unless --all applies to the whole input. */
static void add_matches(struct record_join *join, const struct chunk *values, size_t from,
                        size_t to)
{
    const enum all_scope scope = join->plan->selection.lines.all;
    const struct chunk part = values_part(join->plan, values, from, to);
    const bool suffices =
        scope == ALL_OFF || (part.begin < part.end && seen_patterns_add(join->seen, &part));
    join->open.text.matches |= suffices;
    if (suffices && scope == ALL_IN_INPUT) {
        join->state->count = 1;
        join->state->done = true;
    }
}

/* Excludes the open record if a pattern of --not matches in the bytes [from, to) of its values. */
static void add_exclusions(struct record_join *join, const struct chunk *values, size_t from,
                           size_t to)
{
    bool *is_excluded = &join->open.text.is_excluded;
    *is_excluded = *is_excluded || scratch_excludes(join->owner->events->scratch,
                                                    values_part(join->plan, values, from, to));
}

/* Searches where the streamed value meets its next part. */
static void search_carry(struct record_join *join, kmp_bytes part, bool last)
{
    struct carry *carry = &join->open.carry;
    struct scratch *scratch = join->owner->events->scratch;
    const uint64_t offset = join->projected - carry->text.length;
    struct chunk due = {0};
    selector_check_memory(join->owner, carry_extend(carry, part, last, &due));
    /* The carry counts from the start of the value, but occurrences count in the projections. */
    const uint64_t position = due.offset;
    due.offset = offset;
    if (due.begin < due.end && join->occurrences != NULL) {
        occurrence_scan(join->plan, scratch, &due, &join->in_carry);
        join_occurrences(join, NULL, &due, position);
        events_render(join->owner->events);
    } else if (due.begin < due.end) {
        add_exclusions(join, &due, due.begin, due.end);
        finder_start(scratch->finder, &due);
        if (finder_next_line(scratch->finder, due.begin) != SIZE_MAX) {
            add_matches(join, &due, due.begin, due.end);
        }
    }
    if (!last && !join->state->done) {
        selector_check_memory(join->owner, carry_advance(carry, part));
    }
}

static void extend_open_record(struct record_join *join, struct text_slice part)
{
    selector_fail(join->owner, open_line_extend(&join->open.text, join->state->source, part,
                                                shows_records(join)));
}

static void close_open_record(struct record_join *join)
{
    const struct line_selection *selection = &join->plan->selection.lines;
    struct open_line *text = &join->open.text;
    join->open.is_open = false;
    if (join->occurrences != NULL || selection->all == ALL_IN_INPUT || join->state->done ||
        !open_line_is_selected(text, join->plan)) {
        return;
    }
    /* This is an empty last part, which open_line_join turns into the whole record. */
    struct text_slice record = {.offset = text->offset + text->length};
    if (shows_records(join)) {
        selector_fail(join->owner, open_line_join(text, join->state->source, &record));
    }
    if (!join->state->done) {
        select_record(join, record, join->open.line);
        events_render(join->owner->events);
    }
}

/* Adds the lead to the open record. In the projection, the lead is `lead.length` bytes and a
 * NUL. */
static void join_lead(struct record_join *join, const struct record_scan *scan)
{
    if (join->state->layout->searches_streamed) {
        search_carry(join, scan->lead, record_scan_closes_lead(scan));
        add_exclusions(join, &scan->searched, 0, scan->lead.length + 1);
    }
    if (scan->lead_matches) {
        add_matches(join, &scan->searched, 0, scan->lead.length + 1);
    }
    extend_open_record(join, subslice(record_scan_text(scan), 0, scan->index.lead_end));
    if (record_scan_closes_lead(scan)) {
        close_open_record(join);
    }
}

/* Keeps the line of the input's first misfit, unless the search ended before it. */
static void note_misfit(struct record_join *join, const struct record_scan *scan)
{
    struct input_state *state = join->state;
    struct record_hints *hints = &state->record_hints;
    if (scan->misfit == SIZE_MAX || hints->misfit != NULL) {
        return;
    }
    const bool precedes_result =
        join->occurrences != NULL
            ? join->projected + scan->misfit_values < join->occurrences->state.result_end
            : scan->offset + scan->misfit < state->result_end;
    if (!state->done || precedes_result) {
        hints->misfit = state->layout->format->misfit_hint;
        hints->misfit_line = join->lines + 1 + bitmap_count(scan->index.newlines, 0, scan->misfit);
    }
}

/* `position` is where the lead starts in its streamed value. */
static void join_body(struct record_join *join, struct record_scan *scan, uint64_t position)
{
    struct chunk values = scan->searched;
    values.offset = join->projected;
    if (join->occurrences != NULL) {
        join_occurrences(join, scan, &values, position);
        keep_lead_id(join, scan);
    } else if (join->plan->selection.lines.all != ALL_IN_INPUT) {
        select_body(join, scan);
    } else if (scan->match_count > 0) {
        add_matches(join, &values, 0, scan->tail_at);
    }
    note_misfit(join, scan);
}

/* Makes the tail the open record. */
static void join_tail(struct record_join *join, const struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const struct text_slice tail =
        subslice(record_scan_text(scan), index->body_end, index->tail_end);
    const kmp_bytes id = lists_occurrences(join)
                             ? join->state->layout->format->id(tail.text, tail.length)
                             : NO_BYTES;
    struct open_record *open = &join->open;
    open->is_open = true;
    open->line = join->lines + 1 + index->line_count -
                 bitmap_count(index->newlines, index->body_end, index->tail_end);
    open->id.length = 0;
    open_line_start(&open->text, tail.offset);
    extend_open_record(join, tail);
    selector_check_memory(join->owner, buffer_append(&open->id, id.data, id.length) &&
                                           carry_start(&open->carry, scan->tail));
    if (join->plan->selection.lines.all == ALL_IN_LINE) {
        seen_patterns_clear(join->seen);
    }
    add_exclusions(join, &scan->searched, scan->tail_at, SIZE_MAX);
    if (scan->tail_matches) {
        add_matches(join, &scan->searched, scan->tail_at, SIZE_MAX);
    }
}

/* Returns false, and ends the search of the input, if memory runs out. */
static bool attach_renderer(struct record_join *join)
{
    return selector_check_memory(join->owner,
                                 renderer_attach(join->owner->events, join->state->layout));
}

void record_join_take(struct record_join *join, struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const uint64_t position = carry_end(&join->open.carry);
    if (attach_renderer(join) && join->open.is_open) {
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
    if (!join->open.is_open || !attach_renderer(join)) {
        return;
    }
    if (join->state->layout->searches_streamed) {
        search_carry(join, NO_BYTES, true);
    }
    close_open_record(join);
}

void record_join_begin(struct record_join *join)
{
    join->lines = 0;
    join->projected = 0;
    join->open.is_open = false;
    if (join->seen != NULL) {
        seen_patterns_clear(join->seen);
    }
    if (join->occurrences != NULL) {
        selector_begin(join->occurrences, join->state->name, NULL, NO_BYTES, 0);
    }
}

bool record_join_init(struct record_join *join, struct selector *owner)
{
    const struct plan *plan = owner->plan;
    *join = (struct record_join){plan, owner, &owner->state, .open.carry.max_span = plan->max_span};
    if (plan->selection.unit == UNIT_OCCURRENCES) {
        return (join->occurrences = selector_new(&occurrence_selector, plan, owner->tally)) != NULL;
    }
    return plan->selection.lines.all == ALL_OFF ||
           (join->seen = seen_patterns_new(plan->matcher, plan->chunking.size)) != NULL;
}

void record_join_free(struct record_join *join)
{
    selector_free(join->occurrences);
    free(join->in_carry.hits);
    seen_patterns_free(join->seen);
    buffer_free(&join->open.text.text);
    buffer_free(&join->open.id);
    buffer_free(&join->open.carry.text);
}
