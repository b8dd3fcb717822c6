#include "select/line_matches.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "match/finder.h"

struct line_matches {
    struct finder finder;
    size_t size;
    size_t window_at;  /* where in the line the text of the current window starts */
    size_t window_end; /* the matches that start before this are the current window's */
    size_t last_end;
};

struct line_matches *line_matches_new(const struct query *query, size_t size)
{
    struct line_matches *matches = malloc(sizeof *matches);
    if (matches == NULL) {
        return NULL;
    }
    matches->size = size;
    if (!finder_init(&matches->finder, query, BY_START, size)) {
        line_matches_free(matches);
        return NULL;
    }
    return matches;
}

void line_matches_free(struct line_matches *matches)
{
    if (matches != NULL) {
        finder_free(&matches->finder);
        free(matches);
    }
}

static void open_window(struct line_matches *matches, const struct line *line, size_t begin)
{
    const struct chunk whole = chunk_whole(line->text, line->length, line->offset);
    matches->window_end = min_size(begin + matches->size, line->length);
    const struct chunk window = chunk_part(&whole, begin, matches->window_end, 2 * (size_t)UTF8_MAX,
                                           matches->finder.query->reach);
    matches->window_at = begin - window.begin;
    finder_start(&matches->finder, &window);
}

void line_matches_start(const struct line *line)
{
    line->matches->last_end = 0;
    open_window(line->matches, line, 0);
}

bool line_matches_next(const struct line *line, kmp_match *match)
{
    struct line_matches *matches = line->matches;
    struct span span;
    while (!finder_next(&matches->finder, &span)) {
        const size_t begin = max_size(matches->window_end, matches->last_end);
        if (begin >= line->length) {
            return false;
        }
        open_window(matches, line, begin);
    }
    finder_skip(&matches->finder, span.end);
    matches->last_end = matches->window_at + span.end;
    *match = (kmp_match){.start = matches->window_at + span.start,
                         .end = matches->last_end,
                         .pattern = matches->finder.query->origin[span.term]};
    return true;
}
