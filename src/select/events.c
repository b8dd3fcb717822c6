#include "select/events.h"

#include <stdlib.h>

#include "select/binary.h"
#include "select/marked_matches.h"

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
    buffer_free(&events->bearings.lead_id);
}

void events_add_copy(struct events *events, enum event_kind kind, struct run run, uint64_t number)
{
    struct buffer *copies = &events->copies;
    events_add(events, kind, run, number);
    if (run.length > copies->capacity - copies->length) {
        events_render(events);
        return;
    }
    events->items[events->count - 1].text =
        memcpy(copies->data + copies->length, run.text, run.length);
    copies->length += run.length;
}

/* A mapped file can change between a scan and its results, so even an empty run must do no harm. */
static inline struct line line_of(const struct plan *plan, struct run run, uint64_t number,
                                  bool selected)
{
    const bool terminated =
        run.length > 0 && is_line_end(plan->facts.ends, run.text[run.length - 1]);
    return (struct line){run.text, run.length - terminated, terminated, selected, run.offset,
                         number};
}

static void start_matches(const struct events *events, const struct line *line,
                          struct marked_matches *matches)
{
    marked_matches_start(matches, events->plan, events->toolkit, events->layout, line);
}

static bool withholds_match(struct mark match)
{
    return binary_withholds(match.text.data, match.text.length);
}

static inline bool withholds_line(const struct plan *plan, const struct line *line, bool is_utf8)
{
    return !is_utf8 && plan->selection.lines.withholding == WITHHOLD_LINES &&
           binary_withholds(line->text, line->length);
}

bool events_would_withhold(const struct events *events, struct run run)
{
    const struct line line = line_of(events->plan, run, 0, true);
    if (!binary_checks_matches(events->plan)) {
        return withholds_line(events->plan, &line, run.is_utf8);
    }
    struct marked_matches matches;
    start_matches(events, &line, &matches);
    for (struct mark match; marked_matches_next(&matches, &match);) {
        if (withholds_match(match)) {
            return true;
        }
    }
    return false;
}

static void render_matches(struct events *events, const struct line *line, struct pen *pen)
{
    const bool checks = binary_checks_matches(events->plan);
    struct marked_matches matches;
    struct mark match;
    start_matches(events, line, &matches);
    for (bool wanted = true; wanted && marked_matches_next(&matches, &match); pen->matches++) {
        if (checks && withholds_match(match)) {
            events->yield.withheld++;
            return;
        }
        wanted = events->sink->match(events->page, line, pen, &match);
    }
    events->failed |= matches.failed;
}

static inline void render_line(struct events *events, struct run run, uint64_t number,
                               bool selected)
{
    const struct line_selection *selection = &events->plan->selection.lines;
    const struct line line = line_of(events->plan, run, number, selected);
    if (withholds_line(events->plan, &line, run.is_utf8)) {
        events->yield.withheld++;
        return;
    }
    const struct sink *sink = events->sink;
    struct pen pen = {0};
    if (selection->with_matches && selected != selection->invert &&
        (sink->wants_matches == NULL || sink->wants_matches(events->page, &line))) {
        render_matches(events, &line, &pen);
    }
    if (sink->line != NULL && !events->failed) { /* or it might show what was to be replaced */
        sink->line(events->page, &line, &pen);
    }
    events->yield.lines += selected;
    events->yield.matches += selected ? pen.matches : 0;
}

static void render_each_line(struct events *events, struct run lines, uint64_t number,
                             bool selected)
{
    for (size_t at = 0; at < lines.length; number++) {
        const size_t end = end_of_line(events->plan, lines.text, at, lines.length);
        render_line(events, run_part(lines, at, end), number, selected);
        at = end;
    }
}

static void render_lines(struct events *events, struct run lines, uint64_t number)
{
    const bool is_printable =
        lines.is_utf8 || events->plan->selection.lines.withholding == WITHHOLD_NOTHING;
    if (is_printable && events->sink->lines != NULL &&
        events->sink->lines(events->page, lines.text, lines.length)) {
        return;
    }
    render_each_line(events, lines, number, true);
}

/* A stream has no lines, and a record is one however many it spans. */
static inline void render_unselected(struct events *events, struct run text, uint64_t number)
{
    if (events->sink->text != NULL) {
        events->sink->text(events->page, (kmp_bytes){text.text, text.length});
    } else if (events->layout != NULL) {
        render_line(events, text, number, false);
    } else {
        render_each_line(events, text, number, false);
    }
}

static void render_header(struct events *events, struct run run, uint64_t number)
{
    const struct line line = line_of(events->plan, run, number, false);
    if (withholds_line(events->plan, &line, run.is_utf8)) {
        events->yield.withheld++;
    } else if (events->sink->header != NULL) {
        events->sink->header(events->page, &line);
    }
}

static void render_match(struct events *events, struct run run, uint64_t number)
{
    const struct line line = {run.text, run.length, false, true, run.offset, number};
    if (binary_checks_matches(events->plan) && binary_withholds(run.text, run.length)) {
        events->yield.withheld++;
    } else {
        events->sink->match(
            events->page, &line, &(struct pen){0},
            &(struct mark){.end = run.length,
                           .text = {run.text, run.length},
                           .replacement = events->plan->selection.rewriting.replacement});
    }
}

static void render_occurrence(struct events *events, struct run run, size_t term)
{
    const struct plan *plan = events->plan;
    struct occurrence occurrence = {.text = run.text,
                                    .length = run.length,
                                    .start = run.offset,
                                    .end = run.offset + run.length};
    if (events->layout != NULL) {
        bearings_locate(&events->bearings, events->layout, term, &occurrence);
    } else if (events->ruler.of_terms != NULL) {
        const size_t at = (size_t)(run.offset - events->ruler.chunk.offset);
        struct measure start;
        struct measure end;
        ruler_measure(&events->ruler, plan, (struct span){at, at + run.length, term}, &start, &end);
        occurrence.line = start.lines + 1;
        if (plan->selection.occurrences.count_chars) {
            occurrence.start = start.characters;
            occurrence.end = end.characters;
        }
    }
    do {
        occurrence.pattern = matcher_pattern(plan->matcher, term);
        occurrence.is_mirrored = matcher_is_mirrored(plan->matcher, term);
        occurrence.replacement = replacement_for(&plan->selection.rewriting, occurrence.pattern);
        events->sink->occurrence(events->page, &occurrence);
    } while (plan->selection.occurrences.each_pattern && matcher_next_equal(plan->matcher, &term));
}

static inline void render(struct events *events, const struct event *event)
{
    const struct sink *sink = events->sink;
    const struct run run = {event->text, event->length, event->offset, event->is_utf8};
    switch (event->kind) {
    case EVENT_OPEN:
        if (sink->open != NULL) {
            sink->open(events->page);
        }
        break;
    case EVENT_FIRST_GAP:
    case EVENT_GAP:
        if (sink->gap != NULL) {
            sink->gap(events->page, event->kind == EVENT_FIRST_GAP);
        }
        break;
    case EVENT_HEADER:
        render_header(events, run, event->number);
        break;
    case EVENT_CONTEXT:
    case EVENT_LINE:
        render_line(events, run, event->number, event->kind == EVENT_LINE);
        break;
    case EVENT_LINES:
        render_lines(events, run, event->number);
        break;
    case EVENT_MATCH:
        render_match(events, run, event->number);
        break;
    case EVENT_OCCURRENCE:
        render_occurrence(events, run, (size_t)event->number);
        break;
    case EVENT_UNSELECTED:
        render_unselected(events, run, event->number);
        break;
    }
}

void events_render(struct events *events)
{
    for (size_t i = 0; i < events->count && !events->failed; i++) {
        render(events, &events->items[i]);
    }
    events->count = 0;
    events->copies.length = 0;
}
