/* The finder: folds a chunk, runs an engine on it, and applies -w and -x to what that finds. */
#include <stdlib.h>

#include "match/engine.h"

struct finder {
    const struct engine *engine;
    enum order order;
    size_t capacity; /* of `folded` */
    uint8_t *folded;
    struct shifts shifts;
    uint64_t *marks; /* a bit for each byte of a chunk */
    struct pass pass;
};

static bool allocate(struct finder *finder, size_t size)
{
    const struct matcher *matcher = finder->pass.matcher;
    if (matcher->facts.ignores_case) {
        finder->folded = malloc(finder->capacity);
        finder->shifts.blocks = malloc(masks_for(finder->capacity) * sizeof *finder->shifts.blocks);
        if (finder->folded == NULL || finder->shifts.blocks == NULL) {
            return false;
        }
    }
    if (matcher->facts.can_count_lines &&
        (finder->marks = malloc(masks_for(size) * sizeof *finder->marks)) == NULL) {
        return false;
    }
    return finder->engine->prepare == NULL || finder->engine->prepare(&finder->pass);
}

struct finder *finder_new(const struct matcher *matcher, enum order order, size_t size)
{
    struct finder *finder = malloc(sizeof *finder);
    if (finder == NULL) {
        return NULL;
    }
    *finder = (struct finder){.engine = engine_for(matcher, order),
                              .order = order,
                              .capacity = size + 2 * matcher->facts.reach,
                              .pass.matcher = matcher};
    if (!allocate(finder, size)) {
        finder_free(finder);
        return NULL;
    }
    return finder;
}

void finder_free(struct finder *finder)
{
    if (finder != NULL) {
        free(finder->folded);
        free(finder->shifts.blocks);
        free(finder->marks);
        kmp_longest_free(finder->pass.longest);
        free(finder);
    }
}

static inline size_t to_view(const struct finder *finder, size_t offset)
{
    return finder->shifts.count == 0 ? offset : shifts_to_folded(&finder->shifts, offset);
}

static inline size_t to_text(const struct finder *finder, size_t offset)
{
    return finder->shifts.count == 0 ? offset : shifts_to_text(&finder->shifts, offset);
}

/* A character that shrank cannot be cut in the view. It goes to the chunk that owns its last byte
 * or, by start, its first; so a match's owned byte is always one that the chunk owns. */
static size_t cut_in_view(const struct finder *finder, size_t offset)
{
    const size_t at = to_view(finder, offset);
    return at + (finder->order == BY_START && to_text(finder, at) < offset);
}

static void make_view(struct finder *finder, const struct chunk *chunk)
{
    const struct matcher *matcher = finder->pass.matcher;
    struct chunk *view = &finder->pass.view;
    assert(chunk->length <= finder->capacity || !matcher->facts.ignores_case);
    *view = *chunk;
    if (matcher->facts.ignores_case) {
        finder->shifts.count = 0;
        view->length =
            fold_text(&matcher->fold, chunk->text, chunk->length, finder->folded, &finder->shifts);
        view->text = finder->folded;
        view->begin = cut_in_view(finder, chunk->begin);
        view->end = cut_in_view(finder, chunk->end);
    }
}

void finder_start(struct finder *finder, const struct chunk *chunk)
{
    make_view(finder, chunk);
    finder->engine->start(&finder->pass, finder->order);
}

/* The length of the text without a character, or a CRLF, that may be only half there. */
static size_t complete_length(const struct boundary *boundary, const struct chunk *chunk)
{
    const size_t length = utf8_complete_prefix(chunk->text, chunk->length);
    return length -
           (boundary->extent == EXTENT_LINE && length > 0 && chunk->text[length - 1] == '\r');
}

size_t finder_settled(struct finder *finder, const struct chunk *chunk)
{
    const struct boundary *boundary = &finder->pass.matcher->boundary;
    const bool sees_next =
        boundary->extent != EXTENT_ANY; /* the byte after a match decides on it */
    struct chunk known = *chunk;
    if (sees_next || boundary->utf8) {
        known.length = complete_length(boundary, chunk);
    }
    if (finder->order == BY_END || known.length <= chunk->begin) {
        return known.length - (sees_next && known.length > 0);
    }
    known.end = known.length;
    make_view(finder, &known);
    const size_t open = engine_open_length(&finder->pass, sees_next);
    return to_text(finder, finder->pass.view.length - open);
}

static size_t shorter_term(const struct finder *finder, struct span span, enum side side)
{
    const struct matcher *matcher = finder->pass.matcher;
    return boundary_may_be_in_bom(&matcher->boundary, finder->pass.view.offset + span.start)
               ? nesting_longest(matcher->nesting, span.term, side)
               : nesting_next(matcher->nesting, span.term, side);
}

/* Changes a match in the view into the next shorter one that keeps its start, or its end, and that
 * the boundary allows at its other side. */
static bool shorten(const struct finder *finder, struct span *span, enum side side)
{
    const struct matcher *matcher = finder->pass.matcher;
    while ((span->term = shorter_term(finder, *span, side)) != NO_TERM) {
        const size_t length = matcher->terms[span->term].length;
        if (side == SIDE_PREFIX) {
            span->end = span->start + length;
            if (boundary_allows_end(&matcher->boundary, &finder->pass.view, span->end)) {
                return true;
            }
        } else {
            span->start = span->end - length;
            if (boundary_allows_start(&matcher->boundary, &finder->pass.view, span->start)) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the boundary allows a match in the view, if need be after shortening it. */
static bool fit_boundary(const struct finder *finder, struct span *span)
{
    const struct boundary *boundary = &finder->pass.matcher->boundary;
    const struct chunk *view = &finder->pass.view;
    if (finder->order == BY_START) {
        return boundary_allows_start(boundary, view, span->start) &&
               (boundary_allows_end(boundary, view, span->end) ||
                shorten(finder, span, SIDE_PREFIX));
    }
    return boundary_allows_end(boundary, view, span->end) &&
           (boundary_allows_start(boundary, view, span->start) ||
            shorten(finder, span, SIDE_SUFFIX));
}

bool finder_next(struct finder *finder, struct span *span)
{
    while (finder->engine->next(&finder->pass, span)) {
        if (span->end > finder->pass.view.begin &&
            (finder->pass.matcher->boundary.extent == EXTENT_ANY || fit_boundary(finder, span))) {
            span->start = to_text(finder, span->start);
            span->end = to_text(finder, span->end);
            return true;
        }
    }
    return false;
}

void finder_skip(struct finder *finder, size_t offset)
{
    finder->engine->skip(&finder->pass, to_view(finder, offset));
}

size_t finder_next_byte(struct finder *finder, size_t offset)
{
    struct span span;
    if (offset > 0) {
        finder_skip(finder, offset);
    }
    return !finder_next(finder, &span) ? SIZE_MAX
           : finder->order == BY_START ? span.start
                                       : span.end - 1;
}

size_t finder_next_candidate(struct finder *finder, size_t offset)
{
    assert(finder->order == BY_END);
    struct span span;
    if (offset > 0) {
        finder_skip(finder, offset);
    }
    return finder->engine->next(&finder->pass, &span) ? to_text(finder, span.start) : SIZE_MAX;
}

struct line_counts finder_count_lines(struct finder *finder, size_t from, size_t to)
{
    const struct matcher *matcher = finder->pass.matcher;
    assert(matcher->facts.can_count_lines);
    const uint8_t *text = finder->pass.view.text + to_view(finder, from);
    const size_t length = to_view(finder, to) - to_view(finder, from);
    kmp_pattern_mark(matcher->pattern, text, length, finder->marks);
    return matcher->facts.kernels->count_marked(text, length, matcher->facts.ends, finder->marks);
}

bool finder_shorten(const struct finder *finder, struct span *span)
{
    struct span shorter = {to_view(finder, span->start), to_view(finder, span->end), span->term};
    if (!shorten(finder, &shorter, SIDE_SUFFIX)) {
        return false;
    }
    span->start = to_text(finder, shorter.start);
    span->term = shorter.term;
    return true;
}

static bool empty_matches_at(const struct finder *finder, size_t at)
{
    const struct boundary *boundary = &finder->pass.matcher->boundary;
    const struct chunk *view = &finder->pass.view;
    return boundary_allows_end(boundary, view, at) && boundary_allows_start(boundary, view, at);
}

size_t finder_find_empty(const struct finder *finder, size_t from)
{
    const struct chunk *view = &finder->pass.view;
    const size_t first = to_view(finder, from);
    for (size_t at = first; at < view->end; at = next_place(&finder->pass, at)) {
        if (empty_matches_at(finder, at)) {
            return max_size(to_text(finder, at), from);
        }
    }
    /* A last line that lacks its line end has one more place, which its last byte stands for. */
    if (first < view->end && view->end == view->length &&
        !is_line_end(finder->pass.matcher->boundary.ends, view->text[view->end - 1]) &&
        empty_matches_at(finder, view->end)) {
        return to_text(finder, view->end) - 1;
    }
    return SIZE_MAX;
}
