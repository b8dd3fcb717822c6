#include "select/records/format.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "select/records/cr_lines.h"

enum { MAP_COUNT = 4 }; /* the bitmaps of a record_index */

/* The 32-bit offsets of a field_value suffice for a segment of this size, and for its projection.
 * Only patterns of hundreds of megabytes make chunks so large. */
enum { LARGEST_SEGMENT = INT32_MAX - 2 };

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
    layout->has_cr_lines = detector->has_cr_lines;
    layout->earlier = detector->all_layouts;
    detector->all_layouts = detector->layout = layout;
    return DETECTION_READY;
}

void detector_reset(struct layout_detector *detector)
{
    while (detector->all_layouts != NULL) {
        struct layout *earlier = detector->all_layouts->earlier;
        free(detector->all_layouts);
        detector->all_layouts = earlier;
    }
    detector->layout = NULL;
    detector->hint = NULL;
    detector->has_cr_lines = false;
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

static bool reserve_cache(struct record_index *index, size_t size)
{
    if (size > index->cache_size) {
        free(index->cache);
        index->cache = malloc(size);
        index->cache_size = index->cache != NULL ? size : 0;
    }
    return size <= index->cache_size;
}

bool record_index_make(struct record_index *index, const struct layout *layout,
                       struct segment segment)
{
    if (segment.length > LARGEST_SEGMENT || !reserve_maps(index, masks_for(segment.length) + 1) ||
        !reserve_cache(index, layout->format->cache_size)) {
        return false;
    }
    index->written = segment.text;
    if (layout->has_cr_lines) {
        index->copy.length = 0;
        if (!append_with_lf(&index->copy, (kmp_bytes){segment.text, segment.length})) {
            return false;
        }
        segment.text = index->copy.data;
    }
    index->segment = segment;
    index->hint = NULL;
    index->lead_end = 0;
    index->error = index->refusal = NULL;
    index->doubt = 0;
    index->has_wraps = index->has_comments = index->ends_in_comment = false;
    index->line_count =
        layout->kernels->mark_bytes(segment.text, segment.length, '\n', '\n', index->newlines);
    layout->format->index(layout, index);
    return true;
}

bool projection_start(struct projection *projection, const struct record_index *index)
{
    /* The NUL after a value takes the place of a separator. Each record may need one NUL more, and
     * there are at most this many records and parts of records. */
    const size_t ends = index->line_count + 2;
    projection->count = 0;
    projection->failed =
        !buffer_reset(&projection->text, index->segment.length + ends + PROJECTION_SLACK);
    return !projection->failed;
}

void record_index_free(struct record_index *index)
{
    free(index->newlines);
    free(index->cache);
    buffer_free(&index->copy);
}

void projection_free(struct projection *projection)
{
    buffer_free(&projection->text);
    free(projection->values);
}
