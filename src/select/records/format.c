#include "select/records/format.h"

#include <stdlib.h>

enum { MAP_COUNT = 4 };

static bool reserve_maps(struct outline *outline, size_t masks)
{
    if (masks > outline->capacity) {
        free(outline->newlines);
        const size_t capacity = masks + masks / 8; /* the next passage may be a little longer */
        outline->newlines = calloc(MAP_COUNT * capacity, sizeof *outline->newlines);
        outline->capacity = outline->newlines != NULL ? capacity : 0;
    }
    if (outline->newlines == NULL) {
        return false;
    }
    outline->ends = outline->newlines + masks;
    outline->separators = outline->ends + masks;
    outline->marks = outline->separators + masks;
    return true;
}

bool outline_make(struct outline *outline, const struct layout *layout, struct passage passage)
{
    if (!reserve_maps(outline, masks_for(passage.length) + 1)) {
        return false;
    }
    outline->passage = passage;
    outline->lead_end = 0;
    outline->error = NULL;
    outline->line_count =
        layout->kernels->mark_bytes(passage.text, passage.length, '\n', '\n', outline->newlines);
    layout->format->outline(layout, outline);
    return true;
}

bool outline_start_view(const struct outline *outline, struct view *view)
{
    /* A value's end takes the place of a separator, but for one more in each record. */
    const size_t ends = outline->line_count + 2;
    view->text.length = 0;
    view->count = 0;
    view->failed = !buffer_reserve(&view->text, outline->passage.length + ends + VIEW_SLACK);
    return !view->failed;
}

void outline_free(struct outline *outline)
{
    free(outline->newlines);
}
