/* Turning the offsets of occurrences in a view into places that mean something to the user: offsets
 * in a table, or positions in a sequence. */
#ifndef SELECT_RECORDS_OFFSET_MAP_H
#define SELECT_RECORDS_OFFSET_MAP_H

#include "select/records/format.h"
#include "select/sink.h"

/* Moves forward through one view, or through one seam. */
struct offset_map {
    const struct record_index *index; /* NULL in a seam */
    struct value_cursor cursor;
    uint64_t projection_offset; /* by which the offsets of occurrences exceed those in the view */
    uint64_t offset;            /* of the passage */
    const size_t *quotes;       /* how many each term has, for a table */

    /* The record of the last occurrence: its offset in the passage, its line and its id. */
    size_t record;
    uint64_t line;
    kmp_bytes id;

    /* Of the sequence that the lead, or the seam, is part of. */
    struct buffer lead_id;
    uint64_t lead_position;
    uint64_t lead_line;
};

/* Changes the start and the end, and fills in the line and any id. Ends must not go back. */
void offset_map_locate(struct offset_map *map, const struct layout *layout, size_t term,
                       struct occurrence *occurrence);

#endif
