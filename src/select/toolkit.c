#include "select/toolkit.h"

bool toolkit_init(struct toolkit *toolkit, const struct plan *plan)
{
    const struct line_selection *lines = &plan->selection.lines;
    const size_t size = plan->cut.size;
    *toolkit = (struct toolkit){.finder = finder_new(plan->matcher, plan->order, size)};
    return toolkit->finder != NULL &&
           (!lines->with_matches ||
            (toolkit->line_finder = finder_new(plan->matcher, BY_START, size)) != NULL) &&
           (!plan->filters_records ||
            (toolkit->filter = finder_new(plan->matcher, BY_END, size)) != NULL) &&
           (lines->every != EVERY_IN_LINE ||
            (toolkit->coverage = coverage_new(plan->matcher, size)) != NULL);
}

void toolkit_free(struct toolkit *toolkit)
{
    finder_free(toolkit->finder);
    finder_free(toolkit->line_finder);
    finder_free(toolkit->filter);
    coverage_free(toolkit->coverage);
    outline_free(&toolkit->outline);
    view_free(&toolkit->view);
    buffer_free(&toolkit->rewritten);
    *toolkit = (struct toolkit){0};
}
