#include "select/plan.h"

#include "base/ascii.h"
#include "base/utf8.h"

bool selection_needs_starts(const struct selection *selection)
{
    return selection->lines.with_matches || selection->occurrences.no_overlap;
}

static enum order choose_order(const struct plan *plan)
{
    const struct selection *selection = &plan->selection;
    /* Where any match selects a line, the quicker order will do. */
    const bool is_free = selection->unit == UNIT_LINES && selection->lines.all == ALL_OFF &&
                         plan->exclusions == NULL;
    return selection->occurrences.no_overlap || (is_free && plan->info.prefers_starts) ? BY_START
                                                                                       : BY_END;
}

/* Widens the margins, so that they serve the exclusions too. */
static void plan_exclusions(struct plan *plan)
{
    const struct matcher_info *info = matcher_info(plan->exclusions);
    const struct chunking more = matcher_chunking(plan->exclusions, BY_END, plan->chunking.size);
    plan->chunking.size = more.size;
    plan->chunking.behind = max_size(plan->chunking.behind, more.behind);
    plan->chunking.ahead = max_size(plan->chunking.ahead, more.ahead);
    plan->info.max_span = max_size(plan->info.max_span, info->max_span);
    plan->info.may_match_nuls |= info->may_match_nuls;
    plan->info.is_costly = true;
}

static void note_term_bytes(struct plan *plan)
{
    for (size_t i = 0; i < plan->info.term_count; i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        for (size_t at = 0; at < term.length; at++) {
            plan->term_bytes[((const uint8_t *)term.data)[at]] = true;
        }
    }
    /* Terms are folded, so a match may have either case. Even an s matches the long s, U+017F. */
    for (int byte = 0; plan->info.ignores_case && byte <= UINT8_MAX; byte++) {
        plan->term_bytes[byte] |=
            byte >= 0x80 || (ascii_is_letter(byte) && plan->term_bytes[byte ^ 0x20]);
    }
}

/* The matcher's lines are then values, and chunks need no margins. With more than a few terms, an
 * engine that looks only where values start is quicker on the projection than any other is on the
 * text.
 */
static void plan_records(struct plan *plan)
{
    enum { FEW_TERMS = 32 };
    plan->info.ends = (struct line_ends){'\n', '\n'};
    plan->info.is_costly = true;
    plan->input_chunking = (struct chunking){.size = plan->chunking.size, .barrier = NO_BARRIER};
    plan->filters_records = !plan->info.has_empty && !plan->info.has_forms &&
                            (!plan->info.prefers_starts || plan->info.term_count <= FEW_TERMS);
    if (plan->filters_records) {
        note_term_bytes(plan);
    }
    plan->numbers_records = plan->selection.number_lines;
    plan->selection.number_lines = false;
}

struct plan plan_make(const struct selection *selection, const struct matcher *matcher,
                      const struct matcher *exclusions, size_t chunk_size)
{
    struct plan plan = {*selection, matcher, exclusions, .info = *matcher_info(matcher)};
    if (selection->detail != DETAIL_EACH) {
        plan.selection.rewriting = (struct rewriting){0};
    }
    plan.order = choose_order(&plan);
    plan.chunking = matcher_chunking(matcher, plan.order, chunk_size);
    if (exclusions != NULL) {
        plan_exclusions(&plan);
    }
    if (selection->occurrences.count_chars) { /* a chunk counts the characters that start in it */
        plan.chunking.ahead = max_size(plan.chunking.ahead, UTF8_MAX);
    }
    /* Context could reach into a hole, and a range that is read up to could start in one. */
    plan.chunking.skips_holes = !plan.info.may_match_nuls && !selection->lines.invert &&
                                !selection->lines.groups &&
                                !plan.selection.rewriting.passes_through &&
                                (selection->from == 0 || plan_first_offset(&plan) > 0);
    plan.limit = min_u64(selection->max_count, selection->detail == DETAIL_ANY ? 1 : UNLIMITED);
    plan.only_counts = selection->detail == DETAIL_COUNT && plan.limit == UNLIMITED;
    /* The rest of a chunk is scanned anew, margin and all, so this must grow with the margin. */
    plan.most_hits = max_size(USUAL_MOST_HITS, plan.info.max_span / 4);
    plan.input_chunking = plan.chunking;
    if (selection->records != NULL) {
        plan_records(&plan);
    }
    return plan;
}

uint64_t plan_first_offset(const struct plan *plan)
{
    const struct selection *selection = &plan->selection;
    if (selection->from == 0 || selection->number_lines || selection->occurrences.count_chars ||
        selection->occurrences.no_overlap) {
        return 0;
    }
    return selection->from - 1; /* which tells whether a line starts at `from` */
}

bool scratch_make_filter(struct scratch *scratch, const struct plan *plan)
{
    if (scratch->filter == NULL) {
        scratch->filter = finder_new(plan->matcher, BY_END, plan->chunking.size);
    }
    return scratch->filter != NULL;
}

bool scratch_init(struct scratch *scratch, const struct plan *plan)
{
    const struct line_selection *lines = &plan->selection.lines;
    const size_t size = plan->chunking.size;
    *scratch = (struct scratch){.finder = finder_new(plan->matcher, plan->order, size)};
    return scratch->finder != NULL &&
           (!lines->with_matches ||
            (scratch->line_finder = finder_new(plan->matcher, BY_START, size)) != NULL) &&
           (!plan->filters_records || scratch_make_filter(scratch, plan)) &&
           (plan->exclusions == NULL ||
            (scratch->exclusions = finder_new(plan->exclusions, BY_END, size)) != NULL) &&
           (lines->all != ALL_IN_LINE ||
            (scratch->seen = seen_patterns_new(plan->matcher, size)) != NULL);
}

void scratch_free(struct scratch *scratch)
{
    finder_free(scratch->finder);
    finder_free(scratch->line_finder);
    finder_free(scratch->filter);
    finder_free(scratch->exclusions);
    seen_patterns_free(scratch->seen);
    *scratch = (struct scratch){0};
}
