/* From offsets in a projection back to offsets in the segment that it was made from.
 *
 *     struct value_cursor cursor = value_cursor_start(layout, projection, segment);
 *     struct raw_span raw = value_cursor_locate(&cursor, start, end);    for each match, in order
 */
#ifndef SELECT_RECORDS_VALUE_CURSOR_H
#define SELECT_RECORDS_VALUE_CURSOR_H

#include "select/records/format.h"

/* A place in a projection, and the same place in the segment. It is never inside an escape. */
struct value_place {
    size_t at;
    size_t raw;
};

/* A cursor borrows all that it points to. */
struct value_cursor {
    const struct layout *layout;
    const struct projection *projection;
    kmp_bytes segment;
    size_t index; /* of the current value, in the projection */
    struct value_place place;
};

struct value_cursor value_cursor_start(const struct layout *layout,
                                       const struct projection *projection, kmp_bytes segment);

/* Moves to the value that holds the byte at `at`, if that is a later one. Returns the value that is
 * then current. */
const struct field_value *value_cursor_seek(struct value_cursor *cursor, size_t at);

/* Moves forward in its value to `at`, or to the start of the escape that holds that byte. */
void value_cursor_advance(struct value_cursor *cursor, size_t at);

/* These move forward likewise, and return the offset in the segment at which some bytes of the
 * value start or end. An escape that holds any of the bytes counts whole. */
size_t value_cursor_raw_start(struct value_cursor *cursor, size_t start);
size_t value_cursor_raw_end(struct value_cursor *cursor, size_t end);

/* Returns where the bytes [start, end) of the projection are written in the segment. They lie in
 * the current value or a later one. */
struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end);

#endif
