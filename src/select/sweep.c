#include "select/sweep.h"

static void open_window(struct sweep *sweep, size_t from)
{
    const struct chunk window = sweep_window(sweep->plan, &sweep->text, from);
    sweep->window_at = from - window.begin;
    sweep->window_end = sweep->window_at + window.end;
    finder_start(sweep->finder, &window);
    sweep->solid = finder_next_byte(sweep->finder, 0);
    sweep->empty =
        sweep->plan->info.has_empty ? finder_find_empty(sweep->finder, window.begin) : SIZE_MAX;
}

size_t sweep_next(struct sweep *sweep, size_t from)
{
    for (; from < sweep->text.end; from = sweep->window_end) {
        if (from >= sweep->window_end) {
            open_window(sweep, from);
        }
        const size_t at = from - sweep->window_at;
        if (sweep->empty < at) {
            sweep->empty = finder_find_empty(sweep->finder, at);
        }
        if (sweep->solid < at) {
            sweep->solid = finder_next_byte(sweep->finder, at);
        }
        const size_t first = min_size(sweep->solid, sweep->empty);
        if (first < sweep->window_end - sweep->window_at) {
            return sweep->window_at + first;
        }
    }
    return SIZE_MAX;
}

bool sweep_cover(const struct plan *plan, struct coverage *coverage, struct chunk text, size_t from,
                 size_t to)
{
    const size_t max_span = plan->info.max_span;
    bool is_covered = false;
    for (; from < to && !is_covered; from += plan->chunking.size) {
        const bool starts_value = from == 0 || text.text[from - 1] == '\0';
        const struct chunk window =
            chunk_part(&text, from, min_size(from + plan->chunking.size, to),
                       starts_value ? 0 : max_span, plan->chunking.ahead);
        is_covered = coverage_add(coverage, &window);
    }
    return is_covered;
}
