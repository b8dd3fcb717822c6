/* The selector of lines: applies -v, -m, the range and the binary rule to what the scans found. */
#include "select/lines/context.h"
#include "select/lines/line_scan.h"
#include "select/lines/open_line.h"
#include "select/lines/open_matches.h"
#include "select/selector.h"

/* The selector, and what it carries from one chunk to the next. */
struct lines {
    struct selector base;
    struct context context;
    struct seen_patterns *seen; /* of the open line, or of the whole input */
    uint64_t lines;             /* line ends before the current chunk */
    struct open_line open;
    struct open_matches open_matches; /* replaces the open line's text, under -o and --excerpt */
};

static bool shows_lines(const struct lines *self)
{
    return self->base.plan->selection.detail == DETAIL_EACH;
}

static bool has_enough(const struct lines *self)
{
    return self->base.state.count >= self->base.plan->limit;
}

/* Those of `lines` that come before the first binary line. `lines.text` may be NULL if there are
 * none. */
static struct text_slice before_binary(const struct lines *self, struct text_slice lines)
{
    const bool some = lines.text != NULL && lines.offset < self->base.state.binary.from;
    lines.length = some ? start_of_line(self->base.plan, lines.text,
                                        (size_t)(self->base.state.binary.from - lines.offset), 0)
                        : 0;
    return lines;
}

/* Whether the input has had all its results, and nothing is left to show after the last. */
static bool is_finished(const struct lines *self)
{
    return has_enough(self) && self->context.pending == 0 &&
           !self->base.plan->rewriting.passes_through;
}

static void reject(struct lines *self, struct text_slice lines, uint64_t number)
{
    selector_pass(&self->base, lines, number, self->context.in_chunk);
    if (!self->base.plan->selection.lines.groups) {
        return;
    }
    const bool meets_binary = lines.offset + lines.length > self->base.state.binary.from;
    if (meets_binary) {
        lines = before_binary(self, lines);
    }
    selector_check_memory(&self->base, lines.length == 0 || context_reject(&self->context, lines));
    if (meets_binary) {
        self->context.pending = 0;
    }
    self->base.state.done |= is_finished(self);
}

/* `line.text` is NULL if the line is not shown, or only the open line's matches are. */
static inline void select_line(struct lines *self, struct text_slice line, uint64_t number)
{
    if (has_enough(self)) {
        reject(self, line, number);
        return;
    }
    if (!selector_count(&self->base, line.offset + line.length)) {
        return;
    }
    if (shows_lines(self) && line.text == NULL) {
        selector_open(&self->base);
        open_matches_list(&self->open_matches, self->base.events, number);
    } else if (shows_lines(self)) {
        selector_check_memory(&self->base, context_select(&self->context, line, number));
    }
    self->base.state.done |= is_finished(self);
}

/* Whether the lines between two hits of a body can be emitted as one event under -v. They cannot if
 * context, a limit or binary data needs them one by one. */
static bool can_invert_in_bulk(const struct lines *self, uint64_t body_end)
{
    const struct plan *plan = self->base.plan;
    return plan->selection.lines.invert && shows_lines(self) && !plan->selection.lines.groups &&
           plan->limit == UNLIMITED && body_end <= self->base.state.binary.from;
}

static void select_lines(struct lines *self, struct text_slice lines, uint64_t number)
{
    for (size_t at = 0; at < lines.length && !self->base.state.done; number++) {
        const size_t end = end_of_line(self->base.plan, lines.text, at, lines.length);
        select_line(self, subslice(lines, at, end), number);
        at = end;
    }
}

/* Selects or rejects `lines`: one line with a match if `match` is set, or else a run of lines with
 * none. `in_bulk` is from can_invert_in_bulk. */
static inline void take_lines(struct lines *self, struct text_slice lines, uint64_t number,
                              bool match, bool in_bulk)
{
    if (lines.length == 0 || self->base.state.done) {
        return;
    }
    if (match == self->base.plan->selection.lines.invert) {
        reject(self, lines, number);
    } else if (match) {
        select_line(self, lines, number);
    } else if (in_bulk) {
        selector_emit(&self->base, EVENT_LINES, lines, number, true);
    } else {
        select_lines(self, lines, number);
    }
}

static void join_body(struct lines *self, const struct chunk *chunk,
                      const struct line_scan_result *scanned)
{
    if (self->base.plan->only_counts) {
        self->base.state.count += self->base.plan->selection.lines.invert
                                      ? scanned->body_lines - scanned->base.unlisted_count
                                      : scanned->base.unlisted_count;
        return;
    }
    const struct text_slice all = {chunk->text, chunk->length, chunk->offset, scanned->is_utf8};
    const uint64_t first = self->lines + 1;
    uint64_t number = first + scanned->lines_before_body;
    size_t at = scanned->body_begin;
    const bool in_bulk =
        !self->base.state.done && can_invert_in_bulk(self, chunk->offset + scanned->body_end);
    self->base.state.count += in_bulk ? scanned->body_lines - scanned->base.hit_count : 0;
    for (size_t i = 0; i < scanned->base.hit_count && !self->base.state.done; i++) {
        const struct hit hit = scanned->base.hits[i];
        take_lines(self, subslice(all, at, hit.start), number, false, in_bulk);
        take_lines(self, subslice(all, hit.start, hit.end), first + hit.lines_before, true,
                   in_bulk);
        number = first + hit.lines_before + 1;
        at = hit.end;
    }
    take_lines(self, subslice(all, at, scanned->body_end), number, false, in_bulk);
}

static bool open_line_is_in_range(const struct lines *self)
{
    return self->open.offset >= self->base.plan->selection.from &&
           self->open.offset < self->base.plan->selection.to;
}

/* Takes note of the matches in [from, to), which is part of the open line. `any` says that the scan
 * has found one there. */
static void add_matches(struct lines *self, const struct chunk *chunk, size_t from, size_t to,
                        bool any)
{
    const struct chunking *chunking = &self->base.plan->chunking;
    const size_t behind = from == chunk->begin ? chunking->behind : 0;
    const struct chunk part = chunk_part(chunk, from, to, behind, chunking->ahead);
    self->open.matches |= any && (self->seen == NULL || seen_patterns_add(self->seen, &part));
    self->open.is_excluded =
        self->open.is_excluded || scratch_excludes(self->base.events->scratch, part);
}

/* Whether the open line will be selected whatever the rest of it holds, unless that is a NUL. */
static bool is_open_line_settled(const struct lines *self)
{
    const struct plan *plan = self->base.plan;
    return self->open.matches && !plan->selection.lines.invert && plan->exclusions == NULL;
}

/* Whether the open line is a header that is to be shown. The range of lines to select starts after
 * the header, so keeps_open_line is false for it. */
static bool shows_open_header(const struct lines *self)
{
    return self->open.offset == 0 && self->base.plan->selection.lines.has_header &&
           shows_lines(self) && self->open.length < self->base.state.binary.from;
}

static void close_header(struct lines *self, struct text_slice last)
{
    selector_fail(&self->base, open_line_join(&self->open, self->base.state.source, &last));
    if (!self->base.state.done && last.length <= self->base.state.binary.from) {
        selector_emit(&self->base, EVENT_HEADER, last, self->context.next_number++, false);
    }
}

static bool keeps_open_line(const struct lines *self)
{
    return shows_lines(self) && open_line_is_in_range(self) &&
           self->open.offset + self->open.length <= self->base.state.binary.from;
}

/* `last` is the part of the open line that is in this chunk. */
static void close_line(struct lines *self, struct text_slice last, bool has_match)
{
    const bool selected = open_line_is_selected(&self->open, self->base.plan);
    struct text_slice line = {.length = (size_t)self->open.length + last.length,
                              .offset = self->open.offset};
    const struct line_selection *selection = &self->base.plan->selection.lines;
    if (shows_open_header(self)) {
        close_header(self, last);
    } else if (keeps_open_line(self) && selected && selection->only_matches &&
               self->open.length > 0) {
        selector_check_memory(&self->base, open_matches_add(&self->open_matches, self->base.events,
                                                            last, has_match, true));
    } else if (keeps_open_line(self) &&
               (selected || selection->groups || self->base.plan->rewriting.passes_through)) {
        line = last;
        selector_fail(&self->base, open_line_join(&self->open, self->base.state.source, &line));
    }
    if (!open_line_is_in_range(self) || self->base.state.done) {
        return;
    }
    self->context.in_chunk = self->open.length == 0;
    if (selected) {
        select_line(self, line, self->lines + 1);
    } else {
        reject(self, line, self->lines + 1);
    }
    self->context.in_chunk = true;
}

static void start_line(struct lines *self, uint64_t offset)
{
    open_line_start(&self->open, offset);
    open_matches_start(&self->open_matches, offset);
    if (self->base.plan->selection.lines.all == ALL_IN_LINE) {
        seen_patterns_clear(self->seen);
    }
}

static void extend_open_matches(struct lines *self, struct text_slice part, bool has_match)
{
    struct events *events = self->base.events;
    selector_check_memory(&self->base,
                          open_matches_add(&self->open_matches, events, part, has_match, false));
    if (self->base.plan->selection.binary == BINARY_TEXT && is_open_line_settled(self)) {
        selector_open(&self->base);
        open_matches_list(&self->open_matches, events, self->lines + 1);
    }
}

static void extend_open_line(struct lines *self, struct text_slice part, bool has_match)
{
    const bool keeps = keeps_open_line(self);
    const bool only_matches = self->base.plan->selection.lines.only_matches;
    if (keeps && only_matches) {
        extend_open_matches(self, part, has_match);
    }
    selector_fail(&self->base,
                  open_line_extend(&self->open, self->base.state.source, part,
                                   (keeps && !only_matches) || shows_open_header(self)));
    /* If one result is all that matters, there is no need to wait for the rest of its line. */
    if (is_open_line_settled(self) && self->base.plan->selection.detail == DETAIL_ANY &&
        self->base.plan->selection.binary != BINARY_SKIP &&
        self->base.plan->selection.max_count > 1) {
        close_line(self, subslice(part, 0, 0), false);
    }
}

/* For ALL_IN_INPUT, all the lines before any binary data count as one. */
static void join_all_in_input(struct lines *self, const struct chunk *chunk,
                              const struct line_scan_result *scanned)
{
    add_matches(self, chunk, chunk->begin, scanned->base.first_nul, scanned->base.needs_join);
    if (self->open.matches) {
        self->base.state.count = 1;
        self->base.state.done = true;
    }
}

static void note_density(struct events *events, const struct chunk *chunk,
                         const struct line_scan_result *scanned)
{
    /* With a selected line in every so many bytes, one search for the matches of all of them is
     * quicker than one for each: by a quarter, to colour a common letter. */
    enum { SELECTED_LINE_GAP = 128 };
    const size_t length = scanned->body_end - scanned->body_begin;
    events->dense = chunk_whole(chunk->text + scanned->body_begin,
                                length / SELECTED_LINE_GAP < scanned->base.hit_count ? length : 0,
                                chunk->offset + scanned->body_begin);
}

static void join_lines(struct lines *self, const struct chunk *chunk,
                       const struct line_scan_result *scanned)
{
    const struct text_slice all = slice_of(chunk);
    if (scanned->lead_end > chunk->begin) {
        add_matches(self, chunk, chunk->begin, scanned->lead_end, scanned->lead_matches);
        close_line(self, subslice(all, chunk->begin, scanned->lead_end), scanned->lead_matches);
        note_density(self->base.events, chunk, scanned);
        join_body(self, chunk, scanned);
        self->lines += scanned->line_ends;
        start_line(self, chunk->offset + scanned->tail_begin);
    }
    if (!self->base.state.done) {
        add_matches(self, chunk, scanned->tail_begin, scanned->base.end, scanned->tail_matches);
        extend_open_line(self, subslice(all, scanned->tail_begin, scanned->base.end),
                         scanned->tail_matches);
    }
}

static void join(struct selector *selector, const struct chunk *chunk, struct scan_result *base)
{
    struct lines *self = (struct lines *)selector;
    const struct line_scan_result *scanned = (const struct line_scan_result *)base;
    const struct selection *selection = &selector->plan->selection;

    self->context.in_chunk = true;

    if (selection->lines.all == ALL_IN_INPUT) {
        join_all_in_input(self, chunk, scanned);
    } else {
        join_lines(self, chunk, scanned);
    }
    selector_skip_if_binary(selector);
    selector->state.done |= self->open.offset >= selection->to;
}

static void skip_nuls(struct selector *selector, uint64_t count)
{
    struct lines *self = (struct lines *)selector;
    const struct line_ends ends = selector->plan->ends;
    if (selector->plan->selection.lines.all == ALL_IN_INPUT) {
        return;
    }
    if (is_line_end(ends, 0)) {
        if (ends.terminator == 0) {
            self->lines += count;
        }
        start_line(self, self->open.offset + count);
    } else {
        self->open.length += count; /* the text can be read again if it is needed */
        if (keeps_open_line(self) && selector->plan->selection.lines.only_matches) {
            selector_check_memory(
                selector, open_matches_add_nuls(&self->open_matches, selector->events, count));
        }
    }
}

static void begin(struct selector *selector)
{
    struct lines *self = (struct lines *)selector;
    self->lines = 0;
    context_reset(&self->context);
    if (self->seen != NULL) {
        seen_patterns_clear(self->seen);
    }
    start_line(self, selector->state.start);
}

static void end(struct selector *selector)
{
    struct lines *self = (struct lines *)selector;
    if (self->open.length > 0) {
        close_line(self, (struct text_slice){.offset = self->open.offset + self->open.length},
                   false);
    }
}

static bool init(struct selector *selector)
{
    struct lines *self = (struct lines *)selector;
    const struct plan *plan = selector->plan;
    self->context.owner = selector;
    self->context.selection = &plan->selection.lines;
    return plan->selection.lines.all == ALL_OFF ||
           (self->seen = seen_patterns_new(plan->matcher, plan->chunking.size)) != NULL;
}

static void release(struct selector *selector)
{
    struct lines *self = (struct lines *)selector;
    context_free(&self->context);
    seen_patterns_free(self->seen);
    buffer_free(&self->open.text);
    open_matches_free(&self->open_matches);
}

const struct selector_kind line_selector = {
    .size = sizeof(struct lines),
    .result_size = sizeof(struct line_scan_result),
    .init = init,
    .release = release,
    .scan = line_scan,
    .begin = begin,
    .join = join,
    .skip_nuls = skip_nuls,
    .end = end,
};
