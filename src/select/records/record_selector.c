/* The selector of records. A chunk may be cut anywhere, even inside quotes, so a scan guesses where
 * its first record starts, and surveys it from there. The join reads up to that place by itself,
 * and so learns whether the guess was right. If it was not, the join makes the survey again. */
#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>

#include "select/kinds.h"
#include "select/records/record_join.h"
#include "select/records/table/layout.h"

/* A sample of long lines is tried at this size, though it has fewer than are wanted. */
enum { LARGE_SAMPLE = 4 << 20 };

struct record_findings {
    struct findings base;
    size_t first_nul;
    size_t guess; /* the end of the chunk if there is no survey */
    struct survey survey;
};

/* Text that waits for its end, and grows a line at a time. */
struct held {
    struct buffer text;
    uint64_t offset;
    size_t line_start;
};

struct records {
    struct selector base;
    struct record_join join;
    struct survey survey; /* of what the join surveys itself */

    atomic_bool has_layout; /* from then on, scans may read it */
    struct opening opening;
    struct held sample;
    size_t sample_lines;
    size_t next_try; /* the number of lines at which the sample is tried, and its size */
    size_t next_try_size;

    struct held record;
    struct progress_in_record progress;
    bool is_mid_line;
    char error[OPENING_ERROR_SIZE];
};

static void scan(const struct selector *selector, struct toolkit *toolkit,
                 const struct chunk *chunk, struct findings *base)
{
    const struct records *self = (const struct records *)selector;
    const struct plan *plan = selector->plan;
    const struct layout *layout = &self->opening.layout;
    struct record_findings *findings = (struct record_findings *)base;
    findings_reset(base, chunk);
    base->is_eventful = true;
    findings->first_nul =
        plan->selection.unit == UNIT_LINES ? binary_find_nul(plan, chunk, chunk->end) : chunk->end;
    findings->guess = chunk->end;
    if (!chunk->is_all && self->has_layout) {
        findings->guess =
            chunk->begin + layout->format->guess_start(layout, chunk->text + chunk->begin,
                                                       chunk->end - chunk->begin);
    }
    if (findings->guess < chunk->end) {
        const struct passage passage = {chunk->text + findings->guess,
                                        .length = chunk->end - findings->guess};
        findings->survey.offset = chunk->offset + findings->guess;
        base->failed = !survey_make(&findings->survey, plan, toolkit, layout, passage);
    }
}

static void fail_at_line(struct records *self, uint64_t line, const char *reason)
{
    snprintf(self->error, sizeof self->error, "line %" PRIu64 ": %s", line, reason);
    visit_fail(&self->base.visit, self->error);
    self->base.visit.is_malformed = true;
}

static struct run rest_of(struct run text, size_t from)
{
    return run_part(text, from, text.length);
}

/* Returns the rest of the passage. */
static struct run take_survey(struct records *self, const struct survey *survey)
{
    const struct outline *outline = &survey->outline;
    const struct run text = {outline->passage.text, outline->passage.length, survey->offset, false};
    const uint64_t first_line = self->join.lines + 1;
    record_join_take(&self->join, survey);
    if (outline->error != NULL && !self->base.visit.done) {
        fail_at_line(self, first_line + bitmap_count(outline->newlines, 0, outline->error_at),
                     outline->error);
    }
    if (outline->tail_end > 0) {
        self->is_mid_line = text.text[outline->tail_end - 1] != '\n';
    }
    return rest_of(text, outline->tail_end);
}

/* Surveys text that starts a passage, and returns the rest of it. */
static struct run take_passage(struct records *self, struct run text, bool is_whole)
{
    struct events *events = self->join.events;
    const struct passage passage = {text.text, text.length, text.offset == 0, self->is_mid_line,
                                    is_whole};
    events_render(events);
    self->survey.offset = text.offset;
    if (!survey_make(&self->survey, self->base.plan, events->toolkit, &self->opening.layout,
                     passage)) {
        visit_fail(&self->base.visit, strerror(ENOMEM));
        return text;
    }
    text = take_survey(self, &self->survey);
    events_render(events);
    return text;
}

static struct run held_text(const struct held *held)
{
    return (struct run){held->text.data, held->text.length, held->offset, false};
}

static void release_text(struct held *held)
{
    held->text.length = held->line_start = 0;
}

static void refuse_size(struct records *self, const struct held *held)
{
    const size_t start = self->progress.is_quoted ? self->progress.opened_at : 0;
    const uint64_t line =
        self->join.lines + 1 + count_line_ends(self->base.plan, held->text.data, 0, start);
    fail_at_line(
        self, line,
        self->progress.is_quoted
            ? "a quote opens here and never closes within the limit of a record, " RECORD_LIMIT
            : "this record is longer than the limit of " RECORD_LIMIT);
}

/* Moves the first line of `text`, or what it has of one, to `held`. Says whether that has ended. */
static bool hold_line(struct records *self, struct held *held, struct run *text)
{
    const size_t length = past_newline(text->text, text->length, 0);
    held->offset = held->text.length == 0 ? text->offset : held->offset;
    if (held->text.length + length > LARGEST_RECORD) {
        refuse_size(self, held);
    } else if (!buffer_append(&held->text, text->text, length)) {
        visit_fail(&self->base.visit, strerror(ENOMEM));
    }
    *text = rest_of(*text, length);
    return !self->base.visit.done && held->text.data[held->text.length - 1] == '\n';
}

static void take_held_record(struct records *self, bool is_whole)
{
    const struct run rest = take_passage(self, held_text(&self->record), is_whole);
    assert(rest.length == 0 || self->base.visit.done);
    (void)rest;
    release_text(&self->record);
    self->progress = (struct progress_in_record){0};
}

/* Holds text up to the end of a record, takes that record, and returns the rest. */
static struct run hold_record(struct records *self, struct run text)
{
    const struct layout *layout = &self->opening.layout;
    struct held *record = &self->record;
    while (text.length > 0 && !self->base.visit.done && hold_line(self, record, &text)) {
        const struct passage so_far = {record->text.data, record->text.length,
                                       .starts_input = record->offset == 0};
        if (layout->format->add_line(layout, &self->progress, so_far, record->line_start)) {
            take_held_record(self, false);
            break;
        }
        record->line_start = record->text.length;
    }
    return text;
}

/* Takes the text that comes next, wherever it starts and ends. */
static void take_text(struct records *self, struct run text)
{
    while (text.length > 0 && !self->base.visit.done) {
        if (self->record.text.length == 0) {
            text = take_passage(self, text, false);
        }
        text = hold_record(self, text);
    }
}

static void take_sample(struct records *self)
{
    const struct plan *plan = self->base.plan;
    const struct opening *opening = &self->opening;
    const struct run sample = held_text(&self->sample);
    uint64_t line = 1;
    for (size_t at = 0, next = 0; at < opening->header_start; at = next, line++) {
        next = past_newline(sample.text, opening->header_start, at);
        selector_pass(&self->base, self->join.events, run_part(sample, at, next), line, true);
    }
    if (opening->header_end > opening->header_start) {
        record_join_show(&self->join, EVENT_HEADER,
                         run_part(sample, opening->header_start, opening->header_end), line);
    }
    self->join.lines = count_line_ends(plan, sample.text, 0, opening->header_end);
    self->base.visit.shape = opening->shape.most_cells > 0 ? &opening->shape : NULL;
    self->has_layout = true;
    take_text(self, rest_of(sample, opening->header_end));
}

/* Tries to work out the layout from the first `length` bytes of the input. */
static void try_sample(struct records *self, size_t length, bool is_whole)
{
    const struct passage sample = {self->sample.text.data, length, true, .is_whole = is_whole};
    const enum verdict verdict = opening_decide(&self->opening, sample);
    if (verdict == VERDICT_READY) {
        take_sample(self);
    } else if (verdict == VERDICT_FAILED) {
        visit_fail(&self->base.visit, self->opening.error);
        self->base.visit.is_malformed = true;
    }
}

/* Whether the last line is neither blank nor a comment. */
static bool counts_in_sample(const struct held *sample)
{
    const struct buffer *text = &sample->text;
    const size_t start =
        sample->line_start > 0 ? sample->line_start : utf8_bom_length(text->data, text->length);
    return before_line_end(text->data, start, text->length) > start && text->data[start] != '#';
}

/* Adds text to the sample until the layout is known, and returns the rest. */
static struct run hold_sample(struct records *self, struct run text)
{
    struct held *sample = &self->sample;
    while (!self->has_layout && text.length > 0 && !self->base.visit.done &&
           hold_line(self, sample, &text)) {
        self->sample_lines += counts_in_sample(sample);
        sample->line_start = sample->text.length;
        if (self->sample_lines >= self->next_try || sample->text.length >= self->next_try_size) {
            self->next_try = 2 * self->sample_lines + 1;
            self->next_try_size = max_size(2 * sample->text.length, LARGE_SAMPLE);
            try_sample(self, sample->text.length, false);
        }
    }
    return text;
}

static void join(struct selector *selector, const struct chunk *chunk, const struct findings *base,
                 struct events *events)
{
    struct records *self = (struct records *)selector;
    const struct record_findings *findings = (const struct record_findings *)base;
    const struct selection *selection = &selector->plan->selection;
    const struct run all = {chunk->text, chunk->end, chunk->offset, false};
    self->join.events = events;
    if (findings->first_nul < chunk->end) {
        binary_note_nul(&selector->visit.binary, selection, chunk->offset + findings->first_nul);
    }
    take_text(self, hold_sample(self, run_part(all, chunk->begin, findings->guess)));
    struct run rest = rest_of(all, findings->guess);
    if (rest.length > 0 && self->record.text.length == 0 && !selector->visit.done) {
        rest = hold_record(self, take_survey(self, &findings->survey));
    }
    take_text(self, rest);
    visit_skip_if_binary(&selector->visit, selection);
}

/* Live input is judged by the lines that have come. */
static void pause_input(struct selector *selector, struct events *events)
{
    struct records *self = (struct records *)selector;
    self->join.events = events;
    if (!self->has_layout && self->sample.line_start > 0) {
        try_sample(self, self->sample.line_start, false);
    }
}

static void end(struct selector *selector, struct events *events)
{
    struct records *self = (struct records *)selector;
    self->join.events = events;
    if (!self->has_layout && self->sample.text.length > 0) {
        try_sample(self, self->sample.text.length, true);
    }
    if (self->record.text.length > 0 && !selector->visit.done) {
        take_held_record(self, true);
    }
    if (!selector->visit.done) {
        record_join_end(&self->join);
    }
}

static void begin(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    self->has_layout = false;
    release_text(&self->sample);
    self->sample_lines = 0;
    self->next_try = opening_lines_wanted(self->opening.settings);
    self->next_try_size = LARGE_SAMPLE;
    release_text(&self->record);
    self->progress = (struct progress_in_record){0};
    self->is_mid_line = false;
    record_join_begin(&self->join);
}

static bool init(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    self->opening.settings = &selector->plan->selection.records;
    self->opening.layout.kernels = selector->plan->facts.kernels;
    return record_join_init(&self->join, selector, &self->opening.layout);
}

static void release(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    record_join_free(&self->join);
    survey_free(&self->survey);
    opening_free(&self->opening);
    buffer_free(&self->sample.text);
    buffer_free(&self->record.text);
}

static void release_findings(struct findings *findings)
{
    survey_free(&((struct record_findings *)findings)->survey);
}

const struct selector_kind record_selector = {
    .size = sizeof(struct records),
    .findings_size = sizeof(struct record_findings),
    .init = init,
    .release = release,
    .release_findings = release_findings,
    .scan = scan,
    .begin = begin,
    .join = join,
    .pause = pause_input,
    .end = end,
};
