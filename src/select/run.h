/* Consecutive lines, and finding their ends. */
#ifndef SELECT_RUN_H
#define SELECT_RUN_H

#include "select/plan.h"

/* Only the last line of an input, or a part of a line, may lack its line end. */
struct text_slice {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    bool is_utf8; /* known to be */
};

static inline struct text_slice subslice(struct text_slice text, size_t from, size_t to)
{
    return (struct text_slice){text.text + from, to - from, text.offset + from, text.is_utf8};
}

/* The offset just past the line of `text` that holds `at`, but no more than `limit`. */
static inline size_t end_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                 size_t limit)
{
    const size_t end = at + plan->info.kernels->find_end(text + at, limit - at, plan->info.ends);
    return end + (end < limit);
}

/* The start of the line of `text` that holds `at`, but no less than `limit`. */
static inline size_t start_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                   size_t limit)
{
    return limit + plan->info.kernels->find_start(text + limit, at - limit, plan->info.ends);
}

/* A NUL may end a line, but it does not begin a new number. */
static inline size_t count_line_numbers(const struct plan *plan, const uint8_t *text, size_t from,
                                        size_t to)
{
    const uint8_t terminator = plan->info.ends.terminator;
    return plan->info.kernels->count_ends(text + from, to - from,
                                          (struct line_ends){terminator, terminator});
}

static inline size_t count_line_ends(const struct plan *plan, const uint8_t *text, size_t from,
                                     size_t to)
{
    return plan->info.kernels->count_ends(text + from, to - from, plan->info.ends);
}

#endif
