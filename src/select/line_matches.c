#include "select/line_matches.h"

static void open_window(struct line_matches *matches, size_t begin)
{
    const struct chunking *chunking = &matches->plan->chunking;
    matches->window_end = min_size(begin + chunking->size, matches->line.end);
    const struct chunk window = chunk_part(&matches->line, begin, matches->window_end,
                                           chunking->behind, matches->plan->info.max_span);
    matches->window_at = begin - window.begin;
    finder_start(matches->finder, &window);
}

struct line_matches line_matches_start(const struct plan *plan, struct finder *finder,
                                       struct chunk line)
{
    struct line_matches matches = {.plan = plan, .finder = finder, .line = line};
    open_window(&matches, line.begin);
    return matches;
}

bool line_matches_next(struct line_matches *matches, kmp_match *match)
{
    struct span span;
    while (!finder_next(matches->finder, &span)) {
        const size_t begin = max_size(matches->window_end, matches->last_end);
        if (begin >= matches->line.end) {
            return false;
        }
        open_window(matches, begin);
    }
    if (!matches->plan->selection.rewriting.redacts) {
        finder_skip(matches->finder, span.end);
        matches->last_end = matches->window_at + span.end;
    }
    *match = (kmp_match){.start = matches->window_at + span.start,
                         .end = matches->window_at + span.end,
                         .pattern = matcher_pattern(matches->plan->matcher, span.term)};
    return true;
}
