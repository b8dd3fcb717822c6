/* The selector of records. A chunk may be cut anywhere, even inside quotes, so a scan guesses where
 * its first record starts, and scans it from there. The join reads up to that place by itself,
 * and so learns whether the guess was right. If it was not, the join scans that text again. */
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "select/records/record_join.h"

/* A sample of long lines is tried at this size, though it has fewer than are wanted. */
enum { LARGE_SAMPLE = 4 << 20 };

/* The scan of a chunk from the guessed start of its first record. */
struct record_scan_result {
    struct scan_result base;
    size_t first_nul;
    size_t guess; /* the end of the chunk if nothing was scanned */
    struct record_scan scan;
};

/* Text that waits for its end, and grows a line at a time. */
struct line_buffer {
    struct buffer text;
    uint64_t offset;
    size_t line_start;
};

/* The selector. It holds a sample until the layout is known, and any record that spans chunks. */
struct records {
    struct selector base;
    struct record_join join;
    struct record_scan scan; /* of what the join scans itself */

    _Atomic(const struct layout *) layout; /* NULL until scans may read it */
    struct layout_detector detector;
    struct line_buffer sample;
    size_t sample_lines;
    size_t next_try; /* the number of lines at which the sample is tried, and its size */
    size_t next_try_size;

    struct line_buffer record;
    struct record_parser parser;
    bool is_mid_line;
};

static void scan(const struct selector *selector, struct scratch *scratch,
                 const struct chunk *chunk, struct scan_result *base)
{
    const struct records *self = (const struct records *)selector;
    const struct plan *plan = selector->plan;
    const struct layout *layout = chunk->is_whole_input ? NULL : self->layout;
    struct record_scan_result *scanned = (struct record_scan_result *)base;
    scan_result_reset(base, chunk);
    base->needs_join = true;
    scanned->first_nul =
        plan->selection.unit == UNIT_LINES ? binary_find_nul(plan, chunk, chunk->end) : chunk->end;
    scanned->guess = chunk->end;
    if (layout != NULL) {
        scanned->guess =
            chunk->begin + layout->format->guess_start(layout, chunk->text + chunk->begin,
                                                       chunk->end - chunk->begin);
    }
    if (scanned->guess < chunk->end) {
        const struct segment segment = {chunk->text + scanned->guess,
                                        .length = chunk->end - scanned->guess};
        scanned->scan.offset = chunk->offset + scanned->guess;
        base->failed = !record_scan_make(&scanned->scan, plan, scratch, layout, segment);
    }
}

static void fail_at_line(struct records *self, uint64_t line, const char *reason)
{
    snprintf(self->detector.error, sizeof self->detector.error, "line %" PRIu64 ": %s", line,
             reason);
    input_state_fail(&self->base.state, self->detector.error);
    self->base.state.is_malformed = true;
}

static struct text_slice rest_of(struct text_slice text, size_t from)
{
    return subslice(text, from, text.length);
}

/* Returns the rest of the segment. */
static struct text_slice take_scan(struct records *self, struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const struct text_slice text = {index->segment.text, index->segment.length, scan->offset,
                                    false};
    const uint64_t first_line = self->join.lines + 1;
    record_join_take(&self->join, scan);
    if (index->error != NULL && !self->base.state.done) {
        fail_at_line(self, first_line + bitmap_count(index->newlines, 0, index->error_at),
                     index->error);
    }
    if (index->tail_end > 0) {
        self->is_mid_line = text.text[index->tail_end - 1] != '\n';
    }
    return rest_of(text, index->tail_end);
}

/* Scans text that starts a segment, and returns the rest of it. */
static struct text_slice take_segment(struct records *self, struct text_slice text, bool is_whole)
{
    struct events *events = self->join.events;
    const struct segment segment = {text.text, text.length, text.offset == 0, self->is_mid_line,
                                    is_whole};
    events_render(events);
    self->scan.offset = text.offset;
    if (!record_scan_make(&self->scan, self->base.plan, events->scratch, self->layout, segment)) {
        input_state_check_memory(&self->base.state, false);
        return text;
    }
    text = take_scan(self, &self->scan);
    events_render(events);
    return text;
}

static struct text_slice held_text(const struct line_buffer *held)
{
    return (struct text_slice){held->text.data, held->text.length, held->offset, false};
}

static void release_text(struct line_buffer *held)
{
    held->text.length = held->line_start = 0;
}

static void refuse_size(struct records *self, const struct line_buffer *held)
{
    const size_t start = self->parser.is_quoted ? self->parser.opened_at : 0;
    const uint64_t line =
        self->join.lines + 1 + count_line_ends(self->base.plan, held->text.data, 0, start);
    fail_at_line(
        self, line,
        self->parser.is_quoted
            ? "a quote opens here and never closes within the limit of a record, " RECORD_LIMIT
            : "this record is longer than the limit of " RECORD_LIMIT);
}

/* Moves the first line of `text`, or what it has of one, to `held`. Says whether that has ended. */
static bool hold_line(struct records *self, struct line_buffer *held, struct text_slice *text)
{
    const size_t length = past_newline(text->text, text->length, 0);
    held->offset = held->text.length == 0 ? text->offset : held->offset;
    if (held->text.length + length > LARGEST_RECORD) {
        refuse_size(self, held);
    } else if (!buffer_append(&held->text, text->text, length)) {
        input_state_check_memory(&self->base.state, false);
    }
    *text = rest_of(*text, length);
    return !self->base.state.done && held->text.data[held->text.length - 1] == '\n';
}

static void take_held_record(struct records *self, bool is_whole)
{
    const struct text_slice rest = take_segment(self, held_text(&self->record), is_whole);
    assert(rest.length == 0 || self->base.state.done);
    (void)rest;
    release_text(&self->record);
    self->parser = (struct record_parser){0};
}

/* Holds text up to the end of a record, takes that record, and returns the rest. */
static struct text_slice hold_record(struct records *self, struct text_slice text)
{
    const struct layout *layout = self->layout;
    struct line_buffer *record = &self->record;
    while (text.length > 0 && !self->base.state.done && hold_line(self, record, &text)) {
        const struct segment so_far = {record->text.data, record->text.length,
                                       .starts_input = record->offset == 0};
        if (layout->format->add_line(layout, &self->parser, so_far, record->line_start)) {
            take_held_record(self, false);
            break;
        }
        record->line_start = record->text.length;
    }
    return text;
}

/* Takes the text that comes next, wherever it starts and ends. */
static void take_text(struct records *self, struct text_slice text)
{
    while (text.length > 0 && !self->base.state.done) {
        if (self->record.text.length == 0) {
            text = take_segment(self, text, false);
        }
        text = hold_record(self, text);
    }
}

static void take_sample(struct records *self)
{
    const struct plan *plan = self->base.plan;
    const struct layout_detector *detector = &self->detector;
    const struct text_slice sample = held_text(&self->sample);
    uint64_t line = 1;
    for (size_t at = 0, next = 0; at < detector->header_start; at = next, line++) {
        next = past_newline(sample.text, detector->header_start, at);
        selector_pass(&self->base, self->join.events, subslice(sample, at, next), line, true);
    }
    if (detector->header_end > detector->header_start) {
        record_join_show(&self->join, EVENT_HEADER,
                         subslice(sample, detector->header_start, detector->header_end), line);
    }
    self->join.lines = count_line_ends(plan, sample.text, 0, detector->header_end);

    self->layout = self->base.state.layout = detector->layout;
    take_text(self, rest_of(sample, detector->header_end));
}

/* Tries to work out the layout from the first `length` bytes of the input. */
static void try_sample(struct records *self, size_t length, bool is_whole)
{
    const struct segment sample = {self->sample.text.data, length, true, .is_whole = is_whole};
    free(self->detector.layout);
    self->detector.layout = NULL;
    const enum detection detection = self->detector.settings->kind->detect(&self->detector, sample);
    if (detection == DETECTION_READY) {
        take_sample(self);
    } else if (detection == DETECTION_FAILED) {
        input_state_fail(&self->base.state, self->detector.error);
        self->base.state.is_malformed = true;
    }
}

/* Whether the last line is neither blank nor a comment. */
static bool counts_in_sample(const struct line_buffer *sample)
{
    const struct buffer *text = &sample->text;
    const size_t start =
        sample->line_start > 0 ? sample->line_start : utf8_bom_length(text->data, text->length);
    return before_line_end(text->data, start, text->length) > start && text->data[start] != '#';
}

/* Adds text to the sample until the layout is known, and returns the rest. */
static struct text_slice hold_sample(struct records *self, struct text_slice text)
{
    struct line_buffer *sample = &self->sample;
    while (self->layout == NULL && text.length > 0 && !self->base.state.done &&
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

static void join(struct selector *selector, const struct chunk *chunk, struct scan_result *base,
                 struct events *events)
{
    struct records *self = (struct records *)selector;
    struct record_scan_result *scanned = (struct record_scan_result *)base;
    const struct selection *selection = &selector->plan->selection;
    const struct text_slice all = {chunk->text, chunk->end, chunk->offset, false};
    self->join.events = events;
    if (scanned->first_nul < chunk->end) {
        binary_note_nul(&selector->state.binary, selection, chunk->offset + scanned->first_nul);
    }
    take_text(self, hold_sample(self, subslice(all, chunk->begin, scanned->guess)));
    struct text_slice rest = rest_of(all, scanned->guess);
    if (rest.length > 0 && self->record.text.length == 0 && !selector->state.done) {
        rest = hold_record(self, take_scan(self, &scanned->scan));
    }
    take_text(self, rest);
    input_state_skip_if_binary(&selector->state, selection);
}

/* Live input is judged by the lines that have come. */
static void pause_input(struct selector *selector, struct events *events)
{
    struct records *self = (struct records *)selector;
    self->join.events = events;
    if (self->layout == NULL && self->sample.line_start > 0) {
        try_sample(self, self->sample.line_start, false);
    }
}

static void end(struct selector *selector, struct events *events)
{
    struct records *self = (struct records *)selector;
    self->join.events = events;
    if (self->layout == NULL && self->sample.text.length > 0) {
        try_sample(self, self->sample.text.length, true);
    }
    if (self->record.text.length > 0 && !selector->state.done) {
        take_held_record(self, true);
    }
    if (!selector->state.done) {
        record_join_end(&self->join);
    }
}

static void begin(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    self->layout = NULL;
    release_text(&self->sample);
    self->sample_lines = 0;
    self->next_try = self->detector.settings->kind->sample_lines;
    self->next_try_size = LARGE_SAMPLE;
    release_text(&self->record);
    self->parser = (struct record_parser){0};
    self->is_mid_line = false;
    record_join_begin(&self->join);
}

static bool init(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    self->detector.settings = selector->plan->selection.records;
    self->detector.kernels = selector->plan->info.kernels;
    return record_join_init(&self->join, selector);
}

static void release(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    record_join_free(&self->join);
    record_scan_free(&self->scan);
    free(self->detector.layout);
    buffer_free(&self->sample.text);
    buffer_free(&self->record.text);
}

static void free_result(struct scan_result *scanned)
{
    record_scan_free(&((struct record_scan_result *)scanned)->scan);
}

const struct selector_kind record_selector = {
    .size = sizeof(struct records),
    .result_size = sizeof(struct record_scan_result),
    .init = init,
    .release = release,
    .free_result = free_result,
    .scan = scan,
    .begin = begin,
    .join = join,
    .pause = pause_input,
    .end = end,
};
