#include "select/records/format.h"

#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAP_COUNT = 4 };

enum detection detector_fail(struct layout_detector *detector, const char *reason)
{
    snprintf(detector->error, sizeof detector->error, "%s", reason);
    return DETECTION_FAILED;
}

enum detection detector_accept(struct layout_detector *detector, struct layout *layout)
{
    if (layout == NULL) {
        return detector_fail(detector, strerror(ENOMEM));
    }
    layout->earlier = detector->layout;
    detector->layout = layout;
    return DETECTION_READY;
}

void detector_free_layouts(struct layout_detector *detector)
{
    while (detector->layout != NULL) {
        struct layout *earlier = detector->layout->earlier;
        free(detector->layout);
        detector->layout = earlier;
    }
}

static bool reserve_maps(struct record_index *index, size_t masks)
{
    if (masks > index->capacity) {
        free(index->newlines);
        const size_t capacity = masks + masks / 8; /* the next segment may be a little longer */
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
    index->doubt = 0;
    index->has_wraps = index->has_comments = index->ends_in_comment = false;
    index->line_count =
        layout->kernels->mark_bytes(segment.text, segment.length, '\n', '\n', index->newlines);
    layout->format->index(layout, index);
    return true;
}

bool projection_start(struct projection *projection, const struct record_index *index)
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

void projection_free(struct projection *projection)
{
    buffer_free(&projection->text);
    free(projection->values);
}

struct value_cursor value_cursor_start(const struct layout *layout,
                                       const struct projection *projection, kmp_bytes segment)
{
    return (struct value_cursor){layout, projection, segment,
                                 .raw = projection->count > 0 ? projection->values[0].raw : 0};
}

const struct field_value *value_cursor_seek(struct value_cursor *cursor, size_t at)
{
    const struct projection *projection = cursor->projection;
    while (cursor->index + 1 < projection->count &&
           projection->values[cursor->index + 1].at <= at) {
        const struct field_value *value = &projection->values[++cursor->index];
        cursor->at = value->at;
        cursor->raw = value->raw;
    }
    return &projection->values[cursor->index];
}

size_t value_cursor_advance(struct value_cursor *cursor, size_t at)
{
    assert(cursor->at <= at);
    const struct layout *layout = cursor->layout;
    const unsigned coding = cursor->projection->values[cursor->index].coding;
    cursor->raw = coding & CODING_ESCAPED ? layout->format->locate(layout, coding, cursor->segment,
                                                                   cursor->raw, at - cursor->at)
                                          : cursor->raw + (at - cursor->at);
    cursor->at = at;
    return cursor->raw;
}

struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end)
{
    value_cursor_seek(cursor, start);
    value_cursor_advance(cursor, start);
    const size_t raw_start = value_cursor_advance(cursor, start); /* past anything in between */
    return (struct raw_span){raw_start, value_cursor_advance(cursor, end)};
}
