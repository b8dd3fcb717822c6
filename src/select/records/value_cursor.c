#include "select/records/value_cursor.h"

#include <assert.h>

struct value_cursor value_cursor_start(const struct layout *layout,
                                       const struct projection *projection, kmp_bytes segment)
{
    const size_t raw = projection->count > 0 ? projection->values[0].raw : 0;
    return (struct value_cursor){layout, projection, segment, .place.raw = raw};
}

const struct field_value *value_cursor_seek(struct value_cursor *cursor, size_t at)
{
    const struct projection *projection = cursor->projection;
    while (cursor->index + 1 < projection->count &&
           projection->values[cursor->index + 1].at <= at) {
        const struct field_value *value = &projection->values[++cursor->index];
        cursor->place = (struct value_place){value->at, value->raw};
    }
    return &projection->values[cursor->index];
}

static struct value_piece next_piece(const struct value_cursor *cursor, size_t most)
{
    const struct layout *layout = cursor->layout;
    const unsigned coding = cursor->projection->values[cursor->index].coding;
    const size_t raw = cursor->place.raw;
    if ((coding & CODING_ESCAPED) == 0) {
        return (struct value_piece){{raw, raw + most}, most};
    }
    return layout->format->read_piece(layout, coding, cursor->segment, raw, most);
}

void value_cursor_advance(struct value_cursor *cursor, size_t at)
{
    struct value_place *place = &cursor->place;
    assert(place->at <= at);
    while (place->at < at) {
        const struct value_piece piece = next_piece(cursor, at - place->at);
        if (piece.length == 0 || piece.length > at - place->at) {
            return;
        }
        *place = (struct value_place){place->at + piece.length, piece.raw.end};
    }
}

size_t value_cursor_raw_start(struct value_cursor *cursor, size_t start)
{
    value_cursor_advance(cursor, start);
    return next_piece(cursor, 1).raw.start;
}

size_t value_cursor_raw_end(struct value_cursor *cursor, size_t end)
{
    value_cursor_advance(cursor, end);
    return cursor->place.at < end ? next_piece(cursor, 1).raw.end : cursor->place.raw;
}

struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end)
{
    value_cursor_seek(cursor, start);
    const size_t raw_start = value_cursor_raw_start(cursor, start);
    return (struct raw_span){raw_start,
                             start < end ? value_cursor_raw_end(cursor, end) : raw_start};
}
