/* The selector of lines: joins the lines that pieces cut, and applies -v, -m and the binary rule.
 */
#include <errno.h>
#include <stdlib.h>

#include "search/context.h"
#include "search/line_scan.h"

struct line_selector {
    struct selector selector;
    const struct plan *plan;
    const struct search_settings *settings;
    struct sink *sink;
    struct visit *visit;
    struct context context;
    struct coverage coverage; /* of the open line, or of the whole input */
    uint64_t lines;           /* line ends before the current piece */
    uint64_t binary_from;     /* a line that ends past this is binary */

    /* The line that the pieces so far have left open. Its bytes are kept only if lines are shown,
     * and a file that can be read again keeps them itself. */
    uint64_t open_offset;
    uint64_t open_length;
    bool open_matches;
    struct buffer open_text;
};

static bool shows_lines(const struct line_selector *self)
{
    return self->settings->detail == DETAIL_EACH;
}

static bool has_enough(const struct line_selector *self)
{
    return self->visit->outcome.count >= self->plan->limit;
}

static void check_memory(struct line_selector *self, bool sufficed)
{
    if (!sufficed) {
        visit_fail(self->visit, strerror(ENOMEM));
    }
}

static void skip_binary_input(struct line_selector *self)
{
    self->visit->outcome.count = 0;
    self->visit->done = true;
}

static void reject(struct line_selector *self, struct run lines)
{
    if (!shows_lines(self) || !self->settings->groups || self->visit->done) {
        return;
    }
    if (lines.offset + lines.length > self->binary_from) {
        const size_t nul =
            lines.offset < self->binary_from ? (size_t)(self->binary_from - lines.offset) : 0;
        check_memory(self,
                     context_reject(
                         &self->context,
                         run_part(lines, 0, start_of_line(self->plan->query, lines.text, nul, 0))));
        self->context.pending = 0;
    } else {
        check_memory(self, context_reject(&self->context, lines));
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
static inline void judge(struct line_selector *self, struct run lines, uint64_t number, bool match)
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

static void report_body(struct line_selector *self, const struct piece *piece,
                        const struct findings *findings)
{
    if (plan_only_counts_lines(self->plan)) {
        self->visit->outcome.count +=
            self->settings->invert ? findings->body_lines - findings->unlisted : findings->unlisted;
        return;
    }
    const struct run all = {piece->text, piece->length, piece->offset, findings->is_utf8};
    const uint64_t first = self->lines + 1;
    uint64_t number = first + findings->lines_before_body;
    size_t at = findings->body_begin;
    for (size_t i = 0; i < findings->hit_count && !self->visit->done; i++) {
        const struct hit hit = findings->hits[i];
        judge(self, run_part(all, at, hit.start), number, false);
        judge(self, run_part(all, hit.start, hit.end), first + hit.lines_before, true);
        number = first + hit.lines_before + 1;
        at = hit.end;
    }
    judge(self, run_part(all, at, findings->body_end), number, false);
}

static bool open_line_is_in_range(const struct line_selector *self)
{
    return self->open_offset >= self->settings->from && self->open_offset < self->settings->to;
}

/* Takes note of the matches in [from, to), which is part of the open line. */
static void add_matches(struct line_selector *self, const struct piece *piece, size_t from,
                        size_t to, bool any)
{
    if (any && self->settings->every != EVERY_NONE) {
        const struct cut *cut = &self->plan->cut;
        const size_t behind = from == piece->begin ? cut->behind : 0;
        const struct piece part = piece_part(piece, from, to, behind, cut->ahead);
        coverage_add(&self->coverage, &part);
        any = coverage_is_complete(&self->coverage);
    }
    self->open_matches |= any;
}

/* Puts the open line together in one place. `last` is the part of it that is in this piece. */
static struct run join_open_line(struct line_selector *self, struct run last)
{
    struct buffer *text = &self->open_text;
    const size_t missing = (size_t)self->open_length - text->length;
    check_memory(self,
                 self->open_length < SIZE_MAX / 2 && buffer_reserve(text, missing + last.length));
    if (missing > 0 && !self->visit->done) {
        const char *error = slices_fetch(&self->visit->source->slices, text->data + text->length,
                                         missing, self->open_offset + text->length);
        text->length += missing;
        if (error != NULL) {
            visit_fail(self->visit, error);
        }
    }
    check_memory(self, self->visit->done || buffer_append(text, last.text, last.length));
    return (struct run){text->data, text->length, self->open_offset, false};
}

static bool keeps_open_line(const struct line_selector *self)
{
    return shows_lines(self) && open_line_is_in_range(self) &&
           self->open_offset + self->open_length <= self->binary_from;
}

static void close_line(struct line_selector *self, struct run last)
{
    const bool selected = self->open_matches != self->settings->invert;
    const bool needed = keeps_open_line(self) && (selected || self->settings->groups);
    struct run line = {last.text, (size_t)self->open_length + last.length, self->open_offset,
                       false};
    if (needed && self->open_length > 0) {
        line = join_open_line(self, last);
    }
    if (open_line_is_in_range(self) && !self->visit->done) {
        if (selected) {
            select_line(self, line, self->lines + 1);
        } else {
            reject(self, line);
        }
    }
}

static void open_line(struct line_selector *self, uint64_t offset)
{
    self->open_offset = offset;
    self->open_length = 0;
    self->open_matches = false;
    self->open_text.length = 0;
    if (self->settings->every == EVERY_IN_LINE) {
        coverage_clear(&self->coverage);
    }
}

static void extend_open_line(struct line_selector *self, struct run part)
{
    const struct source *source = self->visit->source;
    const bool can_fetch = source != NULL && source->sliced && self->open_length > 0;
    if (keeps_open_line(self) && !can_fetch) {
        check_memory(self, buffer_append(&self->open_text, part.text, part.length));
    }
    self->open_length += part.length;
    /* If one result is all that matters, there is no need to wait for the rest of its line. */
    if (self->open_matches && self->settings->detail == DETAIL_ANY && !self->settings->invert &&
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

/* For EVERY_IN_INPUT, the lines in range count as one. */
static void report_coverage(struct line_selector *self, const struct piece *piece,
                            const struct findings *findings)
{
    size_t end = findings->end;
    if (self->binary_from != NOWHERE) {
        end = findings->first_nul;
    }
    add_matches(self, piece, piece->begin, end, findings_have_match(findings));
    if (self->open_matches) {
        self->visit->outcome.count = 1;
        self->visit->done = true;
    }
}

static void report_lines(struct line_selector *self, const struct piece *piece,
                         const struct findings *findings)
{
    const struct run all = {piece->text, piece->length, piece->offset, false};
    if (findings->head_end > piece->begin) {
        add_matches(self, piece, piece->begin, findings->head_end, findings->head_matches);
        close_line(self, run_part(all, piece->begin, findings->head_end));
        report_body(self, piece, findings);
        self->lines += findings->line_ends;
        open_line(self, piece->offset + findings->tail_begin);
    }
    if (!self->visit->done) {
        add_matches(self, piece, findings->tail_begin, findings->end, findings->tail_matches);
        extend_open_line(self, run_part(all, findings->tail_begin, findings->end));
    }
}

static void report(struct selector *selector, struct workspace *workspace,
                   const struct piece *piece, const struct findings *findings)
{
    (void)workspace;
    struct line_selector *self = (struct line_selector *)selector;
    if (findings->first_nul < findings->end) {
        note_nul(self, piece->offset + findings->first_nul);
    }
    if (self->settings->every == EVERY_IN_INPUT) {
        report_coverage(self, piece, findings);
    } else {
        report_lines(self, piece, findings);
    }
    if (self->settings->binary == BINARY_SKIP && self->binary_from < self->settings->to &&
        !self->visit->done) {
        skip_binary_input(self);
    }
    self->visit->done |= self->open_offset >= self->settings->to;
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
                                 self->open_matches || self->context.pending > 0);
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
    open_line(self, visit->start);
}

static void end(struct selector *selector)
{
    struct line_selector *self = (struct line_selector *)selector;
    if (self->open_length > 0) {
        close_line(self, (struct run){0});
    }
}

static void free_selector(struct selector *selector)
{
    struct line_selector *self = (struct line_selector *)selector;
    context_free(&self->context);
    coverage_free(&self->coverage);
    buffer_free(&self->open_text);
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
