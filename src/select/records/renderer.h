/* From matches in the values of records back to what the user sees: offsets in a record or in the
 * input, positions in a named value, and values with their replacements. */
#ifndef SELECT_RECORDS_RENDERER_H
#define SELECT_RECORDS_RENDERER_H

#include "select/events.h"
#include "select/records/value_cursor.h"

/* What is needed to turn the offset of an occurrence, which counts in the projections, into a place
 * in the input. The join fills it in. It points into the join's scan and open record. */
struct offset_map {
    const struct record_index *index; /* NULL if the occurrences come from the carry */
    struct value_cursor cursor;
    uint64_t projection_offset; /* the total length of the projections before this one */
    uint64_t segment_offset;    /* in the input */
    size_t checkpoint_count;    /* how many `checkpoints` the renderer has for the cursor's value */

    /* The record of the last occurrence: its offset in the segment, its line and its id. */
    size_t record;
    uint64_t line;
    kmp_bytes id;

    /* The record that the lead is part of, and where the lead starts in its streamed value. */
    kmp_bytes lead_id;
    uint64_t lead_line;
    uint64_t lead_position;
};

/* The record_renderer of one list of events. */
struct renderer {
    struct record_renderer base;
    const struct plan *plan;
    const struct layout *layout;
    struct offset_map map;
    struct buffer lead_id; /* a copy of `map.lead_id`, which the join may overwrite */

    /* Occurrences come in the order of their ends, so their starts go back and forth, but a cursor
     * moves only forward. These are evenly spaced places in the current value, if that is escaped,
     * from which the cursor can start again. */
    struct value_place *checkpoints;
    size_t checkpoint_capacity;

    /* The record whose matches the sink wants, and the last of its values that was rewritten. */
    struct record_index index;
    struct projection projection;
    struct value_cursor cursor;
    size_t last_end; /* of its latest match, in the record */
    struct buffer rewritten;
};

/* Has the events rendered as records of this layout, which is borrowed. The first call makes a
 * renderer, which `events` owns. Returns false if memory runs out. */
bool renderer_attach(struct events *events, const struct layout *layout);

#endif
