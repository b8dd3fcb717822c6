#include "select/records/renderer.h"

#include <stdlib.h>

static bool project_record(struct renderer *self, const struct line *record)
{
    const struct segment segment = {record->text, record->length + record->terminated,
                                    .starts_input = record->offset == 0, .is_whole = true};
    if (!record_index_make(&self->index, self->layout, segment) ||
        !projection_start(&self->projection, &self->index)) {
        return false;
    }
    self->layout->format->project(self->layout, &self->index, 0, segment.length, &self->projection);
    self->cursor = value_cursor_start(self->layout, &self->projection,
                                      (kmp_bytes){self->index.segment.text, record->length});
    return !self->projection.failed;
}

static struct line_matches start_matches(struct record_renderer *base, struct finder *finder,
                                         const struct line *record)
{
    struct renderer *self = (struct renderer *)base;
    base->failed = !project_record(self, record);
    self->last_end = 0;
    const struct buffer *values = &self->projection.text;
    const struct chunk text = base->failed ? chunk_whole(record->text, 0, 0)
                                           : chunk_whole(values->data, values->length, 0);
    return line_matches_start(self->plan, finder, &text);
}

/* Widens a match to its whole value. Its replacement becomes that value, encoded anew, with this
 * match and all later ones in the value replaced. Returns false if memory runs out. */
static bool rewrite_value(struct renderer *self, struct line_matches *matches,
                          struct line_match *match)
{
    const struct field_value *value = value_cursor_seek(&self->cursor, match->start);
    const size_t end = value->at + projection_value(&self->projection, self->cursor.index).length;
    const uint8_t *text = self->projection.text.data;
    struct buffer *out = &self->rewritten;
    out->length = 0;
    size_t at = value->at;
    struct line_match next = *match;
    do {
        if (!buffer_append(out, text + at, next.start - at) ||
            !buffer_append(out, next.replacement.data, next.replacement.length)) {
            return false;
        }
        at = next.end;
    } while (line_matches_next(matches, end, &next));
    struct raw_span raw = value_cursor_locate(&self->cursor, value->at, end);
    if (!buffer_append(out, text + at, end - at) ||
        !self->layout->format->encode(self->layout, out, value->coding, self->cursor.segment,
                                      &raw)) {
        return false;
    }
    match->start = raw.start;
    match->end = raw.end;
    match->replacement = buffer_bytes(out);
    return true;
}

/* Encodes the replacement of one match, for a value whose other bytes stay as they are written.
 * Returns false if memory runs out. */
static bool splice(struct renderer *self, unsigned coding, struct line_match *match)
{
    struct buffer *out = &self->rewritten;
    struct raw_span raw = {match->start, match->end};
    out->length = 0;
    if (!buffer_reserve(out, 1) ||
        !buffer_append(out, match->replacement.data, match->replacement.length) ||
        !self->layout->format->encode(self->layout, out, coding, self->cursor.segment, &raw)) {
        return false;
    }
    match->replacement = buffer_bytes(out);
    return true;
}

static bool next_match(struct record_renderer *base, struct line_matches *matches,
                       struct line_match *match)
{
    struct renderer *self = (struct renderer *)base;
    if (!line_matches_next(matches, SIZE_MAX, match)) {
        return false;
    }
    const unsigned coding = value_cursor_seek(&self->cursor, match->start)->coding;
    const bool rewrites =
        match->replacement.data != NULL && self->plan->selection.records->is_rewritten;
    if (rewrites && (coding & CODING_SPLICEABLE) == 0) {
        base->failed = !rewrite_value(self, matches, match);
        return !base->failed;
    }
    const struct raw_span raw = value_cursor_locate(&self->cursor, match->start, match->end);
    /* Two matches may each have some bytes of one escape. It then belongs to the first. */
    match->start = max_size(raw.start, self->last_end);
    match->end = self->last_end = max_size(raw.end, self->last_end);
    base->failed = rewrites && !splice(self, coding, match);
    return !base->failed;
}

/* Gives an occurrence the id of its record, and its position in the value. */
static void place_in_value(struct occurrence *occurrence, kmp_bytes id, uint64_t position)
{
    occurrence->id = id.data != NULL ? id : (kmp_bytes){"", 0};
    occurrence->start = position;
    occurrence->end = position + occurrence->length;
}

/* Puts the map's cursor at the last checkpoint before the byte at `at` of its value, which is
 * escaped. Checkpoints are made on first need. */
static void rewind_cursor(struct renderer *self, const struct field_value *value, size_t at)
{
    /* Wider spacing takes less memory, and has more bytes read again for each occurrence. */
    enum { SPACING = 32 };
    struct offset_map *map = &self->map;
    const size_t number = (at - value->at) / SPACING;
    if (map->checkpoint_count > 0) {
        map->cursor.place = self->checkpoints[min_size(number, map->checkpoint_count - 1)];
    }
    while (map->checkpoint_count <= number && !self->base.failed) {
        value_cursor_advance(&map->cursor, value->at + map->checkpoint_count * SPACING);
        self->base.failed = !ARRAY_APPEND(self->checkpoints, map->checkpoint_count,
                                          self->checkpoint_capacity, map->cursor.place);
    }
}

/* Gives an occurrence, which starts at `at` in the projection, its offsets in the input. */
static void place_in_input(struct renderer *self, const struct field_value *value, size_t at,
                           struct occurrence *occurrence)
{
    struct offset_map *map = &self->map;
    if ((value->coding & CODING_ESCAPED) == 0) {
        occurrence->start = map->segment_offset + value->raw + (at - value->at);
        occurrence->end = occurrence->start + occurrence->length;
        return;
    }
    const size_t end = at + occurrence->length;
    rewind_cursor(self, value, at);
    occurrence->start = map->segment_offset + value_cursor_raw_start(&map->cursor, at);
    rewind_cursor(self, value, end);
    occurrence->end = map->segment_offset + value_cursor_raw_end(&map->cursor, end);
}

static void locate(struct record_renderer *base, struct occurrence *occurrence)
{
    struct renderer *self = (struct renderer *)base;
    struct offset_map *map = &self->map;
    const struct record_format *format = self->layout->format;
    const struct record_index *index = map->index;
    const size_t at = (size_t)(occurrence->start - map->projection_offset);
    const size_t last_value = map->cursor.index;
    const struct field_value *value = index != NULL ? value_cursor_seek(&map->cursor, at) : NULL;
    if (value == NULL || value->record < index->lead_end) {
        occurrence->line = map->lead_line;
        place_in_value(occurrence, map->lead_id, map->lead_position + at);
        return;
    }
    if (value->record > map->record) {
        map->line += bitmap_count(index->newlines, map->record, value->record);
        map->record = value->record;
        map->id.data = NULL;
    }
    occurrence->line = map->line;
    if (format->id == NULL) {
        if (map->cursor.index != last_value) {
            map->checkpoint_count = 0;
        }
        place_in_input(self, value, at, occurrence);
        return;
    }
    if (map->id.data == NULL) {
        map->id =
            format->id(index->segment.text + value->record, index->segment.length - value->record);
    }
    place_in_value(occurrence, map->id, at - value->at);
}

static void release(struct record_renderer *base)
{
    struct renderer *self = (struct renderer *)base;
    buffer_free(&self->lead_id);
    free(self->checkpoints);
    record_index_free(&self->index);
    projection_free(&self->projection);
    buffer_free(&self->rewritten);
    free(self);
}

bool renderer_attach(struct events *events, const struct layout *layout)
{
    struct renderer *self =
        events->records != NULL ? (struct renderer *)events->records : calloc(1, sizeof *self);
    if (self != NULL) {
        self->base = (struct record_renderer){.start_matches = start_matches,
                                              .next_match = next_match,
                                              .locate = locate,
                                              .free = release};
        self->plan = events->plan;
        self->layout = layout;
        events->records = &self->base;
    }
    return self != NULL;
}
