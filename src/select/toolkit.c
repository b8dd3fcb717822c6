#include "select/toolkit.h"

bool scratch_init(struct scratch *scratch, const struct plan *plan)
{
    const struct line_selection *lines = &plan->selection.lines;
    const size_t size = plan->chunking.size;
    *scratch = (struct scratch){.finder = finder_new(plan->matcher, plan->order, size)};
    return scratch->finder != NULL &&
           (!lines->with_matches ||
            (scratch->line_finder = finder_new(plan->matcher, BY_START, size)) != NULL) &&
           (!plan->filters_records ||
            (scratch->filter = finder_new(plan->matcher, BY_END, size)) != NULL) &&
           (lines->all != ALL_IN_LINE ||
            (scratch->coverage = coverage_new(plan->matcher, size)) != NULL);
}

void scratch_free(struct scratch *scratch)
{
    finder_free(scratch->finder);
    finder_free(scratch->line_finder);
    finder_free(scratch->filter);
    coverage_free(scratch->coverage);
    record_index_free(&scratch->index);
    projection_free(&scratch->projection);
    buffer_free(&scratch->rewritten);
    *scratch = (struct scratch){0};
}
