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
    size_t base; /* where in that text the line starts */
    bool has_next;
    struct span next;
};

/* Starts on `line`, which must not include its line end. Only matches that start in the bytes that
 * the chunk owns are found. The iterator borrows the finder and the text. */
static inline struct line_matches line_matches_start(const struct plan *plan, struct finder *finder,
                                                     const struct chunk *line)
{
    finder_start(finder, line);
    return (struct line_matches){plan, finder, .text = line->text};
}

/* In a text of several lines, moves on to the one that starts at `begin`. */
static inline void line_matches_move(struct line_matches *matches, size_t begin)
{
    matches->base = begin;
    if (!matches->has_next || matches->next.start < begin) {
        matches->has_next = false;
        finder_skip(matches->finder, begin);
    }
}

static inline bool has_match_before(struct line_matches *matches, size_t limit)
{
    if (!matches->has_next && !finder_next(matches->finder, &matches->next)) {
        matches->next.start = SIZE_MAX;
    }
    matches->has_next = true;
    return matches->next.start < limit;
}

/* Stores the next match if it starts before `limit` in the text, or returns false. */
static inline bool line_matches_next(struct line_matches *matches, size_t limit,
                                     struct line_match *match)
{
    const struct rewriting *rewriting = &matches->plan->rewriting;
    if (!has_match_before(matches, limit)) {
        return false;
    }
    const struct span first = matches->next;
    uint64_t end = first.end;
    matches->has_next = false;
    if (!rewriting->redacts) {
        finder_skip(matches->finder, first.end);
    }
    while (rewriting->redacts && has_match_before(matches, (size_t)end)) {
        cover_match(rewriting, &end, matches->next.start, matches->next.end);
        matches->has_next = false;
    }
    const size_t pattern = matcher_pattern(matches->plan->matcher, first.term);
    *match = (struct line_match){.start = first.start - matches->base,
                                 .end = (size_t)end - matches->base,
                                 .pattern = pattern,
                                 .text = {matches->text + first.start, (size_t)end - first.start},
                                 .replacement = replacement_for(rewriting, pattern),
                                 .form = first.form};
    return true;
}

#endif
