/* The selector for redacting with prefixes or a header. The output is lines, but a secret may span
 * several, as a key or wrapped base64 does. So secrets are found as in a stream, and each line is
 * then printed with the parts of them that it holds. */
#include <stdlib.h>

#include "select/lines/open_line.h"
#include "select/selector.h"

/* The bytes [start, end) of the input, which one secret covers, or several that overlap. */
struct cover {
    uint64_t start;
    uint64_t end;
};

/* The selector, and what it carries from one chunk to the next. */
struct redacted_lines {
    struct selector base;
    struct open_line open;
    uint64_t line_number; /* of the open line */
    struct cover *covers; /* in order */
    size_t cover_count;
    size_t cover_capacity;
    size_t next_cover; /* the first that does not end before the open line */
};

static void scan(const struct selector *selector, struct scratch *scratch,
                 const struct chunk *chunk, struct scan_result *scanned)
{
    occurrence_scan(selector->plan, scratch, chunk, scanned);
}

static bool add_cover(struct redacted_lines *self, struct cover cover)
{
    if (self->cover_count > 0 && cover.start < self->covers[self->cover_count - 1].end) {
        struct cover *last = &self->covers[self->cover_count - 1];
        last->end = max_u64(last->end, cover.end);
        return true;
    }
    return ARRAY_APPEND(self->covers, self->cover_count, self->cover_capacity, cover);
}

/* The part of a line that a cover takes, which leaves out a line end that the cover goes past. */
static struct text_slice covered_part(const struct plan *plan, struct text_slice line,
                                      struct cover cover)
{
    size_t end = size_up_to(cover.end - line.offset, line.length);
    if (end == line.length && is_line_end(plan->ends, line.text[end - 1])) {
        end--;
        if (end > 0 && line.text[end - 1] == '\r') {
            end--;
        }
    }
    const size_t start = (size_t)(cover.start - min_u64(cover.start, line.offset));
    return subslice(line, min_size(start, end), end);
}

/* Emits the events for one whole line. Only the last line of the input may lack a line end. */
static void list_line(struct redacted_lines *self, struct text_slice line)
{
    struct selector *selector = &self->base;
    const uint64_t line_end = line.offset + line.length;
    bool is_selected = false;
    for (size_t i = self->next_cover; i < self->cover_count && self->covers[i].start < line_end;
         i++) {
        const struct text_slice part = covered_part(selector->plan, line, self->covers[i]);
        if (part.length > 0 && !is_selected) {
            selector_emit(selector, EVENT_LINE_START, line, self->line_number, true);
            is_selected = true;
        }
        if (part.length > 0) {
            selector_emit(selector, EVENT_LINE_MATCH, part, 0, true);
        }
    }
    if (is_selected) {
        selector_emit(selector, EVENT_LINE_END, line, self->line_number, true);
        selector_count(selector, line_end);
    } else {
        selector_pass(selector, line, self->line_number, true);
    }
}

static void start_line(struct redacted_lines *self, uint64_t offset)
{
    open_line_start(&self->open, offset);
    while (self->next_cover < self->cover_count && self->covers[self->next_cover].end <= offset) {
        self->next_cover++;
    }
}

static bool is_at_header(const struct redacted_lines *self)
{
    return self->open.offset == 0 && self->base.plan->selection.lines.has_header;
}

/* `last` is the part of the open line that is in this chunk. */
static void close_line(struct redacted_lines *self, struct text_slice last)
{
    struct selector *selector = &self->base;
    struct text_slice line = last;
    selector_fail(selector, open_line_join(&self->open, selector->state.source, &line));
    if (selector->state.done) {
        return;
    }
    if (is_at_header(self)) {
        selector_check_header(selector, line);
        selector_emit(selector, EVENT_HEADER, line, self->line_number, true);
    } else {
        list_line(self, line);
    }
    if (self->open.length > 0) { /* its text is about to be overwritten */
        events_render(selector->events);
    }
    self->line_number++;
    start_line(self, line.offset + line.length);
}

/* Passes on the whole lines at the start of `text` that no secret touches. Returns their length. */
static size_t pass_clean_lines(struct redacted_lines *self, struct text_slice text)
{
    const struct plan *plan = self->base.plan;
    const uint64_t next =
        self->next_cover < self->cover_count ? self->covers[self->next_cover].start : UINT64_MAX;
    const size_t clean = size_up_to(next - min_u64(next, text.offset), text.length);
    const size_t length = start_of_line(plan, text.text, clean, 0);
    selector_pass(&self->base, subslice(text, 0, length), self->line_number, true);
    if (plan->selection.number_lines) {
        self->line_number += count_line_numbers(plan, text.text, 0, length);
    }
    start_line(self, text.offset + length);
    return length;
}

static void take_text(struct redacted_lines *self, struct text_slice text)
{
    const struct plan *plan = self->base.plan;
    for (size_t at = 0; at < text.length && !self->base.state.done;) {
        if (self->open.length == 0 && !is_at_header(self)) {
            at += pass_clean_lines(self, subslice(text, at, text.length));
        }
        const size_t end = end_of_line(plan, text.text, at, text.length);
        const struct text_slice part = subslice(text, at, end);
        if (end > at && is_line_end(plan->ends, text.text[end - 1])) {
            close_line(self, part);
        } else {
            selector_fail(&self->base,
                          open_line_extend(&self->open, self->base.state.source, part, true));
        }
        at = end;
    }
}

static void join(struct selector *selector, const struct chunk *chunk, struct scan_result *scanned)
{
    struct redacted_lines *self = (struct redacted_lines *)selector;
    if (self->next_cover > 0) {
        self->cover_count -= self->next_cover;
        memmove(self->covers, self->covers + self->next_cover,
                self->cover_count * sizeof *self->covers);
        self->next_cover = 0;
    }
    for (size_t i = 0; i < scanned->hit_count && !selector->state.done; i++) {
        const struct hit hit = scanned->hits[i];
        const struct cover cover = {chunk->offset + hit.start, chunk->offset + hit.end};
        selector_check_memory(selector, add_cover(self, cover));
    }
    take_text(self, subslice(slice_of(chunk), chunk->begin, scanned->end));
}

static void begin(struct selector *selector)
{
    struct redacted_lines *self = (struct redacted_lines *)selector;
    self->cover_count = 0;
    self->next_cover = 0;
    self->line_number = 1;
    start_line(self, 0);
}

static void end(struct selector *selector)
{
    struct redacted_lines *self = (struct redacted_lines *)selector;
    if (self->open.length > 0) {
        close_line(self, (struct text_slice){.offset = self->open.offset + self->open.length});
    }
}

static bool init(struct selector *selector)
{
    (void)selector;
    return true;
}

static void release(struct selector *selector)
{
    struct redacted_lines *self = (struct redacted_lines *)selector;
    buffer_free(&self->open.text);
    free(self->covers);
}

const struct selector_kind redacted_line_selector = {
    .size = sizeof(struct redacted_lines),
    .result_size = sizeof(struct scan_result),
    .init = init,
    .release = release,
    .scan = scan,
    .begin = begin,
    .join = join,
    .end = end,
};
