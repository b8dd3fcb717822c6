#include "select/records/projection.h"

#include <assert.h>
#include <stdlib.h>

void view_free(struct view *view)
{
    buffer_free(&view->text);
    free(view->values);
}

struct view_cursor view_cursor_start(const struct view *view, kmp_bytes passage)
{
    return (struct view_cursor){view, passage, 0, 0, view->count > 0 ? view->values[0].raw : 0};
}

void view_cursor_seek(struct view_cursor *cursor, size_t at)
{
    const struct view *view = cursor->view;
    while (cursor->index + 1 < view->count && view->values[cursor->index + 1].at <= at) {
        const struct value *value = &view->values[++cursor->index];
        cursor->at = value->at;
        cursor->raw = value->raw;
    }
}

/* The offset in the passage after `count` more bytes of the value. */
static size_t advance(const struct view_cursor *cursor, enum coding coding, size_t count)
{
    const uint8_t *text = cursor->passage.data;
    size_t raw = cursor->raw;
    while (count > 0 && raw < cursor->passage.length) {
        count -= coding == CODING_DOUBLED || text[raw] > ' ';
        raw += coding == CODING_DOUBLED && text[raw] == '"' ? 2 : 1;
    }
    return min_size(raw, cursor->passage.length);
}

/* The offset in the passage at which the value's last `count` bytes before the cursor start. */
static size_t retreat(const struct view_cursor *cursor, enum coding coding, size_t count)
{
    const uint8_t *text = cursor->passage.data;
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

size_t view_cursor_advance(struct view_cursor *cursor, size_t end)
{
    assert(cursor->at <= end);
    const enum coding coding = cursor->view->values[cursor->index].coding;
    const size_t count = end - cursor->at;
    cursor->raw = is_verbatim(coding) ? cursor->raw + count : advance(cursor, coding, count);
    cursor->at = end;
    return cursor->raw;
}

struct raw_span view_cursor_locate(struct view_cursor *cursor, size_t start, size_t end)
{
    view_cursor_seek(cursor, start);
    const enum coding coding = cursor->view->values[cursor->index].coding;
    const size_t raw = view_cursor_advance(cursor, end);
    return (struct raw_span){
        is_verbatim(coding) ? raw - (end - start) : retreat(cursor, coding, end - start), raw};
}
