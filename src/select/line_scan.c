/* The whole chunk is searched first, and lines are looked for only around a match. */
#include "select/line_scan.h"

#include "select/run.h"

enum {
    /* A pattern this short is common enough that its lines are best counted on masks. */
    MASKED_LENGTH = 4,
    /* With this many lines to show, checking the encoding of all is quicker than of each. */
    MANY_HITS = 64,
};

#define NO_MATCH SIZE_MAX

struct scan {
    const struct plan *plan;
    const struct query *query;
    struct workspace *workspace;
    const struct chunk *chunk;
    struct findings *findings;
    size_t solid; /* an owned byte of the next match that is not empty */
    size_t empty; /* a byte of the next line in which the empty pattern matches */
};

static size_t find_solid(struct finder *finder)
{
    struct span span;
    if (!finder_next(finder, &span)) {
        return NO_MATCH;
    }
    return finder->order == BY_START ? span.start : span.end - 1;
}

/* A byte of the first line that has a match, from the line that starts at `from` on. */
static inline size_t next_match(struct scan *scan, size_t from)
{
    struct finder *finder = &scan->workspace->finder;
    if (scan->empty < from) {
        scan->empty = finder_find_empty(finder, from);
    }
    if (scan->solid < from) {
        finder_skip(finder, from);
        scan->solid = find_solid(finder);
    }
    return min_size(scan->solid, scan->empty);
}

/* The start of the first line of the body that starts at or past `offset` in the input. */
static size_t line_from(const struct scan *scan, uint64_t offset)
{
    const struct findings *findings = scan->findings;
    const struct chunk *chunk = scan->chunk;
    if (offset <= chunk->offset + findings->head_end) {
        return findings->head_end;
    }
    if (offset >= chunk->offset + findings->tail_begin) {
        return findings->tail_begin;
    }
    return end_of_line(scan->query, chunk->text, (size_t)(offset - chunk->offset) - 1,
                       findings->tail_begin);
}

static void divide(struct scan *scan)
{
    const struct chunk *chunk = scan->chunk;
    struct findings *findings = scan->findings;
    const size_t first = end_of_line(scan->query, chunk->text, chunk->begin, chunk->end);
    const bool has_end =
        first > chunk->begin && is_line_end(scan->query->boundary.ends, chunk->text[first - 1]);
    findings->head_end = has_end ? first : chunk->begin;
    findings->tail_begin =
        has_end ? start_of_line(scan->query, chunk->text, chunk->end, first) : chunk->begin;
    findings->body_begin = line_from(scan, scan->plan->settings->from);
    findings->body_end = max_size(line_from(scan, scan->plan->settings->to), findings->body_begin);
}

/* Whether a whole line that has a match has all that it needs to. */
static bool line_qualifies(struct scan *scan, size_t start, size_t end)
{
    struct coverage *coverage = &scan->workspace->coverage;
    const struct chunk line = chunk_part(scan->chunk, start, end, 0, 0);
    coverage_clear(coverage);
    coverage_add(coverage, &line);
    return coverage_is_complete(coverage);
}

static bool can_count_on_masks(const struct plan *plan)
{
    const struct query *query = plan->query;
    return query->pattern != NULL && query->terms[0].length <= MASKED_LENGTH && !query->has_empty &&
           query->boundary.extent == EXTENT_ANY && plan->settings->every == EVERY_NONE;
}

static void count_on_masks(struct scan *scan)
{
    const struct query *query = scan->query;
    struct findings *findings = scan->findings;
    const struct chunk body =
        finder_view_of(&scan->workspace->finder, findings->body_begin, findings->body_end);
    kmp_pattern_mark(query->pattern, body.text, body.length, scan->workspace->marks);
    const struct line_counts counts = query->kernels->count_marked(
        body.text, body.length, query->boundary.ends, scan->workspace->marks);
    findings->unlisted = counts.marked;
    findings->body_lines = counts.lines;
}

static void count_body(struct scan *scan)
{
    struct findings *findings = scan->findings;
    const uint8_t *text = scan->chunk->text;
    const bool every = scan->plan->settings->every == EVERY_IN_LINE;
    size_t from = findings->body_begin;
    for (size_t at = 0; (at = next_match(scan, from)) < findings->body_end;) {
        const size_t end = end_of_line(scan->query, text, at, findings->body_end);
        findings->unlisted +=
            !every || line_qualifies(scan, start_of_line(scan->query, text, at, from), end);
        from = end;
    }
    if (scan->plan->settings->invert) {
        findings->body_lines =
            count_line_ends(scan->query, text, findings->body_begin, findings->body_end);
    }
}

static size_t hits_wanted(const struct plan *plan)
{
    const struct search_settings *settings = plan->settings;
    const bool each_counts =
        !settings->invert && settings->after == 0 && settings->every != EVERY_IN_INPUT;
    const size_t most = plan_most_hits(plan);
    return each_counts && plan->limit < most ? (size_t)plan->limit : most;
}

static void list_body(struct scan *scan)
{
    const struct search_settings *settings = scan->plan->settings;
    struct findings *findings = scan->findings;
    const uint8_t *text = scan->chunk->text;
    const size_t wanted = hits_wanted(scan->plan);
    size_t from = findings->body_begin;
    size_t counted = from;
    size_t lines = settings->number_lines
                       ? count_line_numbers(scan->query, text, scan->chunk->begin, from)
                       : 0;
    findings->lines_before_body = lines;
    for (size_t at = 0; (at = next_match(scan, from)) < findings->body_end;) {
        const size_t start = start_of_line(scan->query, text, at, from);
        from = end_of_line(scan->query, text, at, findings->body_end);
        if (settings->every == EVERY_IN_LINE && !line_qualifies(scan, start, from)) {
            continue;
        }
        if (settings->number_lines) {
            lines += count_line_numbers(scan->query, text, counted, start) + 1;
            counted = from;
        }
        if (!findings_add(findings, (struct hit){start, from, {lines - 1}}) ||
            findings->hit_count >= wanted) {
            findings->end = findings->tail_begin = findings->body_end = from;
            break;
        }
    }
    if (settings->number_lines) {
        findings->line_ends =
            lines + count_line_numbers(scan->query, text, counted, findings->tail_begin);
    }
}

/* Learns what the report needs to know of the text, while that is still in the cache. */
static void survey(struct scan *scan)
{
    const struct search_settings *settings = scan->plan->settings;
    struct findings *findings = scan->findings;
    const struct chunk *chunk = scan->chunk;
    const bool shown = settings->detail == DETAIL_EACH;
    findings->first_nul = findings->end;
    if (settings->binary == BINARY_SKIP || (shown && settings->binary != BINARY_TEXT)) {
        /* Some inputs are never read before the range, so a NUL there counts in none. */
        const uint64_t outside =
            settings->from > chunk->offset ? settings->from - chunk->offset : 0;
        const size_t from =
            outside < findings->end ? max_size((size_t)outside, chunk->begin) : findings->end;
        findings->first_nul =
            from + scan->query->kernels->find_nul(chunk->text + from, findings->end - from);
    }
    if (shown && scan->plan->settings->checks_encoding &&
        (settings->invert || findings->hit_count >= MANY_HITS)) {
        findings->is_utf8 = scan->query->kernels->is_utf8(
            chunk->text + findings->body_begin, findings->body_end - findings->body_begin);
    }
}

void line_scan(const struct plan *plan, struct workspace *workspace, const struct chunk *chunk,
               struct findings *findings)
{
    struct scan scan = {plan, plan->query, workspace, chunk, findings, NO_MATCH, NO_MATCH};
    findings_reset(findings, chunk);
    finder_start(&workspace->finder, chunk);
    scan.solid = find_solid(&workspace->finder);
    if (plan->query->has_empty) {
        scan.empty = finder_find_empty(&workspace->finder, chunk->begin);
    }
    if (chunk->is_all && min_size(scan.solid, scan.empty) == NO_MATCH && !plan->settings->invert) {
        return; /* no later chunk will need to know more */
    }
    divide(&scan);
    const size_t first_match = next_match(&scan, chunk->begin);
    findings->head_matches = first_match < findings->head_end;
    if (!plan_only_counts_lines(plan)) {
        list_body(&scan);
    } else if (first_match < findings->body_end && can_count_on_masks(plan)) {
        count_on_masks(&scan);
    } else {
        count_body(&scan);
    }
    findings->tail_matches = findings->tail_begin < findings->end &&
                             next_match(&scan, findings->tail_begin) < findings->end;
    survey(&scan);
}
