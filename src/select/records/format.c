#include "select/records/format.h"

#include <stdlib.h>

enum { MAP_COUNT = 4 };

static bool reserve_maps(struct record_index *index, size_t masks)
{
    if (masks > index->capacity) {
        free(index->newlines);
        const size_t capacity = masks + masks / 8; /* the next passage may be a little longer */
        index->newlines = calloc(MAP_COUNT * capacity, sizeof *index->newlines);
        index->capacity = index->newlines != NULL ? capacity : 0;
    }
    if (index->newlines == NULL) {
        return false;
    }
    index->ends = index->newlines + masks;
    index->separators = index->ends + masks;
    index->marks = index->separators + masks;
    return true;
}

bool record_index_make(struct record_index *index, const struct layout *layout,
                       struct segment segment)
{
    if (!reserve_maps(index, masks_for(segment.length) + 1)) {
        return false;
    }
    index->segment = segment;
    index->lead_end = 0;
    index->error = NULL;
    index->line_count =
        layout->kernels->mark_bytes(segment.text, segment.length, '\n', '\n', index->newlines);
    layout->format->index(layout, index);
    return true;
}

bool record_index_start_view(const struct record_index *index, struct projection *projection)
{
    /* A value's end takes the place of a separator, but for one more in each record. */
    const size_t ends = index->line_count + 2;
    projection->text.length = 0;
    projection->count = 0;
    projection->failed =
        !buffer_reserve(&projection->text, index->segment.length + ends + PROJECTION_SLACK);
    return !projection->failed;
}

void record_index_free(struct record_index *index)
{
    free(index->newlines);
}
