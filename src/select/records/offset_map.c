#include "select/records/offset_map.h"

#include "select/records/sequence/sequence.h"

static void place_in_sequence(struct occurrence *occurrence, kmp_bytes id, uint64_t position)
{
    occurrence->id = id.data != NULL ? id : (kmp_bytes){"", 0};
    occurrence->start = position;
    occurrence->end = position + occurrence->length;
}

void offset_map_locate(struct offset_map *map, const struct layout *layout, size_t term,
                       struct occurrence *occurrence)
{
    const struct record_index *index = map->index;
    const size_t at = (size_t)(occurrence->start - map->projection_offset);
    const struct value *value = NULL;
    if (index != NULL) {
        value_cursor_seek(&map->cursor, at);
        value = &map->cursor.projection->values[map->cursor.index];
    }
    if (value == NULL || value->record < index->lead_end) {
        occurrence->line = map->lead_line;
        place_in_sequence(occurrence, buffer_bytes(&map->lead_id), map->lead_position + at);
        return;
    }
    if (value->record > map->record) {
        map->line += bitmap_count(index->newlines, map->record, value->record);
        map->record = value->record;
        map->id.data = NULL;
    }
    occurrence->line = map->line;
    if (layout->fastx_fields == 0) {
        const size_t doubled = value->coding == CODING_DOUBLED ? map->quotes[term] : 0;
        occurrence->end = map->offset + value_cursor_advance(&map->cursor, at + occurrence->length);
        occurrence->start = occurrence->end - occurrence->length - doubled;
        return;
    }
    if (map->id.data == NULL) {
        map->id =
            fastx_id(index->segment.text + value->record, index->segment.length - value->record);
    }
    place_in_sequence(occurrence, map->id, at - value->at);
}
