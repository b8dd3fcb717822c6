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
enum { PROJECTION_SLACK = MASK_BITS };

/* It starts zeroed. */
struct projection {
    struct buffer text;
    struct value *values;
    size_t count;
    size_t capacity;
    bool failed; /* memory ran out */
};

void projection_free(struct projection *projection);

/* Where the bytes of the next value go. */
static inline uint8_t *projection_next(const struct projection *projection)
{
    return projection->text.data + projection->text.length;
}

/* Adds a value whose `length` bytes have been put at projection_next. */
static inline void projection_commit(struct projection *projection, size_t record, size_t raw,
                                     size_t length, enum coding coding)
{
    if (projection->count == projection->capacity) {
        struct value *values = array_reserve(projection->values, &projection->capacity,
                                             projection->count, sizeof *values);
        if (values == NULL) {
            projection->failed = true;
            return;
        }
        projection->values = values;
    }
    projection->values[projection->count++] =
        (struct value){projection->text.length, raw, record, coding};
    projection_next(projection)[length] = '\0';
    projection->text.length += length + 1;
}

/* The bytes of value number `index`, without their NUL. */
static inline kmp_bytes projection_value(const struct projection *projection, size_t index)
{
    const size_t at = projection->values[index].at;
    const size_t next =
        index + 1 < projection->count ? projection->values[index + 1].at : projection->text.length;
    return (kmp_bytes){projection->text.data + at, next - 1 - at};
}

/* Moves forward through a view, and through the passage that it was made from. */
struct value_cursor {
    const struct projection *projection;
    kmp_bytes segment;
    size_t index; /* of its value */
    size_t at;
    size_t raw;
};

struct raw_span {
    size_t start;
    size_t end;
};

struct value_cursor value_cursor_start(const struct projection *projection, kmp_bytes segment);

/* Moves to the value that holds the byte at `at`, if that is a later one. */
void value_cursor_seek(struct value_cursor *cursor, size_t at);

/* Moves to `end`, in its value, and returns the offset in the passage. `end` must not go back. */
size_t value_cursor_advance(struct value_cursor *cursor, size_t end);

/* Moves so too, and says where the bytes [start, end) of one value are written. That may take as
 * many steps as there are bytes. */
struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end);

#endif
