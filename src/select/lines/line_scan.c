/* The whole chunk is searched first, and lines are looked for only around a match. */
#include "select/lines/line_scan.h"

/* Lines with a match are dense when there is one in every DENSE_LINE_GAP bytes, and DENSE_SAMPLE
 * more, to rule out a chance cluster. Work on each such line then gives way to one pass over all
 * the text. On English, that made `-c the` 1.4 times as fast, and `the --not=and` 1.25 times. */
enum { DENSE_LINE_GAP = 512, DENSE_SAMPLE = 16 };

/* The arguments of one call of line_scan. */
struct scan {
    const struct plan *plan;
    struct scratch *scratch;
    const struct chunk *chunk;
    struct line_scan_result *scanned;
    size_t judged;             /* lines that have been searched for exclusions one by one */
    bool has_dense_exclusions; /* the finder of --not now runs over the rest of the body */
};

/* The start of the first line of the body that starts at or past `offset` in the input. */
static size_t line_from(const struct scan *scan, uint64_t offset)
{
    const struct line_scan_result *scanned = scan->scanned;
    const struct chunk *chunk = scan->chunk;
    if (offset <= chunk->offset + scanned->lead_end) {
        return scanned->lead_end;
    }
    if (offset >= chunk->offset + scanned->tail_begin) {
        return scanned->tail_begin;
    }
    return end_of_line(scan->plan, chunk->text, (size_t)(offset - chunk->offset) - 1,
                       scanned->tail_begin);
}

/* Finds the bounds of the lead, the body and the tail. */
static void divide(const struct scan *scan)
{
    const struct chunk *chunk = scan->chunk;
    struct line_scan_result *scanned = scan->scanned;
    const size_t first = end_of_line(scan->plan, chunk->text, chunk->begin, chunk->end);
    const bool has_end =
        first > chunk->begin && is_line_end(scan->plan->ends, chunk->text[first - 1]);
    scanned->lead_end = has_end ? first : chunk->begin;
    scanned->tail_begin =
        has_end ? start_of_line(scan->plan, chunk->text, chunk->end, first) : chunk->begin;
    scanned->body_begin = line_from(scan, scan->plan->selection.from);
    scanned->body_end = max_size(line_from(scan, scan->plan->selection.to), scanned->body_begin);
}

/* Whether `count` lines with a match, in the body up to `end`, are dense. */
static inline bool is_dense(const struct scan *scan, uint64_t count, size_t end)
{
    return count > DENSE_SAMPLE + (end - scan->scanned->body_begin) / DENSE_LINE_GAP;
}

/* Whether a match alone does not select its line. */
static bool has_conditions(const struct plan *plan)
{
    return plan->selection.lines.all == ALL_IN_LINE || plan->exclusions != NULL;
}

/* Whether the line [start, end) has a match of --not. Where many lines are asked about, one search
 * of all the text is quicker than one of each. */
static inline bool is_excluded(struct scan *scan, size_t start, size_t end)
{
    const struct chunk *chunk = scan->chunk;
    struct finder *finder = scan->scratch->exclusions;
    if (!scan->has_dense_exclusions) {
        if (!is_dense(scan, ++scan->judged, end)) {
            return scratch_excludes(scan->scratch, chunk_part(chunk, start, end, 0, 0));
        }
        scan->has_dense_exclusions = true;
        finder_start(finder, &(struct chunk){.text = chunk->text,
                                             .length = scan->scanned->body_end,
                                             .begin = start,
                                             .end = scan->scanned->body_end,
                                             .offset = chunk->offset});
    }
    return finder_next_line(finder, start) < end;
}

static bool has_all_patterns(const struct scan *scan, size_t start, size_t end)
{
    const struct chunk line = chunk_part(scan->chunk, start, end, 0, 0);
    seen_patterns_clear(scan->scratch->seen);
    return seen_patterns_add(scan->scratch->seen, &line);
}

/* Whether a whole line that has a match also satisfies --not and --all. */
static inline bool line_qualifies(struct scan *scan, size_t start, size_t end)
{
    return (scan->scratch->exclusions == NULL || !is_excluded(scan, start, end)) &&
           (scan->scratch->seen == NULL || has_all_patterns(scan, start, end));
}

/* Counts the lines of the body from `from` on, without visiting each match. */
static void count_on_masks(const struct scan *scan, size_t from)
{
    struct line_scan_result *scanned = scan->scanned;
    const struct line_counts counts =
        finder_count_lines(scan->scratch->finder, from, scanned->body_end);
    scanned->base.unlisted_count += counts.marked;
    if (scan->plan->selection.lines.invert) {
        scanned->body_lines = counts.lines + count_line_ends(scan->plan, scan->chunk->text,
                                                             scanned->body_begin, from);
    }
}

static void count_body(struct scan *scan)
{
    struct line_scan_result *scanned = scan->scanned;
    const uint8_t *text = scan->chunk->text;
    const bool checks_lines = has_conditions(scan->plan);
    const bool has_masks = scan->plan->info.can_count_lines && !checks_lines;
    size_t from = scanned->body_begin;
    for (size_t at = 0; (at = finder_next_line(scan->scratch->finder, from)) < scanned->body_end;) {
        const size_t end = end_of_line(scan->plan, text, at, scanned->body_end);
        scanned->base.unlisted_count +=
            !checks_lines || line_qualifies(scan, start_of_line(scan->plan, text, at, from), end);
        from = end;
        if (has_masks && is_dense(scan, scanned->base.unlisted_count, from)) {
            count_on_masks(scan, from);
            return;
        }
    }
}

/* After how many hits a scan may stop. The limit on results applies only if each hit is a result,
 * and the lines after the last one are not needed. */
static size_t hits_wanted(const struct plan *plan)
{
    const struct selection *selection = &plan->selection;
    const bool each_counts = !selection->lines.invert && selection->lines.after == 0 &&
                             !plan->rewriting.passes_through &&
                             selection->lines.all != ALL_IN_INPUT;
    return size_up_to(each_counts ? plan->limit : UNLIMITED, plan->most_hits);
}

static void list_body(struct scan *scan)
{
    const struct selection *selection = &scan->plan->selection;
    struct line_scan_result *scanned = scan->scanned;
    const uint8_t *text = scan->chunk->text;
    const size_t wanted = hits_wanted(scan->plan);
    const bool checks_lines = has_conditions(scan->plan);
    size_t from = scanned->body_begin;
    size_t counted = from;
    size_t lines = selection->number_lines
                       ? count_line_numbers(scan->plan, text, scan->chunk->begin, from)
                       : 0;
    scanned->lines_before_body = lines;
    for (size_t at = 0; (at = finder_next_line(scan->scratch->finder, from)) < scanned->body_end;) {
        const size_t start = start_of_line(scan->plan, text, at, from);
        from = end_of_line(scan->plan, text, at, scanned->body_end);
        if (checks_lines && !line_qualifies(scan, start, from)) {
            continue;
        }
        if (selection->number_lines) {
            lines += count_line_numbers(scan->plan, text, counted, start) + 1;
            counted = from;
        }
        if (!scan_result_add(&scanned->base, (struct hit){start, from, {lines - 1}}) ||
            scanned->base.hit_count >= wanted) {
            /* The scan stops here, and leaves the rest of the chunk out of its result. */
            scanned->base.end = scanned->tail_begin = scanned->body_end = from;
            break;
        }
    }
    if (selection->number_lines) {
        scanned->line_ends =
            lines + count_line_numbers(scan->plan, text, counted, scanned->tail_begin);
    }
}

/* Learns what the join needs to know of the text, while that is still in the cache. */
static void check_text(const struct scan *scan)
{
    const struct plan *plan = scan->plan;
    const struct line_selection *selection = &plan->selection.lines;
    struct line_scan_result *scanned = scan->scanned;
    const uint8_t *text = scan->chunk->text;
    scanned->base.first_nul = binary_find_nul(plan, scan->chunk, scanned->base.end);
    if (selection->invert && scanned->body_lines == 0) {
        scanned->body_lines = count_line_ends(plan, text, scanned->body_begin, scanned->body_end);
    }
    if (selection->withholding == WITHHOLD_LINES &&
        (selection->invert || scanned->base.hit_count >= MANY_HITS)) {
        scanned->is_utf8 = plan->info.kernels->is_utf8(text + scanned->body_begin,
                                                       scanned->body_end - scanned->body_begin);
    }
}

void line_scan(const struct selector *selector, struct scratch *scratch, const struct chunk *chunk,
               struct scan_result *base)
{
    const struct plan *plan = selector->plan;
    struct line_scan_result *scanned = (struct line_scan_result *)base;
    struct scan scan = {.plan = plan, .scratch = scratch, .chunk = chunk, .scanned = scanned};
    scan_result_reset(base, chunk);
    finder_start(scratch->finder, chunk);
    const size_t first_match = finder_next_line(scratch->finder, chunk->begin);
    base->needs_join = first_match != SIZE_MAX || plan->selection.lines.invert ||
                       plan->selection.lines.has_header || plan->rewriting.passes_through;
    if (chunk->is_whole_input && !base->needs_join) {
        return;
    }
    *scanned = (struct line_scan_result){.base = *base};
    divide(&scan);
    scanned->lead_matches = first_match < scanned->lead_end;
    if (!plan->only_counts) {
        list_body(&scan);
    } else {
        count_body(&scan);
    }
    scanned->tail_matches = scanned->tail_begin < base->end &&
                            finder_next_line(scratch->finder, scanned->tail_begin) < base->end;
    check_text(&scan);
}
