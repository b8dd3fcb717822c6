/* The format of JSON Lines: which lines are objects, and how a value is located and written. */
#include <kmpgrep/kmp.h>
#include <stdlib.h>

#include "select/records/json/escape.h"
#include "select/records/json/json.h"
#include "select/records/json/parser.h"
#include "select/records/json/shapes.h"

/* The layout of one input. The array `paths.is_seen` follows it in the same block. */
struct json_layout {
    struct layout base;
    struct json_paths paths;
    bool may_start_key[256];
};

static const struct json_paths *paths_of(const struct layout *layout)
{
    return &((const struct json_layout *)layout)->paths;
}

static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    (void)layout;
    return past_newline(text, length, 0);
}

/* Every line is a complete record. */
static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    (void)layout, (void)parser, (void)record, (void)from;
    return true;
}

/* Sets a parser to the line [start, end), whose quotes it marks, and returns whether an object
 * opens the line. Files that were concatenated may have a byte-order mark on any line. */
static inline bool start_line(struct json_parser *parser, const struct layout *layout,
                              const struct record_index *index, size_t start, size_t end)
{
    const uint8_t *text = index->segment.text;
    const size_t first_mask = start / MASK_BITS;
    const size_t marked_from = first_mask * MASK_BITS;
    const size_t marked_to = min_size(masks_for(end) * MASK_BITS, index->segment.length);
    layout->kernels->mark_bytes(text + marked_from, marked_to - marked_from, '"', '\\',
                                index->separators + first_mask);
    const size_t at = start + utf8_bom_length(text + start, end - start);
    *parser = (struct json_parser){text, index->separators, json_skip_blanks(text, at, end), end,
                                   .record = start};
    return parser->at < end && text[parser->at] == '{';
}

/* Only a line with more opening brackets than the limit needs to be parsed to find out. */
static bool is_too_deep(const struct layout *layout, const struct record_index *index, size_t start,
                        size_t end)
{
    const struct line_ends brackets = {'{', '['};
    struct json_parser parser;
    if (end - start <= JSON_MAX_DEPTH ||
        layout->kernels->count_ends(index->segment.text + start, end - start, brackets) <=
            JSON_MAX_DEPTH) {
        return false;
    }
    if (!start_line(&parser, layout, index, start, end)) {
        return false;
    }
    const bool is_valid = json_parse(&parser);
    return !is_valid && parser.is_too_deep;
}

/* A line that is long enough to be too deep covers an aligned block of this size, so only blocks
 * without a line end need a closer look. */
enum { LONG_LINE_BLOCK = JSON_MAX_DEPTH / 2 };

static bool has_line_end(const struct record_index *index, size_t block)
{
    uint64_t any = 0;
    for (size_t i = 0; i < LONG_LINE_BLOCK / MASK_BITS; i++) {
        any |= index->ends[block / MASK_BITS + i];
    }
    return any != 0;
}

/* Every long line is tested, and not only those with a candidate, so that what is refused does not
 * depend on the patterns. */
static void refuse_deep_line(const struct layout *layout, struct record_index *index)
{
    size_t end = 0;
    for (size_t block = 0; block + LONG_LINE_BLOCK <= index->body_end; block += LONG_LINE_BLOCK) {
        if (block < end || has_line_end(index, block)) {
            continue;
        }
        const size_t start = record_index_start_of(index, layout, block);
        end = record_index_end_of(index, block);
        if (is_too_deep(layout, index, start, end)) {
            index->refusal = "this record is nested deeper than the limit of " JSON_DEPTH_LIMIT
                             ", so it was not searched";
            index->refusal_at = start;
            return;
        }
    }
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    const struct segment segment = index->segment;
    if (segment.is_whole && segment.length > 0) {
        memcpy(index->ends, index->newlines, masks_for(segment.length) * sizeof *index->ends);
        bitmap_set(index->ends, segment.length - 1);
    } else {
        index->ends = index->newlines;
    }
    index->body_end = index->tail_end = bitmap_past_last(index->ends, 0, segment.length);
    refuse_deep_line(layout, index);
    json_shapes_clear(index->cache, segment.length);
}

/* A line that is no valid object has no values, and is a misfit unless it is blank. */
static bool project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    struct json_parser parser;
    if (!start_line(&parser, layout, index, start, end)) {
        return parser.at == end;
    }
    const size_t first_value = projection->count;
    parser.projection = projection;
    if (json_shapes_read(index->cache, &parser)) {
        return true;
    }
    parser.paths = *paths_of(layout);
    if (json_parse(&parser) && parser.at == end) {
        json_shapes_learn(index->cache, &parser, first_value);
        return true;
    }
    projection_truncate(projection, first_value);
    return parser.is_too_deep; /* that is a refusal, and not a misfit */
}

static const struct field *missing_field(const struct layout *layout)
{
    const struct json_paths *paths = paths_of(layout);
    for (size_t i = 0; i < paths->count; i++) {
        if (!paths->is_seen[i]) {
            return &paths->fields[i];
        }
    }
    return NULL;
}

/* Unless a short escape such as \n is wanted, only those of the form \uXXXX are sought. A u that
 * follows an escaped backslash may be taken for one, which costs only a parse. */
static size_t find_escape(const struct layout *layout, const struct record_index *index,
                          const bool wanted[256], size_t at)
{
    (void)layout;
    const uint8_t *text = index->segment.text;
    const size_t end = index->body_end;
    /* This many bytes of \u are sought: the backslash alone, or both. */
    const size_t sought = json_has_short_escape(wanted) ? 1 : 2;
    const uint8_t *found = NULL;
    while ((found = kmp_memmem(text + at, end - at, "\\u", sought)) != NULL) {
        at = (size_t)(found - text);
        const struct json_escape escape = json_read_escape(found, end - at);
        for (size_t i = 0; i < escape.length; i++) {
            if (wanted[escape.bytes[i]]) {
                return at;
            }
        }
        at++;
    }
    return end;
}

static struct value_piece read_piece(const struct layout *layout, unsigned coding, kmp_bytes text,
                                     size_t raw, size_t most)
{
    (void)layout, (void)coding;
    const uint8_t *bytes = text.data;
    if (raw < text.length && bytes[raw] == '\\') {
        const struct json_escape escape = json_read_escape(bytes + raw, text.length - raw);
        return (struct value_piece){{raw, raw + escape.raw_length}, escape.length};
    }
    const size_t end = find_byte(bytes, '\\', raw, raw + min_size(most, text.length - raw));
    return (struct value_piece){{raw, end}, end - raw};
}

/* The old value is a string if it is spliceable. Any other is a number or a word such as true, and
 * gains quotes unless the new value is a number, true, false or null. */
static bool encode(const struct layout *layout, struct buffer *value, unsigned coding,
                   kmp_bytes record, struct raw_span *raw)
{
    (void)layout, (void)record, (void)raw;
    if ((coding & CODING_SPLICEABLE) != 0) {
        return json_escape(value, false);
    }
    return json_is_scalar(buffer_bytes(value)) || json_escape(value, true);
}

static const struct hint MISFIT =
    HINT("this line has a match, but is no JSON object and so has no fields",
         "search such lines without --field", AT_ONCE);

const struct record_format json_format = {
    .cache_size = sizeof(struct json_shapes),
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .misfit_hint = &MISFIT,
    .missing_field = missing_field,
    .find_escape = find_escape,
    .read_piece = read_piece,
    .encode = encode,
};

/* A key may also begin with an escape, or be empty and so begin with its closing quote. */
static void note_key_starts(struct json_layout *layout)
{
    layout->may_start_key['\\'] = layout->may_start_key['"'] = true;
    for (size_t i = 0; i < layout->paths.count; i++) {
        const kmp_bytes path = layout->paths.fields[i].text;
        const uint8_t *text = path.data;
        for (size_t at = 0; at < path.length; at++) {
            layout->may_start_key[text[at]] |= at == 0 || text[at - 1] == '.';
        }
    }
    layout->paths.may_start_key = layout->may_start_key;
}

enum detection json_accept(struct layout_detector *detector)
{
    const struct record_settings *settings = detector->settings;
    const size_t count = settings->field_count;
    for (size_t i = 0; i < count; i++) {
        if (!settings->fields[i].is_name) {
            return detector_fail(detector,
                                 "JSON Lines has no columns, so --field takes only paths");
        }
    }
    struct json_layout *layout = malloc(sizeof *layout + count * sizeof(atomic_bool));
    if (layout != NULL) {
        *layout = (struct json_layout){
            .base = {&json_format, .kernels = detector->kernels},
            .paths = {settings->fields, count, .is_seen = (atomic_bool *)(layout + 1)}};
        note_key_starts(layout);
        for (size_t i = 0; i < count; i++) {
            atomic_init(&layout->paths.is_seen[i], false);
        }
    }
    return detector_accept(detector, (struct layout *)layout);
}
