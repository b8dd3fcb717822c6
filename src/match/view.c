#include "match/view.h"

bool view_init(struct view *view, const struct term_set *set, enum order order, size_t capacity)
{
    *view = (struct view){.engine = engine_for(set, order), .order = order, .state.set = set};
    if (view->engine->gives_longest && term_set_build_automaton(set) != KMP_OK) {
        return false;
    }
    if (set->rules.ignores_accents && !folded_init(&view->accents, capacity)) {
        return false;
    }
    if (set->rules.ignores_case && !folded_init(&view->one_case, capacity)) {
        return false;
    }
    return view->engine->prepare == NULL || view->engine->prepare(&view->state);
}

void view_free(struct view *view)
{
    folded_free(&view->accents);
    folded_free(&view->one_case);
    kmp_longest_free(view->state.longest);
}

/* Maps an edge of the owned bytes to the haystack. The edge may cut a character that folding has
 * shrunk. All of that goes to the chunk that owns its last byte or, by start, its first. So a match
 * belongs to the same chunk in the haystack as in the text. */
static size_t cut_in_haystack(const struct view *view, size_t offset)
{
    const size_t at = view_to_haystack(view, offset);
    const bool rounds_up = view->order == BY_START && view_to_text(view, at) < offset;
    return rounds_up ? at + 1 : at;
}

static void fold_haystack(struct view *view)
{
    const struct term_set *set = view->state.set;
    struct chunk *haystack = &view->state.haystack;
    if (set->rules.ignores_accents &&
        accent_fold_text(&set->accent_fold, haystack->text, haystack->length, &view->accents)) {
        haystack->text = view->accents.text;
        haystack->length = view->accents.length;
    }
    fold_map_clear(&view->one_case.map);
    if (set->rules.ignores_case &&
        case_fold_is_needed(&set->case_fold, haystack->text, haystack->length)) {
        haystack->length = case_fold_text(&set->case_fold, haystack->text, haystack->length,
                                          view->one_case.text, &view->one_case.map);
        haystack->text = view->one_case.text;
    }
    view->is_shifted = view->accents.map.count > 0 || view->one_case.map.count > 0;
    haystack->begin = cut_in_haystack(view, haystack->begin);
    haystack->end = cut_in_haystack(view, haystack->end);
}

static inline void make_haystack(struct view *view, const struct chunk *text)
{
    const struct term_rules *rules = &view->state.set->rules;
    view->state.haystack = *text;
    if (rules->ignores_accents || rules->ignores_case) {
        fold_haystack(view);
    }
}

void view_start(struct view *view, const struct chunk *text)
{
    make_haystack(view, text);
    view->engine->start(&view->state, view->order);
}

struct open_end view_open_end(struct view *view, const struct chunk *text)
{
    make_haystack(view, text);
    struct open_end open = view->engine->open_end(&view->state);
    const size_t length = view->state.haystack.length;
    open.partial = text->length - view_to_text(view, length - open.partial);
    open.whole = text->length - view_to_text(view, length - open.whole);
    return open;
}

static size_t shorter_term(const struct view *view, struct span span, enum side side)
{
    const struct term_set *set = view->state.set;
    return boundary_may_be_in_bom(&set->boundary, view->state.haystack.offset + span.start)
               ? nesting_longest(term_set_nesting(set), span.term, side)
               : nesting_next(term_set_nesting(set), span.term, side);
}

bool view_shorten(const struct view *view, struct span *span)
{
    const struct term_set *set = view->state.set;
    const enum side side = view->order == BY_START ? SIDE_PREFIX : SIDE_SUFFIX;
    if (!view->engine->gives_longest) {
        return false;
    }
    while ((span->term = shorter_term(view, *span, side)) != NO_TERM) {
        const size_t length = set->terms[span->term].length;
        if (side == SIDE_PREFIX) {
            span->end = span->start + length;
            if (boundary_allows_end(&set->boundary, &view->state.haystack, span->end)) {
                return true;
            }
        } else {
            span->start = span->end - length;
            if (boundary_allows_start(&set->boundary, &view->state.haystack, span->start)) {
                return true;
            }
        }
    }
    return false;
}

bool view_fit_boundary(const struct view *view, struct span *span)
{
    const struct boundary *boundary = &view->state.set->boundary;
    const struct chunk *haystack = &view->state.haystack;
    if (view->order == BY_START) {
        return boundary_allows_start(boundary, haystack, span->start) &&
               (boundary_allows_end(boundary, haystack, span->end) || view_shorten(view, span));
    }
    return boundary_allows_end(boundary, haystack, span->end) &&
           (boundary_allows_start(boundary, haystack, span->start) || view_shorten(view, span));
}
