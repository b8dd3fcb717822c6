/* Consecutive lines, and finding their ends. */
#ifndef SELECT_RUN_H
#define SELECT_RUN_H

#include "select/plan.h"

/* Only the last line of an input, or a part of a line, may lack its line end. */
struct run {
    const uint8_t *text;
    size_t length;
    uint64_t offset;
    bool is_utf8; /* known to be */
};

static inline struct run run_part(struct run run, size_t from, size_t to)
{
    return (struct run){run.text + from, to - from, run.offset + from, run.is_utf8};
}

/* The offset just past the line of `text` that holds `at`, but no more than `limit`. */
static inline size_t end_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                 size_t limit)
{
    const size_t end = at + plan->facts.kernels->find_end(text + at, limit - at, plan->facts.ends);
    return end + (end < limit);
}

/* The start of the line of `text` that holds `at`, but no less than `limit`. */
static inline size_t start_of_line(const struct plan *plan, const uint8_t *text, size_t at,
                                   size_t limit)
{
    return limit + plan->facts.kernels->find_start(text + limit, at - limit, plan->facts.ends);
}

/* A NUL may end a line, but it does not begin a new number. */
static inline size_t count_line_numbers(const struct plan *plan, const uint8_t *text, size_t from,
                                        size_t to)
{
    const uint8_t usual = plan->facts.ends.usual;
    return plan->facts.kernels->count_ends(text + from, to - from,
                                           (struct line_ends){usual, usual});
}

static inline size_t count_line_ends(const struct plan *plan, const uint8_t *text, size_t from,
                                     size_t to)
{
    return plan->facts.kernels->count_ends(text + from, to - from, plan->facts.ends);
}

#endif
