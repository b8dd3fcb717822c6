/* The selector of lines: applies -v, -m, the range and the binary rule to what the scans found. */
#include <errno.h>
#include <stdlib.h>

#include "select/context.h"
#include "select/line_scan.h"
#include "select/open_line.h"

struct line_selector {
    struct selector selector;
    const struct plan *plan;
    const struct search_settings *settings;
    struct sink *sink;
    struct visit *visit;
    struct context context;
    struct coverage coverage; /* of the open line, or of the whole input */
    uint64_t lines;           /* line ends before the current chunk */
    uint64_t binary_from;     /* a line that ends past this is binary */
    struct open_line open;
};

static bool shows_lines(const struct line_selector *self)
{
    return self->settings->detail == DETAIL_EACH;
}

static bool has_enough(const struct line_selector *self)
{
    return self->visit->outcome.count >= self->plan->limit;
}

static void check(struct line_selector *self, const char *error)
{
    if (error != NULL) {
        visit_fail(self->visit, error);
    }
}

static void check_memory(struct line_selector *self, bool sufficed)
{
    check(self, sufficed ? NULL : strerror(ENOMEM));
}

static void skip_binary_input(struct line_selector *self)
{
    self->visit->outcome.count = 0;
    self->visit->done = true;
}

/* The lines before the first that is binary. `lines.text` is NULL if that is the very first. */
static struct run before_binary(const struct line_selector *self, struct run lines)
{
    const bool some = lines.text != NULL && lines.offset < self->binary_from;
    lines.length = some ? start_of_line(self->plan->query, lines.text,
                                        (size_t)(self->binary_from - lines.offset), 0)
                        : 0;
    return lines;
}

static void reject(struct line_selector *self, struct run lines)
{
    if (!self->settings->groups) {
        return;
    }
    const bool meets_binary = lines.offset + lines.length > self->binary_from;
    if (meets_binary) {
        lines = before_binary(self, lines);
    }
    check_memory(self, lines.length == 0 || context_reject(&self->context, lines));
    if (meets_binary) {
        self->context.pending = 0;
    }
    self->visit->done |= has_enough(self) && self->context.pending == 0;
}

/* `line.text` is read only if the line is shown. */
static inline void select_line(struct line_selector *self, struct run line, uint64_t number)
{
    struct visit *visit = self->visit;
    if (has_enough(self)) {
        reject(self, line);
        return;
    }
    visit->outcome.count++;
    visit->result_end = line.offset + line.length;
    if (visit->result_end > self->binary_from) {
        if (self->settings->binary == BINARY_SKIP) {
            skip_binary_input(self);
            return;
        }
        self->sink->binary(self->sink);
        visit->done = true;
    } else if (shows_lines(self)) {
        check_memory(self, context_select(&self->context, line, number));
    }
    visit->done |= has_enough(self) && self->context.pending == 0;
}

static bool can_show_in_bulk(const struct line_selector *self, struct run lines)
{
    const struct search_settings *settings = self->settings;
    return self->sink->lines != NULL && shows_lines(self) && !settings->groups &&
           self->plan->limit == UNLIMITED && (lines.is_utf8 || !settings->checks_encoding) &&
           lines.offset + lines.length <= self->binary_from;
}

static void select_lines(struct line_selector *self, struct run lines, uint64_t number)
{
    const struct query *query = self->plan->query;
    if (can_show_in_bulk(self, lines)) {
        self->visit->outcome.count += count_line_ends(query, lines.text, 0, lines.length);
        self->sink->lines(self->sink, lines.text, lines.length);
        return;
    }
    for (size_t at = 0; at < lines.length && !self->visit->done; number++) {
        const size_t end = end_of_line(query, lines.text, at, lines.length);
        select_line(self, run_part(lines, at, end), number);
        at = end;
    }
}

/* Deals with lines that all have a match, or that all have none. */
static inline void take_lines(struct line_selector *self, struct run lines, uint64_t number,
                              bool match)
{
    if (lines.length == 0 || self->visit->done) {
        return;
    }
    if (match == self->settings->invert) {
        reject(self, lines);
    } else if (match) {
        select_line(self, lines, number);
    } else {
        select_lines(self, lines, number);
    }
}

static void report_body(struct line_selector *self, const struct chunk *chunk,
                        const struct findings *findings)
{
    if (plan_only_counts_lines(self->plan)) {
        self->visit->outcome.count +=
            self->settings->invert ? findings->body_lines - findings->unlisted : findings->unlisted;
        return;
    }
    const struct run all = {chunk->text, chunk->length, chunk->offset, findings->is_utf8};
    const uint64_t first = self->lines + 1;
    uint64_t number = first + findings->lines_before_body;
    size_t at = findings->body_begin;
    for (size_t i = 0; i < findings->hit_count && !self->visit->done; i++) {
        const struct hit hit = findings->hits[i];
        take_lines(self, run_part(all, at, hit.start), number, false);
        take_lines(self, run_part(all, hit.start, hit.end), first + hit.lines_before, true);
        number = first + hit.lines_before + 1;
        at = hit.end;
    }
    take_lines(self, run_part(all, at, findings->body_end), number, false);
}

static bool open_line_is_in_range(const struct line_selector *self)
{
    return self->open.offset >= self->settings->from && self->open.offset < self->settings->to;
}

/* Takes note of the matches in [from, to), which is part of the open line. */
static void add_matches(struct line_selector *self, const struct chunk *chunk, size_t from,
                        size_t to, bool any)
{
    if (any && self->settings->every != EVERY_NONE) {
        const struct cut *cut = &self->plan->cut;
        const size_t behind = from == chunk->begin ? cut->behind : 0;
        const struct chunk part = chunk_part(chunk, from, to, behind, cut->ahead);
        coverage_add(&self->coverage, &part);
        any = coverage_is_complete(&self->coverage);
    }
    self->open.matches |= any;
}

static bool keeps_open_line(const struct line_selector *self)
{
    return shows_lines(self) && open_line_is_in_range(self) &&
           self->open.offset + self->open.length <= self->binary_from;
}

/* `last` is the part of the open line that is in this chunk. */
static void close_line(struct line_selector *self, struct run last)
{
    const bool selected = self->open.matches != self->settings->invert;
    struct run line = {NULL, (size_t)self->open.length + last.length, self->open.offset, false};
    if (keeps_open_line(self) && (selected || self->settings->groups)) {
        line = last;
        check(self, open_line_join(&self->open, self->visit->source, &line));
    }
    if (!open_line_is_in_range(self) || self->visit->done) {
        return;
    }
    if (selected) {
        select_line(self, line, self->lines + 1);
    } else {
        reject(self, line);
    }
}

static void start_line(struct line_selector *self, uint64_t offset)
{
    open_line_start(&self->open, offset);
    if (self->settings->every == EVERY_IN_LINE) {
        coverage_clear(&self->coverage);
    }
}

static void extend_open_line(struct line_selector *self, struct run part)
{
    check(self, open_line_extend(&self->open, self->visit->source, part, keeps_open_line(self)));
    /* If one result is all that matters, there is no need to wait for the rest of its line. */
    if (self->open.matches && self->settings->detail == DETAIL_ANY && !self->settings->invert &&
        self->settings->binary != BINARY_SKIP && self->settings->max_count > 1) {
        close_line(self, run_part(part, 0, 0));
    }
}

static void note_nul(struct line_selector *self, uint64_t offset)
{
    if (self->visit->outcome.nul_offset == NOWHERE) {
        self->visit->outcome.nul_offset = offset;
        if (self->settings->binary != BINARY_NOTE && offset < self->binary_from) {
            self->binary_from = offset;
        }
    }
}

/* For EVERY_IN_INPUT, all the lines before any binary data count as one. */
static void report_coverage(struct line_selector *self, const struct chunk *chunk,
                            const struct findings *findings)
{
    add_matches(self, chunk, chunk->begin, findings->first_nul, findings_have_match(findings));
    if (self->open.matches) {
        self->visit->outcome.count = 1;
        self->visit->done = true;
    }
}

static void report_lines(struct line_selector *self, const struct chunk *chunk,
                         const struct findings *findings)
{
    const struct run all = {chunk->text, chunk->length, chunk->offset, false};
    if (findings->head_end > chunk->begin) {
        add_matches(self, chunk, chunk->begin, findings->head_end, findings->head_matches);
        close_line(self, run_part(all, chunk->begin, findings->head_end));
        report_body(self, chunk, findings);
        self->lines += findings->line_ends;
        start_line(self, chunk->offset + findings->tail_begin);
    }
    if (!self->visit->done) {
        add_matches(self, chunk, findings->tail_begin, findings->end, findings->tail_matches);
        extend_open_line(self, run_part(all, findings->tail_begin, findings->end));
    }
}

static void report(struct selector *selector, struct workspace *workspace,
                   const struct chunk *chunk, const struct findings *findings)
{
    (void)workspace;
    struct line_selector *self = (struct line_selector *)selector;
    if (findings->first_nul < findings->end) {
        note_nul(self, chunk->offset + findings->first_nul);
    }
    if (self->settings->every == EVERY_IN_INPUT) {
        report_coverage(self, chunk, findings);
    } else {
        report_lines(self, chunk, findings);
    }
    if (self->settings->binary == BINARY_SKIP && self->binary_from < self->settings->to &&
        !self->visit->done) {
        skip_binary_input(self);
    }
    self->visit->done |= self->open.offset >= self->settings->to;
}

static bool rereads(const struct selector *selector, const struct findings *findings)
{
    const struct line_selector *self = (const struct line_selector *)selector;
    const struct search_settings *settings = self->settings;
    if (settings->every != EVERY_NONE && findings_have_match(findings)) {
        return true;
    }
    if (settings->invert) {
        return !plan_only_counts_lines(self->plan);
    }
    return shows_lines(self) && (findings->hit_count > 0 || findings->head_matches ||
                                 self->open.matches || self->context.pending > 0);
}

static void begin(struct selector *selector, struct visit *visit)
{
    struct line_selector *self = (struct line_selector *)selector;
    const enum binary_rule rule = self->settings->binary;
    self->visit = visit;
    self->lines = 0;
    self->binary_from = visit->binary && rule == BINARY_HIDE && shows_lines(self) ? 0 : NOWHERE;
    context_reset(&self->context);
    coverage_clear(&self->coverage);
    start_line(self, visit->start);
}

static void end(struct selector *selector)
{
    struct line_selector *self = (struct line_selector *)selector;
    if (self->open.length > 0) {
        close_line(self, (struct run){0});
    }
}

static void free_selector(struct selector *selector)
{
    struct line_selector *self = (struct line_selector *)selector;
    context_free(&self->context);
    coverage_free(&self->coverage);
    buffer_free(&self->open.text);
    free(self);
}

struct selector *line_selector_new(const struct plan *plan, struct sink *sink)
{
    struct line_selector *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->selector = (struct selector){line_scan, begin, rereads, report, end, free_selector, NULL};
    self->plan = plan;
    self->settings = plan->settings;
    self->sink = sink;
    if (!context_init(&self->context, plan, sink) ||
        (plan->settings->every != EVERY_NONE &&
         !coverage_init(&self->coverage, plan->query, plan->cut.size))) {
        free_selector(&self->selector);
        return NULL;
    }
    return &self->selector;
}
