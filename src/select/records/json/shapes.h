/* A quick way to read the lines of a log, most of which differ from an earlier line only in their
 * leaves. A line's *shape* is the *gaps* around those: in {"id":7,"tags":["a"]} they are `{"id":`,
 * `,"tags":[` and `]}`. A line that has the gaps of a valid line, with any leaves between them, is
 * valid too, and the paths choose the same leaves of it. So it needs no parsing.
 *
 *     json_shapes_clear(shapes, segment.length);
 *     if (!json_shapes_read(shapes, &parser) && json_parse(&parser)) {     for each line
 *         json_shapes_learn(shapes, &parser, first_value);
 *     } */
#ifndef SELECT_RECORDS_JSON_SHAPES_H
#define SELECT_RECORDS_JSON_SHAPES_H

#include "select/records/json/parser_state.h"

/* One gap, and the leaf or the end of the line that follows it. */
struct json_step {
    uint32_t gap; /* the offset of the gap in the line that it was learnt from */
    uint32_t gap_length;
    uint16_t next;  /* the first step to try after this one, or 0 */
    uint16_t other; /* the step to try if this one does not fit, or 0 */
    bool is_chosen;
    bool ends_line;
};

enum { JSON_MAX_STEPS = 1024 };

/* The shapes of some lines of one segment, as a trie of steps. Step 0 is its root, and has no
 * gap. */
struct json_shapes {
    size_t segment_length;
    size_t hits; /* how many lines have had a known shape */
    size_t misses;
    /* Where the last line that missed left the trie: the link that a new step would be stored in,
     * or NULL if none is to be added; and the offset of that step's gap. */
    uint16_t *link;
    size_t link_at;
    size_t count;
    struct json_step steps[JSON_MAX_STEPS];
};

/* Forgets all shapes. Until the next call, every line must come from a segment of this length. */
void json_shapes_clear(struct json_shapes *shapes, size_t segment_length);

/* Projects the chosen leaves of the parser's line, if that has a known shape. If not, it returns
 * false and leaves the projection as it was. */
bool json_shapes_read(struct json_shapes *shapes, const struct json_parser *line);

/* Learns the shape of the line that json_shapes_read has just missed, which must be valid. Its
 * values are those of the projection from number `first_value` on. */
void json_shapes_learn(struct json_shapes *shapes, const struct json_parser *line,
                       size_t first_value);

#endif
