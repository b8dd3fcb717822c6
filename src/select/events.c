#include "select/events.h"

#include <stdlib.h>

#include "select/binary.h"

bool events_init(struct events *events, const struct plan *plan, const struct sink *sink,
                 size_t capacity, size_t text_size)
{
    *events = (struct events){.items = malloc(capacity * sizeof *events->items),
                              .capacity = capacity,
                              .plan = plan,
                              .sink = sink};
    return events->items != NULL && buffer_reserve(&events->copies, text_size);
}

void events_free(struct events *events)
{
    free(events->items);
    buffer_free(&events->copies);
    if (events->records != NULL) {
        events->records->free(events->records);
    }
}

void events_add_copy(struct events *events, enum event_kind kind, struct text_slice text,
                     uint64_t number)
{
    struct buffer *copies = &events->copies;
    events_add(events, kind, text, number);
    if (text.length > copies->capacity - copies->length) {
        events_render(events);
        return;
    }
    events->items[events->count - 1].text =
        memcpy(copies->data + copies->length, text.text, text.length);
    copies->length += text.length;
}

/* Splits the line end off a slice. The slice may be empty, since a mapped file can change between a
 * scan and its results. */
static inline struct line line_of(const struct plan *plan, struct text_slice text, uint64_t number,
                                  bool selected)
{
    const bool terminated = text.length > 0 && is_line_end(plan->ends, text.text[text.length - 1]);
    return (struct line){.text = text.text,
                         .length = terminated ? text.length - 1 : text.length,
                         .terminated = terminated,
                         .selected = selected,
                         .offset = text.offset,
                         .number = number};
}

static inline struct line_matches start_matches(const struct events *events,
                                                const struct line *line)
{
    struct finder *finder = events->scratch->line_finder;
    if (events->records != NULL) {
        return events->records->start_matches(events->records, finder, line);
    }
    const struct chunk text = chunk_whole(line->text, line->length, line->offset);
    return line_matches_start(events->plan, finder, &text);
}

/* Points `events->matches` at the matches of a line. Lines that lie in `events->dense` share one
 * search of all that text, which is quicker than a search for each. */
static inline void move_to_line(struct events *events, const struct line *line)
{
    const struct chunk *dense = &events->dense;
    const uint64_t begin = line->offset - dense->offset;
    if (begin >= dense->length || line->text != dense->text + begin) {
        events->matches = start_matches(events, line);
        return;
    }
    if (events->matches.text != dense->text) {
        events->matches = line_matches_start(events->plan, events->scratch->line_finder, dense);
    }
    line_matches_move(&events->matches, (size_t)begin);
}

static inline bool next_match(const struct events *events, struct line_matches *matches,
                              const struct line *line, struct line_match *match)
{
    return events->records != NULL
               ? events->records->next_match(events->records, matches, match)
               : line_matches_next(matches, matches->base + line->length, match);
}

static bool withholds_match(struct line_match match)
{
    return binary_withholds(match.text.data, match.text.length);
}

static inline bool withholds_line(const struct plan *plan, const struct line *line, bool is_utf8)
{
    return !is_utf8 && plan->selection.lines.withholding == WITHHOLD_LINES &&
           binary_withholds(line->text, line->length);
}

bool events_would_withhold(const struct events *events, struct text_slice text)
{
    const struct line line = line_of(events->plan, text, 0, true);
    if (!binary_checks_matches(events->plan)) {
        return withholds_line(events->plan, &line, text.is_utf8);
    }
    struct line_matches matches = start_matches(events, &line);
    for (struct line_match match; next_match(events, &matches, &line, &match);) {
        if (withholds_match(match)) {
            return true;
        }
    }
    return false;
}

static void render_matches(struct events *events, const struct line *line,
                           struct line_cursor *cursor)
{
    const bool checks = binary_checks_matches(events->plan);
    move_to_line(events, line);
    struct line_match match;
    for (bool wanted = true; wanted && next_match(events, &events->matches, line, &match);
         cursor->matches++) {
        if (checks && withholds_match(match)) {
            events->counts.withheld++;
            return;
        }
        wanted = events->sink->match(events->printer, line, cursor, &match);
    }
    events->failed |= events->records != NULL && events->records->failed;
}

static inline void render_line(struct events *events, struct text_slice text, uint64_t number,
                               bool selected)
{
    const struct line_selection *selection = &events->plan->selection.lines;
    const struct line line = line_of(events->plan, text, number, selected);
    if (withholds_line(events->plan, &line, text.is_utf8)) {
        events->counts.withheld++;
        return;
    }
    const struct sink *sink = events->sink;
    struct line_cursor cursor = {0};
    /* Under -v, the lines that have matches are those that are not selected. */
    if (selection->with_matches && selected != selection->invert &&
        (sink->wants_matches == NULL || sink->wants_matches(events->printer, &line))) {
        render_matches(events, &line, &cursor);
    }
    /* After a failure, the line might show text that was to be replaced. */
    if (sink->line != NULL && !events->failed) {
        sink->line(events->printer, &line, &cursor);
    }
    events->counts.lines += selected;
    events->counts.matches += selected ? cursor.matches : 0;
}

static void render_each_line(struct events *events, struct text_slice lines, uint64_t number,
                             bool selected)
{
    for (size_t at = 0; at < lines.length; number++) {
        const size_t end = end_of_line(events->plan, lines.text, at, lines.length);
        render_line(events, subslice(lines, at, end), number, selected);
        at = end;
    }
}

static void render_lines(struct events *events, struct text_slice lines, uint64_t number)
{
    const bool is_printable =
        lines.is_utf8 || events->plan->selection.lines.withholding == WITHHOLD_NOTHING;
    if (is_printable && events->sink->lines != NULL &&
        events->sink->lines(events->printer, lines.text, lines.length)) {
        return;
    }
    render_each_line(events, lines, number, true);
}

/* A sink that has `text` takes the bytes as they come. Other sinks take lines, and a record counts
 * as one line even if it spans several. */
static inline void render_unselected(struct events *events, struct text_slice text, uint64_t number)
{
    if (events->sink->text != NULL) {
        events->sink->text(events->printer, (kmp_bytes){text.text, text.length});
    } else if (events->records != NULL) {
        render_line(events, text, number, false);
    } else {
        render_each_line(events, text, number, false);
    }
}

static void render_header(struct events *events, struct text_slice text, uint64_t number)
{
    const struct line line = line_of(events->plan, text, number, false);
    if (withholds_line(events->plan, &line, text.is_utf8)) {
        events->counts.withheld++;
    } else if (events->sink->header != NULL) {
        events->sink->header(events->printer, &line);
    }
}

static void render_lone_match(struct events *events, const struct lone_match *lone,
                              struct text_slice around, uint64_t number)
{
    const struct line line = {.text = around.text,
                              .length = around.length,
                              .selected = true,
                              .offset = around.offset,
                              .number = number};
    const struct line_match match = {.start = lone->start,
                                     .end = lone->end,
                                     .pattern = lone->pattern,
                                     .text = {around.text + lone->start, lone->end - lone->start},
                                     .replacement =
                                         replacement_for(&events->plan->rewriting, lone->pattern)};
    struct line_cursor cursor = {.matches = 1, .at = lone->start, .column = lone->column};
    if (binary_checks_matches(events->plan) && withholds_match(match)) {
        events->counts.withheld++;
    } else {
        events->sink->match(events->printer, &line, &cursor, &match);
    }
}

/* An event has no room for a lone_match, so that is stored in `copies` just after the text.
 * render_match reads it from there. */
void events_add_match(struct events *events, const struct lone_match *match,
                      struct text_slice around, uint64_t number)
{
    struct buffer *copies = &events->copies;
    if (around.length + sizeof *match > copies->capacity - copies->length) {
        events_render(events);
        render_lone_match(events, match, around, number);
        return;
    }
    events_add_copy(events, EVENT_MATCH, around, number);
    memcpy(copies->data + copies->length, match, sizeof *match);
    copies->length += sizeof *match;
}

static void render_match(struct events *events, struct text_slice around, uint64_t number)
{
    struct lone_match match;
    memcpy(&match, around.text + around.length, sizeof match);
    render_lone_match(events, &match, around, number);
}

static void render_known_match(struct events *events, struct text_slice text)
{
    const size_t start = (size_t)(text.offset - events->started.offset);
    const struct line_match match = {.start = start,
                                     .end = start + text.length,
                                     .text = {text.text, text.length},
                                     .replacement = events->plan->rewriting.replacement};
    events->sink->match(events->printer, &events->started, &events->started_cursor, &match);
    events->started_cursor.matches++;
    events->counts.matches++;
}

static void render_occurrence(struct events *events, struct text_slice text, size_t term,
                              enum form form)
{
    const struct plan *plan = events->plan;
    struct occurrence occurrence = {.text = text.text,
                                    .length = text.length,
                                    .start = text.offset,
                                    .end = text.offset + text.length,
                                    .form = form};
    if (events->records != NULL) {
        events->records->locate(events->records, &occurrence);
        if (events->records->failed) {
            events->failed = true;
            return;
        }
    } else if (events->counter.of_terms != NULL) {
        line_counter_locate(&events->counter, plan, term, &occurrence);
    }
    do {
        occurrence.is_reverse = matcher_form(plan->matcher, term) == FORM_REVERSE;
        occurrence.pattern = matcher_pattern(plan->matcher, term);
        occurrence.replacement = replacement_for(&plan->rewriting, occurrence.pattern);
        events->sink->occurrence(events->printer, &occurrence);
    } while (plan->selection.occurrences.each_pattern && matcher_next_equal(plan->matcher, &term));
}

static inline void render(struct events *events, const struct event *event)
{
    const struct sink *sink = events->sink;
    const struct text_slice text = {event->text, event->length, event->offset, event->is_utf8};
    switch (event->kind) {
    case EVENT_OPEN:
        if (sink->open != NULL) {
            sink->open(events->printer);
        }
        break;
    case EVENT_FIRST_GAP:
    case EVENT_GAP:
        if (sink->gap != NULL) {
            sink->gap(events->printer, event->kind == EVENT_FIRST_GAP);
        }
        break;
    case EVENT_HEADER:
        render_header(events, text, event->number);
        break;
    case EVENT_CONTEXT:
    case EVENT_LINE:
        render_line(events, text, event->number, event->kind == EVENT_LINE);
        break;
    case EVENT_LINES:
        render_lines(events, text, event->number);
        break;
    case EVENT_MATCH:
        render_match(events, text, event->number);
        break;
    case EVENT_LINE_START:
        events->started = line_of(events->plan, text, event->number, true);
        events->started_cursor = (struct line_cursor){0};
        break;
    case EVENT_LINE_MATCH:
        render_known_match(events, text);
        break;
    case EVENT_LINE_END:
        sink->line(events->printer, &events->started, &events->started_cursor);
        events->counts.lines++;
        break;
    case EVENT_OCCURRENCE:
        render_occurrence(events, text, (size_t)event->number, event->form);
        break;
    case EVENT_UNSELECTED:
        render_unselected(events, text, event->number);
        break;
    }
}

void events_render(struct events *events)
{
    events->matches.text = NULL; /* so that move_to_line starts a new search */
    for (size_t i = 0; i < events->count && !events->failed; i++) {
        render(events, &events->items[i]);
    }
    events->count = 0;
    events->copies.length = 0;
    events->dense.length = 0;
}
