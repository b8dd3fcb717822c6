#include "select/records/offset_map.h"

#include "select/records/sequence/sequence.h"

static void place_in_sequence(struct occurrence *occurrence, kmp_bytes id, uint64_t position)
{
    occurrence->id = id.data != NULL ? id : (kmp_bytes){"", 0};
    occurrence->start = position;
    occurrence->end = position + occurrence->length;
}

void bearings_locate(struct bearings *bearings, const struct layout *layout, size_t term,
                     struct occurrence *occurrence)
{
    const struct outline *outline = bearings->outline;
    const size_t at = (size_t)(occurrence->start - bearings->view_offset);
    const struct value *value = NULL;
    if (outline != NULL) {
        view_cursor_seek(&bearings->cursor, at);
        value = &bearings->cursor.view->values[bearings->cursor.index];
    }
    if (value == NULL || value->record < outline->lead_end) {
        occurrence->line = bearings->lead_line;
        place_in_sequence(occurrence, buffer_bytes(&bearings->lead_id),
                          bearings->lead_position + at);
        return;
    }
    if (value->record > bearings->record) {
        bearings->line += bitmap_count(outline->newlines, bearings->record, value->record);
        bearings->record = value->record;
        bearings->id.data = NULL;
    }
    occurrence->line = bearings->line;
    if (layout->fastx_fields == 0) {
        const size_t doubled = value->coding == CODING_DOUBLED ? bearings->quotes[term] : 0;
        occurrence->end =
            bearings->offset + view_cursor_advance(&bearings->cursor, at + occurrence->length);
        occurrence->start = occurrence->end - occurrence->length - doubled;
        return;
    }
    if (bearings->id.data == NULL) {
        bearings->id = fastx_id(outline->passage.text + value->record,
                                outline->passage.length - value->record);
    }
    place_in_sequence(occurrence, bearings->id, at - value->at);
}
