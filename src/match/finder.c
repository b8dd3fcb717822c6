/* The finder cuts a text into windows, and has each searched by a view, or by a merger if the
 * matcher has forms. It also deals with the empty pattern. */
#include <stdlib.h>

#include "match/merger.h"
#include "match/view.h"

/* One thread's search of one text. */
struct finder {
    const struct matcher *matcher;
    enum order order;
    struct chunking windows;
    struct chunk text;
    size_t base;       /* where in the text the current window starts, with its margin */
    size_t window_end; /* and where the bytes that it owns end */
    size_t skipped;    /* the matches that start before this offset have been passed over */

    /* For finder_next_line: the offsets of a byte of the window's next match, and of its next empty
     * one. They are valid only if `knows_next`. */
    bool knows_next;
    size_t next_nonempty;
    size_t next_empty;

    uint64_t *marks;       /* for finder_count_lines: a bit for each byte of a window */
    struct merger *merger; /* NULL unless the matcher has forms */
    struct view view;      /* beside a merger, it serves only the empty pattern */
};

static bool has_view(const struct finder *finder)
{
    return finder->merger == NULL || finder->matcher->info.has_empty;
}

static bool allocate(struct finder *finder)
{
    const struct matcher *matcher = finder->matcher;
    const size_t capacity = finder->windows.size + 2 * matcher->info.max_span;
    if (matcher->info.has_forms) {
        finder->merger = merger_new(matcher, finder->order, capacity);
        if (finder->merger == NULL) {
            return false;
        }
    }
    if (matcher->info.can_count_lines) {
        finder->marks = malloc(masks_for(finder->windows.size) * sizeof *finder->marks);
        if (finder->marks == NULL) {
            return false;
        }
    }
    return !has_view(finder) || view_init(&finder->view, matcher->sets, finder->order, capacity);
}

struct finder *finder_new(const struct matcher *matcher, enum order order, size_t size)
{
    struct finder *finder = malloc(sizeof *finder);
    if (finder == NULL) {
        return NULL;
    }
    *finder = (struct finder){
        .matcher = matcher, .order = order, .windows = matcher_chunking(matcher, order, size)};
    if (!allocate(finder)) {
        finder_free(finder);
        return NULL;
    }
    return finder;
}

void finder_free(struct finder *finder)
{
    if (finder != NULL) {
        merger_free(finder->merger);
        view_free(&finder->view);
        free(finder->marks);
        free(finder);
    }
}

static inline size_t to_haystack(const struct finder *finder, size_t offset)
{
    return view_to_haystack(&finder->view, offset - finder->base);
}

static inline size_t to_text(const struct finder *finder, size_t offset)
{
    return finder->base + view_to_text(&finder->view, offset);
}

static inline void skip_in_window(struct finder *finder, size_t offset)
{
    if (finder->merger != NULL) {
        merger_skip(finder->merger, offset - finder->base);
    } else {
        view_skip(&finder->view, to_haystack(finder, offset));
    }
}

/* Forms need wide margins, but no match crosses a barrier, which is a line end. So this cuts each
 * margin off just beyond its nearest barrier. */
static struct chunk cut_margins(const struct finder *finder, const struct chunk *window)
{
    const struct text_kernels *kernels = finder->matcher->info.kernels;
    const uint8_t barrier = (uint8_t)finder->windows.barrier;
    const struct line_ends ends = {barrier, barrier};
    const size_t line_start = kernels->find_start(window->text, window->begin, ends);
    const size_t ahead =
        kernels->find_end(window->text + window->end, window->length - window->end, ends);
    return chunk_part(window, window->begin, window->end, window->begin - line_start + 1,
                      ahead + 1);
}

static void open_window(struct finder *finder, size_t begin)
{
    const struct chunking *windows = &finder->windows;
    finder->window_end = begin + min_size(windows->size, finder->text.end - begin);
    struct chunk window =
        chunk_part(&finder->text, begin, finder->window_end, windows->behind, windows->ahead);
    if (finder->merger != NULL) {
        window = windows->barrier != NO_BARRIER ? cut_margins(finder, &window) : window;
        merger_start(finder->merger, &window);
    }
    if (has_view(finder)) {
        view_start(&finder->view, &window);
    }
    finder->base = begin - window.begin;
    finder->knows_next = false;
    if (finder->order == BY_END && finder->skipped > finder->base) {
        skip_in_window(finder, min_size(finder->skipped, begin));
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
    const bool awaits_newline =
        boundary->extent == EXTENT_LINE && length > 0 && chunk->text[length - 1] == '\r';
    return awaits_newline ? length - 1 : length;
}

size_t finder_settled(struct finder *finder, const struct chunk *chunk)
{
    const struct matcher *matcher = finder->matcher;
    const struct boundary *boundary = &matcher->sets[0].boundary;
    /* Under -w and -x, the byte after a match decides on it. */
    const bool sees_next = boundary->extent != EXTENT_ANY;
    struct chunk known = *chunk;
    if (sees_next || matcher->waits_for_characters) {
        known.length = complete_length(boundary, chunk);
    }
    if (finder->merger != NULL) {
        const struct chunk tail =
            chunk_part(&known, known.length, known.length, matcher->info.max_span, 0);
        return known.length - tail.length + merger_settled(finder->merger, &tail);
    }
    if (finder->order == BY_END || known.length <= chunk->begin) {
        return sees_next && known.length > 0 ? known.length - 1 : known.length;
    }
    known.end = known.length;
    assert(known.length <= finder->windows.size + 2 * matcher->info.max_span);
    const struct open_end open = view_open_end(&finder->view, &known);
    return known.length - max_size(open.partial, sees_next ? open.whole : 0);
}

static inline bool next_in_window(struct finder *finder, struct span *span, bool with_chains)
{
    if (finder->merger != NULL) {
        if (!merger_next(finder->merger, span, with_chains)) {
            return false;
        }
        span->start += finder->base;
        span->end += finder->base;
        return true;
    }
    if (!view_next(&finder->view, span)) {
        return false;
    }
    span->start = to_text(finder, span->start);
    span->end = to_text(finder, span->end);
    return true;
}

bool finder_next(struct finder *finder, struct span *span)
{
    while (!next_in_window(finder, span, true)) {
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
        skip_in_window(finder, offset);
    }
}

/* The start of the window's next match, or SIZE_MAX. Only a merger applies -w and -x here. */
static size_t find_candidate(struct finder *finder)
{
    struct span span;
    if (finder->merger != NULL) {
        return next_in_window(finder, &span, false) ? span.start : SIZE_MAX;
    }
    struct view *view = &finder->view;
    return view->engine->next(&view->state, &span) ? to_text(finder, span.start) : SIZE_MAX;
}

size_t finder_next_candidate(struct finder *finder, size_t offset)
{
    assert(finder->order == BY_END);
    if (offset > 0) {
        finder_skip(finder, offset);
    }
    size_t start = find_candidate(finder);
    while (start == SIZE_MAX && open_next_window(finder)) {
        start = find_candidate(finder);
    }
    return start;
}

struct line_counts finder_count_lines(struct finder *finder, size_t from, size_t to)
{
    const struct matcher *matcher = finder->matcher;
    assert(matcher->info.can_count_lines && to <= finder->window_end);
    const uint8_t *text = finder->view.state.haystack.text + to_haystack(finder, from);
    const size_t length = to_haystack(finder, to) - to_haystack(finder, from);
    kmp_pattern_mark(matcher->sets[0].pattern, text, length, finder->marks);
    return matcher->info.kernels->count_marked(text, length, matcher->info.ends, finder->marks);
}

bool finder_shorten(struct finder *finder, struct span *span)
{
    assert(finder->order == BY_END);
    if (finder->merger != NULL) {
        return false;
    }
    if (span->end > finder->window_end) {
        open_window(finder, span->end - 1);
    }
    struct span shorter = {to_haystack(finder, span->start), to_haystack(finder, span->end),
                           span->term, FORM_PLAIN};
    if (!view_shorten(&finder->view, &shorter)) {
        return false;
    }
    span->start = to_text(finder, shorter.start);
    span->term = shorter.term;
    return true;
}

static bool empty_matches_at(const struct finder *finder, size_t at)
{
    const struct boundary *boundary = &finder->view.state.set->boundary;
    const struct chunk *haystack = &finder->view.state.haystack;
    return boundary->extent == EXTENT_ANY || (boundary_allows_end(boundary, haystack, at) &&
                                              boundary_allows_start(boundary, haystack, at));
}

/* The first byte of the window from `from` on that belongs to a line in which the empty pattern
 * matches, or an offset at or past the end of the window. */
static size_t find_empty(const struct finder *finder, size_t from)
{
    const struct chunk *haystack = &finder->view.state.haystack;
    const size_t first = to_haystack(finder, from);
    for (size_t at = first; at < haystack->end; at = next_allowed_start(&finder->view.state, at)) {
        if (empty_matches_at(finder, at)) {
            return max_size(to_text(finder, at), from);
        }
    }
    /* If the last line lacks its line end, the empty pattern may also match at the very end. The
     * line's last byte is then the one to report. */
    if (first < haystack->end && haystack->end == haystack->length &&
        !is_line_end(finder->matcher->info.ends, haystack->text[haystack->end - 1]) &&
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
    if (!next_in_window(finder, &span, false)) {
        return SIZE_MAX;
    }
    return finder->order == BY_START ? span.start : span.end - 1;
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
                finder->matcher->info.has_empty ? find_empty(finder, from) : SIZE_MAX;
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
