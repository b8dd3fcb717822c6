#include "select/records/json/shapes.h"

#include "select/records/json/leaf.h"

enum {
    WORD_SIZE = sizeof(uint64_t),
    /* At most this many gaps are tried at one place, which keeps the reading linear. */
    MOST_CHOICES = 16,
    /* Shapes are given up for the rest of a segment once misses outnumber hits by this many. */
    MOST_EXCESS_MISSES = 32,
};

void json_shapes_clear(struct json_shapes *shapes, size_t segment_length)
{
    shapes->segment_length = segment_length;
    shapes->hits = shapes->misses = 0;
    shapes->steps[0] = (struct json_step){0};
    shapes->count = 1;
}

/* Compares a word at a time, so it reads up to WORD_SIZE bytes past the ends. */
static ALWAYS_INLINE bool are_equal(const uint8_t *a, const uint8_t *b, size_t length)
{
    for (; length >= WORD_SIZE; length -= WORD_SIZE, a += WORD_SIZE, b += WORD_SIZE) {
        if (load_u64(a) != load_u64(b)) {
            return false;
        }
    }
    return ((load_u64(a) ^ load_u64(b)) & low_bits(8 * length)) == 0;
}

/* Moves past the gap and the leaf of a step, if they stand at `at`. */
static ALWAYS_INLINE bool take_step(struct json_parser *parser, const struct json_step *step,
                                    size_t at)
{
    if (step->gap_length > parser->end - at ||
        !are_equal(parser->text + at, parser->text + step->gap, step->gap_length)) {
        return false;
    }
    parser->at = at + step->gap_length;
    return step->ends_line || read_leaf(parser, step->is_chosen);
}

/* Walks down the trie. If no step fits, it notes the place, and returns false. */
static ALWAYS_INLINE bool follow_steps(struct json_shapes *shapes, struct json_parser *parser)
{
    for (struct json_step *step = shapes->steps; !step->ends_line;) {
        const size_t at = parser->at;
        uint16_t *link = &step->next;
        size_t choices = 0;
        for (; *link != 0 && !take_step(parser, &shapes->steps[*link], at); choices++) {
            link = &shapes->steps[*link].other;
        }
        if (*link == 0) {
            shapes->link = choices < MOST_CHOICES ? link : NULL;
            shapes->link_at = at;
            return false;
        }
        step = &shapes->steps[*link];
    }
    return true;
}

bool json_shapes_read(struct json_shapes *shapes, const struct json_parser *line)
{
    shapes->link = NULL;
    if (shapes->segment_length - line->end < WORD_SIZE ||
        shapes->misses > shapes->hits + MOST_EXCESS_MISSES) {
        return false;
    }
    const size_t first_value = line->projection->count;
    struct json_parser parser = *line; /* a local, which can live in registers */
    if (follow_steps(shapes, &parser)) {
        shapes->hits++;
        return true;
    }
    shapes->misses++;
    projection_truncate(line->projection, first_value);
    return false;
}

/* Whether the string that the parser is at is a key. If so, the parser moves past it. */
static bool skip_key(struct json_parser *parser)
{
    struct json_parser ahead = *parser;
    read_leaf(&ahead, false);
    if (ahead.text[json_skip_blanks(ahead.text, ahead.at, ahead.end)] != ':') {
        return false;
    }
    parser->at = ahead.at;
    return true;
}

/* Moves to the next leaf of a valid line, or to its end. */
static void skip_gap(struct json_parser *parser)
{
    while (parser->at < parser->end) {
        const uint8_t byte = parser->text[parser->at];
        if (bytes_hold(STRING_BYTES("{}[]:, \t\r\n"), byte)) {
            parser->at++;
        } else if (byte != '"' || !skip_key(parser)) {
            return;
        }
    }
}

void json_shapes_learn(struct json_shapes *shapes, const struct json_parser *line,
                       size_t first_value)
{
    const struct projection *projection = line->projection;
    struct json_parser parser = *line;
    parser.at = shapes->link_at;
    size_t value = first_value;
    for (uint16_t *link = shapes->link; link != NULL && shapes->count < JSON_MAX_STEPS;) {
        struct json_step *step = &shapes->steps[shapes->count];
        *link = (uint16_t)shapes->count++;
        const size_t gap = parser.at;
        skip_gap(&parser);
        *step = (struct json_step){.gap = (uint32_t)gap, .gap_length = (uint32_t)(parser.at - gap)};
        step->ends_line = !read_leaf(&parser, false);
        while (value < projection->count && projection->values[value].raw < gap) {
            value++;
        }
        step->is_chosen = value < projection->count && projection->values[value].raw < parser.at;
        link = step->ends_line ? NULL : &step->next;
    }
}
