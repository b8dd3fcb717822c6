#include "select/plan.h"

#include "base/utf8.h"

bool selection_needs_starts(const struct selection *selection)
{
    return selection->lines.with_matches || selection->occurrences.no_overlap;
}

static enum order choose_order(const struct selection *selection, const struct matcher_facts *facts)
{
    /* Where any match selects a line, the quicker order will do. */
    const bool is_free = selection->unit == UNIT_LINES && selection->lines.every == EVERY_NONE;
    return selection->occurrences.no_overlap || (is_free && facts->prefers_starts) ? BY_START
                                                                                   : BY_END;
}

struct plan plan_make(const struct selection *selection, const struct matcher *matcher,
                      size_t chunk_size)
{
    struct plan plan = {
        .selection = *selection, .matcher = matcher, .facts = *matcher_facts(matcher)};
    plan.order = choose_order(selection, &plan.facts);
    plan.cut = matcher_cut(matcher, plan.order, chunk_size);
    if (selection->occurrences.count_chars) { /* a chunk counts the characters that start in it */
        plan.cut.ahead = max_size(plan.cut.ahead, UTF8_MAX);
    }
    /* Context could reach into a hole, and a range that is read up to could start in one. */
    plan.cut.skips_holes = !plan.facts.may_match_nuls && !selection->lines.invert &&
                           !selection->lines.groups &&
                           (selection->from == 0 || plan_first_offset(&plan) > 0);
    plan.limit =
        selection->detail == DETAIL_ANY && selection->max_count > 0 ? 1 : selection->max_count;
    /* The rest of a chunk is scanned anew, margin and all, so this must grow with the margin. */
    plan.most_hits = max_size(USUAL_MOST_HITS, plan.facts.reach / 4);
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
