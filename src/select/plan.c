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
    if (selection->occurrences.no_overlap) {
        return BY_START;
    }
    return is_free && plan->info.prefers_starts ? BY_START : BY_END;
}

/* The margins serve both matchers. */
static struct chunking choose_chunking(const struct plan *plan, size_t size)
{
    const struct selection *selection = &plan->selection;
    struct chunking chunking = matcher_chunking(plan->matcher, plan->order, size);
    bool may_match_nuls = plan->info.may_match_nuls;
    if (plan->exclusions != NULL) {
        const struct chunking more = matcher_chunking(plan->exclusions, BY_END, chunking.size);
        chunking.size = more.size;
        chunking.behind = max_size(chunking.behind, more.behind);
        chunking.ahead = max_size(chunking.ahead, more.ahead);
        may_match_nuls |= matcher_info(plan->exclusions)->may_match_nuls;
    }
    if (selection->occurrences.count_chars) { /* a chunk counts the characters that start in it */
        chunking.ahead = max_size(chunking.ahead, UTF8_MAX);
    }
    /* The holes of a sparse file can be skipped only if no result needs their NULs. Context could
     * reach into a hole. So could the start of a range, where the input is read from its beginning
     * to get there. */
    chunking.skips_holes = !may_match_nuls && !selection->lines.invert &&
                           !selection->lines.groups && !plan->rewriting.passes_through &&
                           (selection->from == 0 || plan_first_offset(plan) > 0);
    return chunking;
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

/* Whether to search the raw text of records first, and project only those with a candidate. That
 * does not pay for many terms whose engine looks only where values start: that engine is quicker on
 * the projection than any other is on the raw text. */
static bool pays_to_filter_records(const struct matcher_info *info)
{
    enum { FEW_TERMS = 32 };
    return !info->has_empty && !info->has_forms &&
           (!info->prefers_starts || info->term_count <= FEW_TERMS);
}

struct plan plan_make(const struct selection *selection, const struct matcher *matcher,
                      const struct matcher *exclusions, size_t chunk_size)
{
    const struct matcher_info *info = matcher_info(matcher);
    const bool has_records = selection->records != NULL;
    const size_t excluded_span = exclusions != NULL ? matcher_info(exclusions)->max_span : 0;
    struct plan plan = {
        .selection = *selection,
        .matcher = matcher,
        .exclusions = exclusions,
        .info = *info,
        .rewriting =
            selection->detail == DETAIL_EACH ? selection->rewriting : (struct rewriting){0},
        .ends = has_records ? (struct line_ends){'\n', '\n'} : info->ends,
        .max_span = max_size(info->max_span, excluded_span),
        .is_costly = info->is_costly || exclusions != NULL || has_records,
        .counts_lines = selection->number_lines && !has_records,
        .limit = min_u64(selection->max_count, selection->detail == DETAIL_ANY ? 1 : UNLIMITED),
        .filters_records = has_records && pays_to_filter_records(info),
    };
    plan.order = choose_order(&plan);
    plan.chunking = choose_chunking(&plan, chunk_size);
    plan.input_chunking = has_records
                              ? (struct chunking){.size = plan.chunking.size, .barrier = NO_BARRIER}
                              : plan.chunking;
    plan.only_counts = selection->detail == DETAIL_COUNT && plan.limit == UNLIMITED;
    /* Each time that a scan stops short, the next one reads a margin again. So the number of hits
     * must grow with the margin, to keep the search linear. */
    plan.most_hits = max_size(USUAL_MOST_HITS, plan.max_span / 4);
    if (plan.filters_records) {
        note_term_bytes(&plan);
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
    return selection->from - 1; /* that byte tells whether a line starts at `from` */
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
    if (scratch->finder == NULL || (plan->filters_records && !scratch_make_filter(scratch, plan))) {
        return false;
    }
    if (lines->with_matches) {
        scratch->line_finder = finder_new(plan->matcher, BY_START, size);
        if (scratch->line_finder == NULL) {
            return false;
        }
    }
    if (plan->exclusions != NULL) {
        scratch->exclusions = finder_new(plan->exclusions, BY_END, size);
        if (scratch->exclusions == NULL) {
            return false;
        }
    }
    if (lines->all == ALL_IN_LINE) {
        scratch->seen = seen_patterns_new(plan->matcher, size);
        return scratch->seen != NULL;
    }
    return true;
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
