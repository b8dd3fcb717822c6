#include "match/finder.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "kmp/open_match.h"
#include "match/nesting.h"

bool finder_init(struct finder *finder, const struct query *query, enum order order, size_t size)
{
    finder->query = query;
    finder->order = order;
    finder->shifts = (struct shifts){0};
    finder->folded = NULL;
    finder->longest = NULL;
    if (query->ignore_case) {
        const size_t capacity = size + 2 * query->reach;
        finder->folded = malloc(capacity);
        finder->shifts.blocks = malloc(masks_for(capacity) * sizeof *finder->shifts.blocks);
        if (finder->folded == NULL || finder->shifts.blocks == NULL) {
            return false;
        }
    }
    return order == BY_END || query->dict == NULL || query->anchor != ANCHOR_NONE ||
           kmp_longest_new(query->dict, &finder->longest) == KMP_OK;
}

void finder_free(struct finder *finder)
{
    free(finder->folded);
    free(finder->shifts.blocks);
    kmp_longest_free(finder->longest);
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
    const struct query *query = finder->query;
    struct chunk *view = &finder->view;
    *view = *chunk;
    if (query->ignore_case) {
        finder->shifts.count = 0;
        view->length =
            fold_text(&query->fold, chunk->text, chunk->length, finder->folded, &finder->shifts);
        view->text = finder->folded;
        view->begin = cut_in_view(finder, chunk->begin);
        view->end = cut_in_view(finder, chunk->end);
    }
}

static void start_stream(struct finder *finder, size_t length, bool last)
{
    const struct query *query = finder->query;
    if (query->pattern != NULL) {
        kmp_pattern_stream(query->pattern, &finder->stream);
    } else {
        kmp_dict_stream(query->dict, &finder->stream);
    }
    kmp_stream_feed(&finder->stream, finder->view.text + finder->fed, length, last);
}

void finder_start(struct finder *finder, const struct chunk *chunk)
{
    const struct chunk *view = &finder->view;
    make_view(finder, chunk);
    finder->fed = finder->order == BY_START ? view->begin : 0;
    const size_t length = (finder->order == BY_START ? view->length : view->end) - finder->fed;
    finder->place = view->begin;
    finder->words = (struct word_cursor){0};
    if (finder->longest != NULL) {
        kmp_longest_reset(finder->longest);
        kmp_longest_feed(finder->longest, view->text + finder->fed, length, true);
        return;
    }
    start_stream(finder, length, true);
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
    const struct boundary *boundary = &finder->query->boundary;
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
    finder->fed = finder->view.begin;
    const size_t length = finder->view.length - finder->fed;
    start_stream(finder, length, false);
    size_t open = 0;
    for (kmp_match match; kmp_stream_next_end(&finder->stream, &match);) {
        open = sees_next && match.end == length ? (size_t)(match.end - match.start) : 0;
    }
    open = max_size(open, kmp_stream_open_length(&finder->stream));
    return to_text(finder, finder->view.length - open);
}

static size_t shorter_term(const struct finder *finder, struct span span, enum side side)
{
    const struct query *query = finder->query;
    return boundary_may_be_in_bom(&query->boundary, finder->view.offset + span.start)
               ? nesting_longest(query->nesting, span.term, side)
               : nesting_next(query->nesting, span.term, side);
}

/* Changes a match in the view into the next shorter one that keeps its start, or its end, and that
 * the boundary allows at its other side. */
static bool shorten(const struct finder *finder, struct span *span, enum side side)
{
    const struct query *query = finder->query;
    while ((span->term = shorter_term(finder, *span, side)) != NO_TERM) {
        const size_t length = query->terms[span->term].length;
        if (side == SIDE_PREFIX) {
            span->end = span->start + length;
            if (boundary_allows_end(&query->boundary, &finder->view, span->end)) {
                return true;
            }
        } else {
            span->start = span->end - length;
            if (boundary_allows_start(&query->boundary, &finder->view, span->start)) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the boundary allows a match in the view, if need be after shortening it. */
static bool fit_boundary(const struct finder *finder, struct span *span)
{
    const struct boundary *boundary = &finder->query->boundary;
    const struct chunk *view = &finder->view;
    if (finder->order == BY_START) {
        return boundary_allows_start(boundary, view, span->start) &&
               (boundary_allows_end(boundary, view, span->end) ||
                shorten(finder, span, SIDE_PREFIX));
    }
    return boundary_allows_end(boundary, view, span->end) &&
           (boundary_allows_start(boundary, view, span->start) ||
            shorten(finder, span, SIDE_SUFFIX));
}

/* An offset past `at`, with none between them at which the boundary lets a match start. */
static inline size_t next_place(const struct finder *finder, size_t at)
{
    const struct boundary *boundary = &finder->query->boundary;
    const struct chunk *view = &finder->view;
    if (boundary->extent == EXTENT_WORD) {
        while (at < view->end && boundary->is_word_byte[view->text[at]]) {
            at++;
        }
    } else if (boundary->extent == EXTENT_LINE && view->offset + at >= UTF8_BOM_LENGTH) {
        at += finder->query->kernels->find_end(view->text + at, view->end - at, boundary->ends);
    }
    return at + 1;
}

static bool look_up(struct finder *finder, struct span *span)
{
    const struct query *query = finder->query;
    const struct chunk *view = &finder->view;
    for (;;) {
        const bool words = query->anchor == ANCHOR_WORDS;
        const size_t at = words
                              ? word_filter_next(&query->words, &finder->words, view, finder->place)
                              : finder->place;
        if (at >= view->end) {
            return false;
        }
        finder->place = words ? at + 1 : next_place(finder, at);
        kmp_match match;
        if (kmp_dict_prefix(query->dict, view->text + at, view->length - at, &match)) {
            *span = (struct span){at, at + (size_t)match.end, match.pattern};
            return true;
        }
    }
}

static inline bool next_in_view(struct finder *finder, struct span *span)
{
    if (finder->order == BY_START && finder->query->anchor != ANCHOR_NONE) {
        return look_up(finder, span);
    }
    kmp_match match;
    if (finder->longest != NULL ? !kmp_longest_next(finder->longest, &match)
                                : !kmp_stream_next_end(&finder->stream, &match)) {
        return false;
    }
    *span = (struct span){finder->fed + (size_t)match.start, finder->fed + (size_t)match.end,
                          match.pattern};
    if (span->start >= finder->view.end) {
        return false;
    }
    if (finder->longest != NULL) {
        kmp_longest_resume(finder->longest, next_place(finder, span->start) - finder->fed);
    }
    return true;
}

bool finder_next(struct finder *finder, struct span *span)
{
    while (next_in_view(finder, span)) {
        if (span->end > finder->view.begin &&
            (finder->query->boundary.extent == EXTENT_ANY || fit_boundary(finder, span))) {
            span->start = to_text(finder, span->start);
            span->end = to_text(finder, span->end);
            return true;
        }
    }
    return false;
}

void finder_skip(struct finder *finder, size_t offset)
{
    finder->place = to_view(finder, offset);
    const size_t at = finder->place - finder->fed;
    if (finder->longest != NULL) {
        kmp_longest_resume(finder->longest, at);
    } else {
        kmp_stream_skip(&finder->stream, at);
    }
}

struct chunk finder_view_of(const struct finder *finder, size_t from, size_t to)
{
    return chunk_part(&finder->view, to_view(finder, from), to_view(finder, to), 0, 0);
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
    const struct boundary *boundary = &finder->query->boundary;
    const struct chunk *view = &finder->view;
    return boundary_allows_end(boundary, view, at) && boundary_allows_start(boundary, view, at);
}

size_t finder_find_empty(const struct finder *finder, size_t from)
{
    const struct chunk *view = &finder->view;
    const size_t first = to_view(finder, from);
    for (size_t at = first; at < view->end; at = next_place(finder, at)) {
        if (empty_matches_at(finder, at)) {
            return max_size(to_text(finder, at), from);
        }
    }
    /* A last line that lacks its line end has one more place, which its last byte stands for. */
    if (first < view->end && view->end == view->length &&
        !is_line_end(finder->query->boundary.ends, view->text[view->end - 1]) &&
        empty_matches_at(finder, view->end)) {
        return to_text(finder, view->end) - 1;
    }
    return SIZE_MAX;
}
