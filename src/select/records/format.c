#include "select/records/format.h"

#include <assert.h>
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

void projection_free(struct projection *projection)
{
    buffer_free(&projection->text);
    free(projection->values);
}

struct value_cursor value_cursor_start(const struct projection *projection, kmp_bytes segment)
{
    return (struct value_cursor){projection, segment, 0, 0,
                                 projection->count > 0 ? projection->values[0].raw : 0};
}

void value_cursor_seek(struct value_cursor *cursor, size_t at)
{
    const struct projection *projection = cursor->projection;
    while (cursor->index + 1 < projection->count &&
           projection->values[cursor->index + 1].at <= at) {
        const struct value *value = &projection->values[++cursor->index];
        cursor->at = value->at;
        cursor->raw = value->raw;
    }
}

/* The offset in the passage after `count` more bytes of the value. */
static size_t advance(const struct value_cursor *cursor, enum coding coding, size_t count)
{
    const uint8_t *text = cursor->segment.data;
    size_t raw = cursor->raw;
    while (count > 0 && raw < cursor->segment.length) {
        count -= coding == CODING_DOUBLED || text[raw] > ' ';
        raw += coding == CODING_DOUBLED && text[raw] == '"' ? 2 : 1;
    }
    return min_size(raw, cursor->segment.length);
}

/* The offset in the passage at which the value's last `count` bytes before the cursor start. */
static size_t retreat(const struct value_cursor *cursor, enum coding coding, size_t count)
{
    const uint8_t *text = cursor->segment.data;
    size_t raw = cursor->raw;
    while (count > 0 && raw > 0) {
        count -= coding == CODING_DOUBLED || text[raw - 1] > ' ';
        raw -= coding == CODING_DOUBLED && text[raw - 1] == '"' && raw > 1 ? 2 : 1;
    }
    return raw;
}

static bool is_verbatim(enum coding coding)
{
    return coding == CODING_PLAIN || coding == CODING_QUOTED;
}

size_t value_cursor_advance(struct value_cursor *cursor, size_t end)
{
    assert(cursor->at <= end);
    const enum coding coding = cursor->projection->values[cursor->index].coding;
    const size_t count = end - cursor->at;
    cursor->raw = is_verbatim(coding) ? cursor->raw + count : advance(cursor, coding, count);
    cursor->at = end;
    return cursor->raw;
}

struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end)
{
    value_cursor_seek(cursor, start);
    const enum coding coding = cursor->projection->values[cursor->index].coding;
    const size_t raw = value_cursor_advance(cursor, end);
    return (struct raw_span){
        is_verbatim(coding) ? raw - (end - start) : retreat(cursor, coding, end - start), raw};
}
