/* The selector of records. A chunk may be cut anywhere, even inside quotes, so a scan guesses where
 * the chunk's first record starts, and scans from there. The join reads up to that place by itself,
 * and so learns whether the guess was right. If it was not, the join scans the rest again. */
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>

#include "select/records/cr_lines.h"
#include "select/records/record_join.h"

/* A sample is tried once it has this size, even if it has fewer lines than its kind wants. With
 * very long lines, that gives up some evidence to save memory. */
enum { LARGE_SAMPLE = 4 << 20 };

/* The text of a segment that follows a doubt has been indexed in vain. So after a doubt, segments
 * start at this size and double, lest each of many doubts cost a whole chunk. */
enum { SMALL_SEGMENT = 256 };

/* An input with CR lines has no LF, so its first line would never end. The first sample is
 * therefore tested for CR lines when it reaches this size, and the test reads no more than this. */
enum { TELLING_LINE = 64 * 1024 };

/* The scan of a chunk from the guessed start of its first record. */
struct record_scan_result {
    struct scan_result base;

    size_t guess;                /* the end of the chunk if nothing was scanned */
    const struct layout *layout; /* the one that the scan used, or NULL */
    struct record_scan scan;
};

/* Text that waits for more: a sample, or a record that spans chunks. It is read line by line. */
struct held_text {
    struct buffer text;
    struct buffer copy; /* with LF for each CR, if the input has CR lines */
    uint64_t offset;    /* in the input */
    size_t read;        /* the end of the lines that have been read */
};

/* How far a sample has come. */
struct sampling {
    bool is_on;
    size_t lines; /* not counting blank lines and comments */
    /* Detection is next tried when the sample has this many lines, or this many bytes. */
    size_t next_try;
    size_t next_try_size;
};

/* The selector. */
struct records {
    struct selector base;
    struct record_join join;
    struct record_scan scan; /* of what the join scans itself */

    /* The layout that scans use, on any thread. It is NULL until the first has been detected. */
    _Atomic(const struct layout *) layout;
    struct layout_detector detector;
    struct held_text held;
    struct sampling sampling;
    struct record_parser parser; /* of the held text, if that is no sample */
    size_t segment_limit;        /* on the length of a segment that the join scans itself */
    const char *refusal;         /* the input's first, which is reported at its end; or NULL */
    uint64_t refused_line;
    /* How the last segment ended, and so how the next one starts. */
    bool is_mid_line;
    bool is_in_comment;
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
    base->first_nul =
        plan->selection.unit == UNIT_LINES ? binary_find_nul(plan, chunk, chunk->end) : chunk->end;
    scanned->guess = chunk->end;
    scanned->layout = layout;
    if (layout != NULL && !layout->has_cr_lines) { /* a guess would need a copy */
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
    selector_fail(&self->base, self->detector.error);
    self->base.state.is_malformed = true;
}

static struct text_slice rest_of(struct text_slice text, size_t from)
{
    return subslice(text, from, text.length);
}

static void start_sampling(struct records *self)
{
    self->sampling = (struct sampling){.is_on = true,
                                       .next_try = self->detector.settings->kind->sample_lines,
                                       .next_try_size = LARGE_SAMPLE};
}

/* Joins a scanned segment, and acts on any error, hint or doubt in its index. Returns the rest of
 * the segment, which has not been searched. */
static struct text_slice take_scan(struct records *self, struct record_scan *scan)
{
    const struct record_index *index = &scan->index;
    const struct text_slice text = record_scan_text(scan);
    const uint64_t first_line = self->join.lines + 1;
    record_join_take(&self->join, scan);
    if (index->error != NULL && !self->base.state.done) {
        fail_at_line(self, first_line + bitmap_count(index->newlines, 0, index->error_at),
                     index->error);
    }
    if (index->hint != NULL) {
        self->base.state.record_hints.layout = self->detector.hint = index->hint;
    }
    if (index->refusal != NULL && self->refusal == NULL) {
        self->refusal = index->refusal;
        self->refused_line = first_line + bitmap_count(index->newlines, 0, index->refusal_at);
    }
    if (index->tail_end > 0) {
        self->is_mid_line = index->segment.text[index->tail_end - 1] != '\n';
        self->is_in_comment = index->ends_in_comment;
    }
    if (index->doubt != 0) {
        start_sampling(self);
        self->segment_limit = SMALL_SEGMENT;
    }
    return rest_of(text, index->tail_end);
}

/* Scans and joins text that starts a segment, and returns the rest as take_scan does. Events point
 * into the scan, so they are rendered before it is reused and before the text can move. */
static struct text_slice take_segment(struct records *self, struct text_slice text, bool is_whole)
{
    struct events *events = self->base.events;
    const struct segment segment = {.text = text.text,
                                    .length = text.length,
                                    .starts_input = text.offset == 0,
                                    .starts_mid_line = self->is_mid_line,
                                    .is_whole = is_whole,
                                    .starts_in_comment = self->is_in_comment};
    events_render(events);
    self->scan.offset = text.offset;
    if (!selector_check_memory(&self->base,
                               record_scan_make(&self->scan, self->base.plan, events->scratch,
                                                self->layout, segment))) {
        return text;
    }
    text = take_scan(self, &self->scan);
    events_render(events);
    return text;
}

static struct text_slice held_slice(const struct held_text *held)
{
    return (struct text_slice){held->text.data, held->text.length, .offset = held->offset};
}

/* The held text as a format reads it, in which every line ends in LF. */
static const uint8_t *held_lines(const struct records *self)
{
    return self->detector.has_cr_lines ? self->held.copy.data : self->held.text.data;
}

/* Drops the start of the held text. What is left will be read anew. */
static void drop_held(struct records *self, size_t length)
{
    struct held_text *held = &self->held;
    buffer_drop(&held->text, length);
    buffer_drop(&held->copy, min_size(length, held->copy.length));
    held->offset += length;
    held->read = 0;
    self->parser = (struct record_parser){0};
}

static void take_held(struct records *self, bool is_whole)
{
    const struct text_slice text = held_slice(&self->held);
    const struct text_slice rest = take_segment(self, text, is_whole);
    drop_held(self, text.length - rest.length);
}

/* Lists the header of the sample, passes on the lines above it, and drops both from the held
 * text. */
static void take_header(struct records *self)
{
    const struct layout_detector *detector = &self->detector;
    const struct text_slice sample = held_slice(&self->held);
    selector_check_header(&self->base, subslice(sample, 0, detector->header_end));
    /* The console drops a header that repeats the last, but a rewritten log must keep them all. */
    const bool keeps_all = self->layout != NULL && self->base.plan->rewriting.passes_through;
    const size_t header_start = keeps_all ? detector->header_end : detector->header_start;
    uint64_t line = self->join.lines + 1;
    for (size_t at = 0, next = 0; at < header_start; at = next, line++) {
        next = past_newline(held_lines(self), header_start, at);
        selector_pass(&self->base, subslice(sample, at, next), line, true);
    }
    if (detector->header_end > header_start) {
        record_join_show(&self->join, EVENT_HEADER,
                         subslice(sample, header_start, detector->header_end), line);
    }
    self->join.lines += count_line_ends(self->base.plan, held_lines(self), 0, detector->header_end);
    events_render(self->base.events);
    drop_held(self, detector->header_end);
}

/* Tests the start of the input for CR lines, unless its layout is known. Returns true only on the
 * call that finds them, after which the held text must be read anew. */
static bool notice_cr_lines(struct records *self)
{
    struct held_text *held = &self->held;
    const kmp_bytes start = {held->text.data, min_size(held->text.length, TELLING_LINE)};
    if (self->layout != NULL || self->detector.has_cr_lines || !has_cr_lines(start)) {
        return false;
    }
    self->detector.has_cr_lines = true;
    selector_check_memory(&self->base, append_with_lf(&held->copy, buffer_bytes(&held->text)));
    held->read = 0;
    start_sampling(self);
    return true;
}

/* Tries to work out the layout from the first `length` bytes that are held. On success, the header
 * and the records that are held are taken. */
static void try_sample(struct records *self, size_t length, bool is_whole)
{
    if (notice_cr_lines(self)) {
        return;
    }
    struct layout_detector *detector = &self->detector;
    const struct segment sample = {held_lines(self), length, .starts_input = self->held.offset == 0,
                                   .is_whole = is_whole};
    detector->lines_before = self->join.lines;
    detector->header_start = detector->header_end = 0;
    const enum detection detection = detector->settings->kind->detect(detector, sample);
    self->base.state.record_hints.layout = detector->hint;
    if (detection == DETECTION_READY) {
        self->sampling.is_on = false;
        take_header(self);
        self->layout = self->base.state.layout = detector->layout;
        take_held(self, false);
    } else if (detection == DETECTION_FAILED) {
        selector_fail(&self->base, detector->error);
        self->base.state.is_malformed = true;
    }
}

/* Takes in the last line of a sample, which starts at `from`. Blank lines and comments do not
 * count. */
static void add_sample_line(struct records *self, struct segment sample, size_t from)
{
    struct sampling *sampling = &self->sampling;
    const size_t start = from > 0 ? from : segment_bom_length(sample);
    const bool is_blank = before_line_end(sample.text, start, sample.length) == start;
    if (!is_blank && sample.text[start] != '#') {
        sampling->lines++;
    }
    if (sampling->lines >= sampling->next_try || sample.length >= sampling->next_try_size) {
        sampling->next_try = 2 * sampling->lines + 1;
        sampling->next_try_size = max_size(2 * sample.length, LARGE_SAMPLE);
        try_sample(self, sample.length, false);
    }
}

/* Reads the whole lines that are held and have not been read, and takes what they complete. */
static void read_held(struct records *self)
{
    struct held_text *held = &self->held;
    while (held->read < held->text.length && !self->base.state.done) {
        const size_t from = held->read;
        const struct segment so_far = {held_lines(self),
                                       past_newline(held_lines(self), held->text.length, from),
                                       .starts_input = held->offset == 0};
        if (so_far.text[so_far.length - 1] != '\n') {
            return;
        }
        held->read = so_far.length;
        const struct layout *layout = self->layout;
        if (self->sampling.is_on) {
            add_sample_line(self, so_far, from);
        } else if (layout->format->add_line(layout, &self->parser, so_far, from)) {
            take_held(self, false);
        }
    }
}

/* Fails because the held record would exceed LARGEST_RECORD. */
static void refuse_size(struct records *self)
{
    const size_t start = self->parser.is_quoted ? self->parser.opened_at : 0;
    const uint64_t line =
        self->join.lines + 1 + count_line_ends(self->base.plan, held_lines(self), 0, start);
    fail_at_line(
        self, line,
        self->parser.is_quoted
            ? "a quote opens here and never closes within the limit of a record, " RECORD_LIMIT
            : "this record is longer than the limit of " RECORD_LIMIT);
}

/* Holds the first line of `text`, or all of it if it has no line end, and returns the rest. A
 * record or sample that this line completes is taken. */
static struct text_slice hold_line(struct records *self, struct text_slice text)
{
    if (text.length == 0 || self->base.state.done) {
        return text;
    }
    struct held_text *held = &self->held;
    const bool needs_copy = self->detector.has_cr_lines;
    const struct line_ends ends = {'\n', needs_copy ? '\r' : '\n'};
    const size_t end = self->detector.kernels->find_end(text.text, text.length, ends);
    const size_t length = min_size(end + 1, text.length);
    if (held->text.length == 0) {
        held->offset = text.offset;
    }
    if (held->text.length + length > LARGEST_RECORD) {
        refuse_size(self);
        return text;
    }
    const bool has_room =
        buffer_append(&held->text, text.text, length) &&
        (!needs_copy || append_with_lf(&held->copy, (kmp_bytes){text.text, length}));
    if (!selector_check_memory(&self->base, has_room)) {
        return rest_of(text, length);
    }
    const bool ends_line = end < length;
    const bool became_telling =
        held->text.length - length < TELLING_LINE && held->text.length >= TELLING_LINE;
    if (ends_line || (became_telling && notice_cr_lines(self))) {
        read_held(self);
    }
    return rest_of(text, length);
}

/* Whether the text that comes next starts a segment. */
static bool is_between_segments(const struct records *self)
{
    return self->held.text.length == 0 && !self->sampling.is_on;
}

/* Takes the text that comes next, wherever it starts and ends. What a segment leaves unfinished is
 * held, line by line, until it makes a record. */
static void take_text(struct records *self, struct text_slice text)
{
    while (text.length > 0 && !self->base.state.done) {
        if (is_between_segments(self)) {
            const struct text_slice segment =
                subslice(text, 0, min_size(text.length, self->segment_limit));
            self->segment_limit = max_size(self->segment_limit, 2 * segment.length);
            const struct text_slice unfinished = take_segment(self, segment, false);
            text = rest_of(text, segment.length - unfinished.length);
        }
        text = hold_line(self, text);
    }
}

static void join(struct selector *selector, const struct chunk *chunk, struct scan_result *base)
{
    struct records *self = (struct records *)selector;
    struct record_scan_result *scanned = (struct record_scan_result *)base;

    const struct text_slice all = {chunk->text, chunk->end, .offset = chunk->offset};

    take_text(self, subslice(all, chunk->begin, scanned->guess));
    const bool guessed_right = scanned->guess < chunk->end && is_between_segments(self) &&
                               !self->is_in_comment && scanned->layout == self->layout &&
                               !selector->state.done;
    if (guessed_right) {
        const struct text_slice unfinished = take_scan(self, &scanned->scan);
        /* Holding a line first keeps take_text from indexing the same text in vain. */
        take_text(self, hold_line(self, unfinished));
    } else {
        take_text(self, rest_of(all, scanned->guess));
    }
    selector_skip_if_binary(selector);
}

/* When live input pauses, its layout is detected from the lines that have come, so that results
 * need not wait for a full sample. */
static void pause_input(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    if (notice_cr_lines(self)) {
        read_held(self);
    }
    if (self->sampling.is_on && self->held.read > 0 && !selector->state.done) {
        self->detector.is_early = true;
        try_sample(self, self->held.read, false);
        self->detector.is_early = false;
        read_held(self);
    }
}

/* Reports a refused record, or a field that no record had. Neither stopped the search, but either
 * may have hidden a match. */
static void report_unread(struct records *self)
{
    static const struct hint MISSING =
        FILES_HINT("no record has a field that --field names",
                   "names heed case, and a path starts at the top of its record");
    const struct layout *layout = self->layout;
    const struct field *missing = layout != NULL && layout->format->missing_field != NULL
                                      ? layout->format->missing_field(layout)
                                      : NULL;
    if (self->refusal != NULL) {
        fail_at_line(self, self->refused_line, self->refusal);
    } else if (missing != NULL) {
        self->base.state.record_hints.layout = &MISSING;
        self->base.state.record_hints.field = missing->text;
    }
}

static void end(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    while (self->held.text.length > 0 && !selector->state.done) {
        if (self->sampling.is_on) {
            try_sample(self, self->held.text.length, true);
        } else {
            take_held(self, true);
        }
        read_held(self);
    }
    if (!selector->state.done) {
        record_join_end(&self->join);
        report_unread(self);
    }
}

static void begin(struct selector *selector)
{
    struct records *self = (struct records *)selector;
    self->layout = NULL;
    self->refusal = NULL;
    self->segment_limit = SIZE_MAX;
    detector_reset(&self->detector);
    self->detector.name = selector->state.name;
    drop_held(self, self->held.text.length);
    start_sampling(self);
    self->is_mid_line = self->is_in_comment = false;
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
    detector_reset(&self->detector);
    buffer_free(&self->held.text);
    buffer_free(&self->held.copy);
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
