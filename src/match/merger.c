#include "match/merger.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "match/layers.h"
#include "match/match_queue.h"
#include "match/view.h"

/* One set of terms in one layer. A source reads one match ahead of the merger. */
struct source_view {
    struct view view;
    size_t layer;
    struct span next; /* in the haystack */
    /* The earliest offset in the window at which `next` can start, or by end can end, once its
     * edges are fitted. SIZE_MAX if the view has no match left. */
    size_t bound;
};

/* The edges of a match, plus the merger's `origin`. Those from an earlier window are lower than any
 * in the current one, so the histories need no clearing between windows. */
struct lasting_edges {
    uint64_t start;
    uint64_t end;
};

/* The occurrences of one pattern that is_new compares the next one with. */
struct pattern_history {
    struct lasting_edges queued; /* of all that were queued, the one that ends last */
    struct lasting_edges given;  /* the latest that came out of the queue and was new */
};

struct merger {
    const struct matcher *matcher;
    enum order order;
    size_t skipped; /* the matches that start before this have been passed over */
    struct layers layers;
    struct source_view views[MOST_LAYERS * MOST_TERM_SETS];
    size_t view_count;
    /* The rules of a form can move the edges of a match, so matches are put in order here. */
    struct match_queue queue;

    struct span last; /* the latest match that was no repeat; empty if there is none */
    uint64_t origin;  /* the total length of the earlier windows, plus 1 for each window */
    struct pattern_history *histories; /* only by end: two for each pattern, one per strand */
};

struct merger *merger_new(const struct matcher *matcher, enum order order, size_t capacity)
{
    /* A match leaves the queue once its view has passed the furthest place that an edge can move
     * to. So each view has matches from no more than this many places in the queue. */
    enum { MOST_WAITING_PLACES = 2 * (EDGE_REACH + UTF8_MAX) };
    struct merger *merger = calloc(1, sizeof *merger);
    if (merger == NULL) {
        return NULL;
    }
    merger->matcher = matcher;
    merger->order = order;
    const size_t count = (matcher->decodes ? MOST_LAYERS : 1) * matcher->set_count;
    const size_t at_one_place = order == BY_END ? matcher->most_at_one_end : 1;
    bool has_room =
        layers_init(&merger->layers, matcher, capacity) &&
        match_queue_init(&merger->queue, order, count * MOST_WAITING_PLACES * at_one_place);
    if (has_room && order == BY_END) {
        merger->histories =
            calloc_array(2 * matcher->info.pattern_count, sizeof *merger->histories);
        has_room = merger->histories != NULL;
    }
    for (size_t i = 0; has_room && i < count; i++) {
        merger->views[i].layer = i / matcher->set_count;
        has_room = view_init(&merger->views[i].view, &matcher->sets[i % matcher->set_count], order,
                             capacity);
    }
    if (!has_room) {
        merger_free(merger);
        return NULL;
    }
    return merger;
}

void merger_free(struct merger *merger)
{
    if (merger == NULL) {
        return;
    }
    for (size_t i = 0; i < LENGTH_OF(merger->views); i++) {
        view_free(&merger->views[i].view);
    }
    layers_free(&merger->layers);
    match_queue_free(&merger->queue);
    free(merger->histories);
    free(merger);
}

/* Reads the next match of a view, and sets its bound. Fitting can move an edge back, but by less
 * than a character. */
static void advance(const struct merger *merger, struct source_view *source)
{
    if (!view_next(&source->view, &source->next)) {
        source->bound = SIZE_MAX;
        return;
    }
    const size_t edge = merger->order == BY_START ? source->next.start : source->next.end;
    const size_t at = view_to_text(&source->view, edge);
    source->bound = layers_to_window(&merger->layers, source->layer, at - min_size(at, UTF8_MAX));
}

void merger_start(struct merger *merger, const struct chunk *window)
{
    struct layers *layers = &merger->layers;
    merger->origin += layers->window.length + 1;
    merger->skipped = 0;
    merger->last = (struct span){0};
    merger->queue.count = 0;
    merger->view_count = 0;
    /* Each layer's search starts before that layer is decoded. The first reader of a window waits
     * for memory, and a search has work to do in that time. */
    layers_start(layers, window);
    do {
        while (merger->view_count < layers->count * merger->matcher->set_count) {
            struct source_view *source = &merger->views[merger->view_count++];
            view_start(&source->view, &layers->texts[source->layer]);
            advance(merger, source);
        }
    } while (layers_decode_next(layers));
}

/* The edges in its layer of a match in the haystack. Part of a ligature counts as all of it. */
static struct edges edges_in_layer(const struct source_view *source, const struct chunk *text,
                                   struct span span)
{
    struct edges edges = {view_to_text(&source->view, span.start),
                          view_to_text(&source->view, span.end)};
    if (source->view.state.set->rules.ignores_accents) {
        edges.start = utf8_start(text->text, text->length, edges.start);
        while (edges.end < text->length &&
               utf8_start(text->text, text->length, edges.end) != edges.end) {
            edges.end++;
        }
    }
    return edges;
}

/* Whether the byte at `at` of a layer is a line end only there, and an escape in the window. */
static bool is_escaped_line_end(const struct merger *merger, size_t layer, size_t at)
{
    const struct line_ends ends = merger->matcher->info.ends;
    const struct chunk *text = &merger->layers.texts[layer];
    return at < text->length && is_line_end(ends, text->text[at]) &&
           !is_line_end(ends,
                        merger->layers.window.text[layers_to_window(&merger->layers, layer, at)]);
}

/* For -x: whether the line ends around a match are in the window too, and not decoded from \n. */
static bool has_true_line_ends(const struct merger *merger, size_t layer, struct edges edges)
{
    const struct chunk *text = &merger->layers.texts[layer];
    const bool has_cr = edges.end < text->length && text->text[edges.end] == '\r';
    return !(edges.start > 0 && is_escaped_line_end(merger, layer, edges.start - 1)) &&
           !is_escaped_line_end(merger, layer, edges.end + has_cr);
}

/* Whether a match in the window has a length that its spelling allows, and crosses no line end that
 * it may not. */
static bool has_allowed_length(const struct merger *merger, const struct term_set *set,
                               const struct spelling *spelling, struct edges edges)
{
    const struct matcher_info *info = &merger->matcher->info;
    const size_t length = edges.end - edges.start;
    if (length > merger->matcher->longest_match || length <= spelling->undecoded_length) {
        return false;
    }
    const bool may_cross = set->has_line_ends || merger->matcher->escapes.kinds.wraps;
    return !may_cross || info->crosses_lines ||
           info->kernels->find_end(merger->layers.window.text + edges.start, length, info->ends) ==
               length;
}

/* Applies the rules of a spelling to the edges of its match. That may move it to another layer. */
static bool fit_edges(const struct merger *merger, const struct term_set *set,
                      const struct spelling *spelling, size_t *layer, struct edges *edges)
{
    const struct matcher *matcher = merger->matcher;
    const struct chunk *text = &merger->layers.texts[*layer];
    if (!edges_fit(spelling, matcher->edges, text, edges)) {
        return false;
    }
    const bool is_prefix = is_network_prefix(spelling);
    if (is_prefix && !(boundary_allows_start(&matcher->boundary, text, edges->start) &&
                       boundary_allows_end(&matcher->boundary, text, edges->end))) {
        return false;
    }
    if (spelling->lacks_backslash && !layers_take_backslash(&merger->layers, layer, edges)) {
        return false;
    }
    const enum extent extent = is_prefix ? matcher->boundary.extent : set->rules.extent;
    return extent != EXTENT_LINE || has_true_line_ends(merger, *layer, *edges);
}

static enum form name_form(enum form spelled, bool is_changed, bool has_colour)
{
    if (spelled != FORM_PLAIN && spelled != FORM_ESCAPED) {
        return spelled;
    }
    if (has_colour) {
        return FORM_COLOR;
    }
    return is_changed ? FORM_ESCAPED : spelled;
}

/* Turns the match of a term in a layer into one in the window, or returns false if it is none. */
static bool locate(const struct merger *merger, const struct source_view *source,
                   const struct edges found, struct span *span)
{
    const struct term_set *set = source->view.state.set;
    const struct spelling spelling = matcher_spelling(merger->matcher, span->term);
    size_t layer = source->layer;
    struct edges edges = found;
    if (!fit_edges(merger, set, &spelling, &layer, &edges)) {
        return false;
    }
    const size_t length_in_layer = edges.end - edges.start;
    bool has_colour = false;
    if (!layers_locate(&merger->layers, layer, &edges, &has_colour) ||
        !has_allowed_length(merger, set, &spelling, edges)) {
        return false;
    }
    /* A match that no pass has changed is found in the first layer too. With a boundary it may not
     * be, since an escape beside it can decide on it. */
    const bool is_changed = spelling.lacks_backslash || edges.end - edges.start > length_in_layer;
    if (layer > 0 && !is_changed && !matcher_has_boundary(merger->matcher)) {
        return false;
    }
    /* Live input may have paused just after the partial digit with which base64 begins. The
     * previous chunk owns that digit but could not see the match, so here the match starts without
     * it. */
    if (spelling.form == FORM_BASE64 && merger->order == BY_START &&
        layers_to_window(&merger->layers, layer, found.start) >= merger->layers.window.begin) {
        edges.start = max_size(edges.start, merger->layers.window.begin);
    }
    *span = (struct span){edges.start, edges.end, span->term,
                          name_form(spelling.form, is_changed, has_colour)};
    return true;
}

static struct pattern_history *history_of(const struct merger *merger, size_t term)
{
    const struct spelling spelling = matcher_spelling(merger->matcher, term);
    return &merger->histories[2 * (size_t)spelling.pattern + (spelling.form == FORM_REVERSE)];
}

static struct lasting_edges lasting_edges_of(const struct merger *merger, struct span span)
{
    return (struct lasting_edges){merger->origin + span.start, merger->origin + span.end};
}

static void queue_match(struct merger *merger, struct span span)
{
    match_queue_push(&merger->queue, span);
    if (merger->order == BY_END) {
        struct lasting_edges *queued = &history_of(merger, span.term)->queued;
        const struct lasting_edges edges = lasting_edges_of(merger, span);
        if (edges.end > queued->end) {
            *queued = edges;
        }
    }
}

/* Several terms may equal the one that was found, each with its own rules. This queues the match
 * for the first whose rules allow it, or for all such if each pattern is counted. Returns whether
 * it has queued any. */
static bool queue_equal_terms(struct merger *merger, const struct source_view *source,
                              struct span found, bool with_chains)
{
    const struct matcher *matcher = merger->matcher;
    const struct edges edges = edges_in_layer(source, &merger->layers.texts[source->layer], found);
    const bool wants_all = with_chains && matcher->counts_each_pattern;
    bool has_match = false;
    size_t term = source->view.state.set->first + found.term;
    do {
        struct span span = {.term = term};
        if (locate(merger, source, edges, &span)) {
            queue_match(merger, span);
            has_match = true;
        }
        term = matcher->next_equal != NULL ? matcher->next_equal[term] : 0;
    } while (term != 0 && (wants_all || !has_match));
    return has_match;
}

/* Queues the longest match that the rules allow at the next place of a view, or all of them. */
static void take_place(struct merger *merger, struct source_view *source, bool with_chains)
{
    struct span span = source->next;
    bool goes_on = true;
    while (goes_on) {
        const bool has_match = queue_equal_terms(merger, source, span, with_chains);
        goes_on = (with_chains || !has_match) && view_shorten(&source->view, &span);
    }
    advance(merger, source);
}

static struct source_view *earliest_view(struct merger *merger)
{
    struct source_view *earliest = &merger->views[0];
    for (size_t i = 1; i < merger->view_count; i++) {
        earliest = merger->views[i].bound < earliest->bound ? &merger->views[i] : earliest;
    }
    return earliest;
}

static bool is_owned(const struct merger *merger, struct span span)
{
    const size_t owned_byte = merger->order == BY_START ? span.start : span.end - 1;
    return owned_byte >= merger->layers.window.begin && owned_byte < merger->layers.window.end;
}

/* Whether a match is no repeat of one before it; it is also noted for the next call. Several layers
 * may have one occurrence, and need not agree on both its edges. The text a&amp; holds the pattern
 * a& before and after decoding, but that counts once, as the match with all of the escape. */
static bool is_new(struct merger *merger, struct span span)
{
    const struct span last = merger->last;
    if (merger->order == BY_START) {
        merger->last = span;
        return last.end == 0 || span.start != last.start;
    }
    struct pattern_history *history = history_of(merger, span.term);
    const struct lasting_edges edges = lasting_edges_of(merger, span);
    const bool has_longer = edges.start >= history->queued.start && edges.end < history->queued.end;
    if (has_longer || edges.start == history->given.start || edges.end == history->given.end) {
        return false;
    }
    history->given = edges;
    merger->last = span;
    return merger->matcher->counts_each_pattern || span.end != last.end || span.start != last.start;
}

bool merger_next(struct merger *merger, struct span *span, bool with_chains)
{
    for (;;) {
        struct source_view *source = earliest_view(merger);
        if (match_queue_pop_before(&merger->queue, source->bound, span)) {
            if (span->start >= merger->skipped && is_new(merger, *span) &&
                is_owned(merger, *span)) {
                return true;
            }
        } else if (source->bound == SIZE_MAX) {
            return false;
        } else {
            take_place(merger, source, with_chains && merger->order == BY_END);
        }
    }
}

void merger_skip(struct merger *merger, size_t offset)
{
    merger->skipped = offset;
    for (size_t i = 0; i < merger->view_count; i++) {
        struct source_view *source = &merger->views[i];
        if (source->bound >= offset) {
            continue;
        }
        const size_t at = view_to_haystack(
            &source->view, layers_from_window(&merger->layers, source->layer, offset));
        if (source->next.end <= at) {
            view_skip(&source->view, at);
            advance(merger, source);
        }
    }
}

/* Whether a text ends in a digit that may be the partial one with which some base64 begins. In a
 * short run of digits, its place in its group of four is known. */
static bool ends_in_first_digit(const struct matcher *matcher, const struct chunk *text)
{
    enum { GROUP = 4 };
    size_t run = 0;
    while (run < min_size(text->length, GROUP + 1) &&
           base64_digit_value(text->text[text->length - 1 - run]) >= 0) {
        run++;
    }
    const uint64_t digits = (run == 2 || run > GROUP ? matcher->first_digits[0] : 0) |
                            (run == 3 || run > GROUP ? matcher->first_digits[1] : 0);
    return digits != 0 && (digits >> base64_digit_value(text->text[text->length - 1]) & 1) != 0;
}

/* How many bytes at the end of a layer may belong to a match of one set that is not yet decided. */
static size_t undecided_length(const struct merger *merger, struct view *view,
                               const struct chunk *text)
{
    const struct term_set *set = view->state.set;
    const struct open_end open = view_open_end(view, text);
    size_t length = open.partial;
    if (open.whole > 0) {
        const struct spelling spelling = matcher_spelling(merger->matcher, set->first + open.term);
        if (edges_see_ahead(&spelling, merger->matcher->edges)) {
            length =
                max_size(length, open.whole + 1); /* UTF-16 in the other order starts earlier */
        } else if (set->rules.extent != EXTENT_ANY || set->rules.ignores_accents) {
            length = max_size(length, open.whole);
        }
    }
    if (length > 0 && length < text->length &&
        base64_digit_value(text->text[text->length - length - 1]) >= 0) {
        length++; /* the byte before may be the partial digit with which base64 begins */
    }
    if (ends_in_first_digit(merger->matcher, text)) {
        length = max_size(length, 1);
    }
    return min_size(length, text->length);
}

/* An address or a domain is decided by several bytes after its spelling. So a text is searched as
 * if it ended before any such bytes at its end, and a match there counts as open. */
static struct chunk without_open_indicator(const struct merger *merger, const struct chunk *text)
{
    const size_t most = merger->matcher->has_indicators ? min_size(text->length, EDGE_REACH) : 0;
    size_t length = text->length;
    while (text->length - length < most && is_indicator_byte(text->text[length - 1])) {
        length--;
    }
    return chunk_whole(text->text, length, text->offset);
}

size_t merger_settled(struct merger *merger, const struct chunk *window)
{
    struct layers *layers = &merger->layers;
    layers_decode_open(layers, window);
    size_t settled = window->length;
    for (size_t i = 0; i < layers->count * merger->matcher->set_count; i++) {
        struct source_view *source = &merger->views[i];
        const struct chunk text = without_open_indicator(merger, &layers->texts[source->layer]);
        const size_t decided = text.length - undecided_length(merger, &source->view, &text);
        settled = min_size(settled, layers_to_window(layers, source->layer, decided));
    }
    return settled;
}
