/* A view is the text that is searched in place of some records: the values of their chosen fields,
 * decoded, each followed by a NUL. The matcher takes a NUL for a line end, so no match leaves its
 * value, and -x means all of one. */
#ifndef SELECT_RECORDS_PROJECTION_H
#define SELECT_RECORDS_PROJECTION_H

#include "base/bits.h"
#include "base/buffer.h"

/* How a value is written in its record. */
enum coding {
    CODING_PLAIN,
    CODING_QUOTED,  /* plain, between quotes */
    CODING_DOUBLED, /* between quotes, and with each quote of its own doubled */
    CODING_WRAPPED, /* with line ends and blanks strewn in */
};

struct value {
    size_t at;  /* in the view */
    size_t raw; /* in the passage */
    size_t record;
    enum coding coding;
};

/* Copying may write so many bytes past the end of a value. */
enum { VIEW_SLACK = MASK_BITS };

/* It starts zeroed. */
struct view {
    struct buffer text;
    struct value *values;
    size_t count;
    size_t capacity;
    bool failed; /* memory ran out */
};

void view_free(struct view *view);

/* Where the bytes of the next value go. */
static inline uint8_t *view_next(const struct view *view)
{
    return view->text.data + view->text.length;
}

/* Adds a value whose `length` bytes have been put at view_next. */
static inline void view_commit(struct view *view, size_t record, size_t raw, size_t length,
                               enum coding coding)
{
    if (view->count == view->capacity) {
        struct value *values =
            array_reserve(view->values, &view->capacity, view->count, sizeof *values);
        if (values == NULL) {
            view->failed = true;
            return;
        }
        view->values = values;
    }
    view->values[view->count++] = (struct value){view->text.length, raw, record, coding};
    view_next(view)[length] = '\0';
    view->text.length += length + 1;
}

/* The bytes of value number `index`, without their NUL. */
static inline kmp_bytes view_value(const struct view *view, size_t index)
{
    const size_t at = view->values[index].at;
    const size_t next = index + 1 < view->count ? view->values[index + 1].at : view->text.length;
    return (kmp_bytes){view->text.data + at, next - 1 - at};
}

/* Moves forward through a view, and through the passage that it was made from. */
struct view_cursor {
    const struct view *view;
    kmp_bytes passage;
    size_t index; /* of its value */
    size_t at;
    size_t raw;
};

struct raw_span {
    size_t start;
    size_t end;
};

struct view_cursor view_cursor_start(const struct view *view, kmp_bytes passage);

/* Moves to the value that holds the byte at `at`, if that is a later one. */
void view_cursor_seek(struct view_cursor *cursor, size_t at);

/* Moves to `end`, in its value, and returns the offset in the passage. `end` must not go back. */
size_t view_cursor_advance(struct view_cursor *cursor, size_t end);

/* Moves so too, and says where the bytes [start, end) of one value are written. That may take as
 * many steps as there are bytes. */
struct raw_span view_cursor_locate(struct view_cursor *cursor, size_t start, size_t end);

#endif
