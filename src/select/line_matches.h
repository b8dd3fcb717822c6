/* The leftmost-longest matches in a line, as a sink is given them. None is empty. When redacting,
 * those that overlap are one. */
#ifndef SELECT_LINE_MATCHES_H
#define SELECT_LINE_MATCHES_H

#include "select/plan.h"
#include "select/sink.h"

/* An iterator, which may have found one match ahead. */
struct line_matches {
    const struct plan *plan;
    struct finder *finder; /* by start */
    const uint8_t *text;
    bool has_next;
    struct span next;
};

/* `line` leaves out its line end. Only the matches that start in the bytes that it owns are found.
 */
static inline struct line_matches line_matches_start(const struct plan *plan, struct finder *finder,
                                                     const struct chunk *line)
{
    finder_start(finder, line);
    return (struct line_matches){plan, finder, .text = line->text};
}

static inline bool has_match_before(struct line_matches *matches, size_t limit)
{
    matches->has_next = matches->has_next || finder_next(matches->finder, &matches->next);
    return matches->has_next && matches->next.start < limit;
}

/* Stores the next match if it starts before `limit`, or returns false. */
static inline bool line_matches_next(struct line_matches *matches, size_t limit,
                                     struct line_match *match)
{
    const struct rewriting *rewriting = &matches->plan->selection.rewriting;
    if (!has_match_before(matches, limit)) {
        return false;
    }
    const struct span first = matches->next;
    uint64_t end = first.end;
    matches->has_next = false;
    if (!rewriting->redacts) {
        finder_skip(matches->finder, first.end);
    }
    for (; rewriting->redacts && has_match_before(matches, (size_t)end);
         matches->has_next = false) {
        cover_match(rewriting, &end, matches->next.start, matches->next.end);
    }
    const size_t pattern = matcher_pattern(matches->plan->matcher, first.term);
    *match = (struct line_match){first.start,
                                 (size_t)end,
                                 pattern,
                                 {matches->text + first.start, (size_t)end - first.start},
                                 replacement_for(rewriting, pattern)};
    return true;
}

#endif
