/* A view is the search of one text for one set of terms. It folds accents and case, runs an engine
 * on the result, which is the haystack, and applies -w and -x to what that finds. Its matches have
 * offsets in the haystack, and terms that are numbered within the set. */
#ifndef MATCH_VIEW_H
#define MATCH_VIEW_H

#include "match/engine.h"

/* Zeroed, it may be freed. */
struct view {
    const struct engine *engine;
    enum order order;
    bool is_shifted;        /* some offsets in the haystack differ from those in the text */
    struct folded accents;  /* the text without its accents */
    struct folded one_case; /* the text after that, with its case folded */
    struct engine_state state;
};

/* Prepares for texts of up to `capacity` bytes, or returns false if memory runs out. The view must
 * be freed either way, and the set must outlive it. */
bool view_init(struct view *view, const struct term_set *set, enum order order, size_t capacity);
void view_free(struct view *view);

/* Makes the haystack of a text, and starts the engine on the bytes that the text owns. */
void view_start(struct view *view, const struct chunk *text);

/* For a text that may go on: what lies at its end, with a length in the text's own bytes. The view
 * must be started again afterwards. */
struct open_end view_open_end(struct view *view, const struct chunk *text);

static inline size_t view_to_haystack(const struct view *view, size_t offset)
{
    return view->is_shifted ? fold_map_to_folded(&view->one_case.map,
                                                 fold_map_to_folded(&view->accents.map, offset))
                            : offset;
}

static inline size_t view_to_text(const struct view *view, size_t offset)
{
    return view->is_shifted
               ? fold_map_to_text(&view->accents.map, fold_map_to_text(&view->one_case.map, offset))
               : offset;
}

/* Changes a match into the next shorter one that the boundary allows: a prefix of it by start, or a
 * suffix by end. Returns false if there is none. */
bool view_shorten(const struct view *view, struct span *span);

/* Whether the boundary allows a match, if need be after shortening it. */
bool view_fit_boundary(const struct view *view, struct span *span);

/* Stores the next match, or returns false. */
static inline bool view_next(struct view *view, struct span *span)
{
    while (view->engine->next(&view->state, span)) {
        if (span->end > view->state.haystack.begin &&
            (view->state.set->rules.extent == EXTENT_ANY || view_fit_boundary(view, span))) {
            return true;
        }
    }
    return false;
}

/* Passes over the matches that start before `offset`, which is not before the last match's end. */
static inline void view_skip(struct view *view, size_t offset)
{
    view->engine->skip(&view->state, offset);
}

#endif
