/* The finder: cuts a text into windows, folds each, runs an engine on it, and applies -w and -x to
 * what that finds. The engine's offsets are in the haystack, which is the window after folding. */
#include <stdlib.h>

#include "match/engine.h"

/* One thread's search of one text. */
struct finder {
    const struct engine *engine;
    enum order order;
    struct chunking windows;
    struct chunk text;
    size_t base;       /* where in the text the current window starts, with its margin */
    size_t window_end; /* and where the bytes that it owns end */
    size_t skipped;    /* the matches that start before this offset have been passed over */

    /* For finder_next_line: a byte of the window's next match, and of its next empty one. */
    bool knows_next;
    size_t next_nonempty;
    size_t next_empty;

    uint8_t *folded;
    struct fold_map map;
    uint64_t *marks; /* a bit for each byte of a window */
    struct engine_state state;
};

static bool allocate(struct finder *finder)
{
    const struct matcher *matcher = finder->state.matcher;
    if (matcher->info.ignores_case) {
        const size_t capacity = finder->windows.size + 2 * matcher->info.max_span;
        finder->folded = malloc(capacity);
        finder->map.blocks = malloc(masks_for(capacity) * sizeof *finder->map.blocks);
        if (finder->folded == NULL || finder->map.blocks == NULL) {
            return false;
        }
    }
    if (matcher->info.can_count_lines &&
        (finder->marks = malloc(masks_for(finder->windows.size) * sizeof *finder->marks)) == NULL) {
        return false;
    }
    return finder->engine->prepare == NULL || finder->engine->prepare(&finder->state);
}

struct finder *finder_new(const struct matcher *matcher, enum order order, size_t size)
{
    struct finder *finder = malloc(sizeof *finder);
    if (finder == NULL) {
        return NULL;
    }
    *finder = (struct finder){.engine = engine_for(matcher, order),
                              .order = order,
                              .windows = matcher_chunking(matcher, order, size),
                              .state.matcher = matcher};
    if (!allocate(finder)) {
        finder_free(finder);
        return NULL;
    }
    return finder;
}

void finder_free(struct finder *finder)
{
    if (finder != NULL) {
        free(finder->folded);
        free(finder->map.blocks);
        free(finder->marks);
        kmp_longest_free(finder->state.longest);
        free(finder);
    }
}

static inline size_t to_haystack(const struct finder *finder, size_t offset)
{
    offset -= finder->base;
    return finder->map.count == 0 ? offset : fold_map_to_folded(&finder->map, offset);
}

static inline size_t to_text(const struct finder *finder, size_t offset)
{
    return finder->base +
           (finder->map.count == 0 ? offset : fold_map_to_text(&finder->map, offset));
}

/* A character that shrank cannot be cut in the haystack. It goes to the chunk that owns its last
 * byte or, by start, its first; so a match's owned byte is always one that the chunk owns. */
static size_t cut_in_haystack(const struct finder *finder, size_t offset)
{
    const size_t at = to_haystack(finder, offset);
    return at + (finder->order == BY_START && to_text(finder, at) < offset);
}

static void make_haystack(struct finder *finder, const struct chunk *chunk)
{
    const struct matcher *matcher = finder->state.matcher;
    struct chunk *haystack = &finder->state.haystack;

    *haystack = *chunk;
    finder->map.count = 0;
    if (matcher->info.ignores_case && fold_is_needed(&matcher->fold, chunk->text, chunk->length)) {
        haystack->length =
            fold_text(&matcher->fold, chunk->text, chunk->length, finder->folded, &finder->map);
        haystack->text = finder->folded;
        haystack->begin = cut_in_haystack(finder, finder->base + chunk->begin);
        haystack->end = cut_in_haystack(finder, finder->base + chunk->end);
    }
}

static void open_window(struct finder *finder, size_t begin)
{
    const struct chunking *windows = &finder->windows;
    finder->window_end = begin + min_size(windows->size, finder->text.end - begin);
    const struct chunk window =
        chunk_part(&finder->text, begin, finder->window_end, windows->behind, windows->ahead);
    finder->base = begin - window.begin;
    finder->knows_next = false;
    make_haystack(finder, &window);
    finder->engine->start(&finder->state, finder->order);
    if (finder->order == BY_END && finder->skipped > finder->base) {
        finder->engine->skip(&finder->state, to_haystack(finder, min_size(finder->skipped, begin)));
    }
}

static inline bool open_next_window(struct finder *finder)
{
    if (finder->window_end == finder->text.end) {
        return false;
    }
    open_window(finder, finder->window_end);
    return true;
}

void finder_start(struct finder *finder, const struct chunk *text)
{
    finder->text = *text;
    finder->skipped = 0;
    open_window(finder, text->begin);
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
    const struct boundary *boundary = &finder->state.matcher->boundary;
    /* Under -w and -x, the byte after a match decides on it. */
    const bool sees_next = boundary->extent != EXTENT_ANY;
    struct chunk known = *chunk;
    if (sees_next || boundary->utf8) {
        known.length = complete_length(boundary, chunk);
    }
    if (finder->order == BY_END || known.length <= chunk->begin) {
        return known.length - (sees_next && known.length > 0);
    }
    known.end = known.length;
    assert(known.length <= finder->windows.size + 2 * finder->state.matcher->info.max_span);
    finder->base = 0;
    make_haystack(finder, &known);
    const size_t open = engine_open_length(&finder->state, sees_next);
    return to_text(finder, finder->state.haystack.length - open);
}

static size_t shorter_term(const struct finder *finder, struct span span, enum side side)
{
    const struct matcher *matcher = finder->state.matcher;
    return boundary_may_be_in_bom(&matcher->boundary, finder->state.haystack.offset + span.start)
               ? nesting_longest(matcher->nesting, span.term, side)
               : nesting_next(matcher->nesting, span.term, side);
}

/* Changes a match in the haystack into the next shorter one that keeps its start, or its end, and
 * that the boundary allows at its other side. */
static bool shorten(const struct finder *finder, struct span *span, enum side side)
{
    const struct matcher *matcher = finder->state.matcher;
    while ((span->term = shorter_term(finder, *span, side)) != NO_TERM) {
        const size_t length = matcher->terms[span->term].length;
        if (side == SIDE_PREFIX) {
            span->end = span->start + length;
            if (boundary_allows_end(&matcher->boundary, &finder->state.haystack, span->end)) {
                return true;
            }
        } else {
            span->start = span->end - length;
            if (boundary_allows_start(&matcher->boundary, &finder->state.haystack, span->start)) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the boundary allows a match in the haystack, if need be after shortening it. */
static bool fit_boundary(const struct finder *finder, struct span *span)
{
    const struct boundary *boundary = &finder->state.matcher->boundary;
    const struct chunk *haystack = &finder->state.haystack;
    if (finder->order == BY_START) {
        return boundary_allows_start(boundary, haystack, span->start) &&
               (boundary_allows_end(boundary, haystack, span->end) ||
                shorten(finder, span, SIDE_PREFIX));
    }
    return boundary_allows_end(boundary, haystack, span->end) &&
           (boundary_allows_start(boundary, haystack, span->start) ||
            shorten(finder, span, SIDE_SUFFIX));
}

static inline bool next_in_window(struct finder *finder, struct span *span)
{
    while (finder->engine->next(&finder->state, span)) {
        if (span->end > finder->state.haystack.begin &&
            (finder->state.matcher->boundary.extent == EXTENT_ANY || fit_boundary(finder, span))) {
            span->start = to_text(finder, span->start);
            span->end = to_text(finder, span->end);
            return true;
        }
    }
    return false;
}

bool finder_next(struct finder *finder, struct span *span)
{
    while (!next_in_window(finder, span)) {
        if (!open_next_window(finder)) {
            return false;
        }
    }
    return true;
}

void finder_skip(struct finder *finder, size_t offset)
{
    finder->skipped = offset;
    if (offset >= finder->window_end && finder->window_end < finder->text.end) {
        open_window(finder, min_size(offset, finder->text.end));
    } else {
        finder->engine->skip(&finder->state, to_haystack(finder, offset));
    }
}

size_t finder_next_candidate(struct finder *finder, size_t offset)
{
    assert(finder->order == BY_END);
    struct span span;
    if (offset > 0) {
        finder_skip(finder, offset);
    }
    while (!finder->engine->next(&finder->state, &span)) {
        if (!open_next_window(finder)) {
            return SIZE_MAX;
        }
    }
    return to_text(finder, span.start);
}

struct line_counts finder_count_lines(struct finder *finder, size_t from, size_t to)
{
    const struct matcher *matcher = finder->state.matcher;
    assert(matcher->info.can_count_lines && to <= finder->window_end);
    const uint8_t *text = finder->state.haystack.text + to_haystack(finder, from);
    const size_t length = to_haystack(finder, to) - to_haystack(finder, from);
    kmp_pattern_mark(matcher->pattern, text, length, finder->marks);
    return matcher->info.kernels->count_marked(text, length, matcher->info.ends, finder->marks);
}

bool finder_shorten(struct finder *finder, struct span *span)
{
    if (span->end > finder->window_end) {
        open_window(finder, span->end - 1);
    }
    struct span shorter = {to_haystack(finder, span->start), to_haystack(finder, span->end),
                           span->term};
    if (!shorten(finder, &shorter, SIDE_SUFFIX)) {
        return false;
    }
    span->start = to_text(finder, shorter.start);
    span->term = shorter.term;
    return true;
}

static bool empty_matches_at(const struct finder *finder, size_t at)
{
    const struct boundary *boundary = &finder->state.matcher->boundary;
    const struct chunk *haystack = &finder->state.haystack;
    return boundary->extent == EXTENT_ANY || (boundary_allows_end(boundary, haystack, at) &&
                                              boundary_allows_start(boundary, haystack, at));
}

/* The first byte of the window from `from` on that belongs to a line in which the empty pattern
 * matches, or an offset at or past the end of the window. */
static size_t find_empty(const struct finder *finder, size_t from)
{
    const struct chunk *haystack = &finder->state.haystack;
    const size_t first = to_haystack(finder, from);
    for (size_t at = first; at < haystack->end; at = next_allowed_start(&finder->state, at)) {
        if (empty_matches_at(finder, at)) {
            return max_size(to_text(finder, at), from);
        }
    }
    /* A last line that lacks its line end has one more place, which its last byte stands for. */
    if (first < haystack->end && haystack->end == haystack->length &&
        !is_line_end(finder->state.matcher->boundary.ends, haystack->text[haystack->end - 1]) &&
        empty_matches_at(finder, haystack->end)) {
        return to_text(finder, haystack->end) - 1;
    }
    return SIZE_MAX;
}

bool finder_has_empty_match(struct finder *finder, const struct chunk *text)
{
    finder_start(finder, text);
    for (size_t from = text->begin; find_empty(finder, from) >= finder->window_end;) {
        from = finder->window_end;
        if (!open_next_window(finder)) {
            return false;
        }
    }
    return true;
}

/* A byte of the window's next match that the window owns, or SIZE_MAX. */
static inline size_t find_nonempty(struct finder *finder)
{
    struct span span;
    return !next_in_window(finder, &span) ? SIZE_MAX
           : finder->order == BY_START    ? span.start
                                          : span.end - 1;
}

size_t finder_next_line(struct finder *finder, size_t from)
{
    if (from >= finder->text.end) {
        return SIZE_MAX;
    }
    if (from >= finder->window_end) {
        finder_skip(finder, from);
    }
    for (;;) {
        if (!finder->knows_next) {
            finder->knows_next = true;
            finder->next_nonempty = find_nonempty(finder);
            finder->next_empty =
                finder->state.matcher->info.has_empty ? find_empty(finder, from) : SIZE_MAX;
        }
        if (finder->next_empty < from) {
            finder->next_empty = find_empty(finder, from);
        }
        if (finder->next_nonempty < from) {
            finder_skip(finder, from);
            finder->next_nonempty = find_nonempty(finder);
        }
        const size_t first = min_size(finder->next_nonempty, finder->next_empty);
        if (first < finder->window_end) {
            return first;
        }
        from = finder->window_end;
        if (!open_next_window(finder)) {
            return SIZE_MAX;
        }
    }
}
