/* The format of JSON Lines: which lines are objects, and how a value is located and written. */
#include <stdlib.h>

#include "select/records/json/escape.h"
#include "select/records/json/json.h"
#include "select/records/json/parser.h"

/* The layout of one input. The flags of its paths follow it in the same block. */
struct json_layout {
    struct layout base;
    struct json_paths paths;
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

static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    (void)layout, (void)parser, (void)record, (void)from;
    return true;
}

/* Sets a parser to the line [start, end), and returns whether an object opens it. Files that were
 * joined may have a byte-order mark on any line. */
static inline bool start_line(struct json_parser *parser, const struct record_index *index,
                              size_t start, size_t end)
{
    const uint8_t *text = index->segment.text;
    const size_t at = start + utf8_bom_length(text + start, end - start);
    *parser = (struct json_parser){text, index->separators, json_skip_blanks(text, at, end), end,
                                   .record = start};
    return parser->at < end && text[parser->at] == '{';
}

static bool is_too_deep(const struct layout *layout, const struct record_index *index, size_t start,
                        size_t end)
{
    const struct line_ends brackets = {'{', '['};
    struct json_parser parser;
    return end - start > JSON_MAX_DEPTH &&
           layout->kernels->count_ends(index->segment.text + start, end - start, brackets) >
               JSON_MAX_DEPTH &&
           start_line(&parser, index, start, end) && !json_parse(&parser) && parser.is_too_deep;
}

/* Every line is tested, and not only those with a candidate, so that what is refused does not
 * depend on the patterns. */
static void refuse_deep_line(const struct layout *layout, struct record_index *index)
{
    for (size_t start = 0, end = 0; start < index->body_end; start = end) {
        end = record_index_end_of(index, start);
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
    memcpy(index->ends, index->newlines, masks_for(segment.length) * sizeof *index->ends);
    if (segment.is_whole && segment.length > 0) {
        bitmap_set(index->ends, segment.length - 1);
    }
    index->body_end = index->tail_end = bitmap_past_last(index->ends, 0, segment.length);
    layout->kernels->mark_bytes(segment.text, segment.length, '"', '\\', index->separators);
    layout->kernels->mark_bytes(segment.text, segment.length, '\\', '\\', index->marks);
    refuse_deep_line(layout, index);
}

/* A line that is no object has no values. */
static bool project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    struct json_parser parser;
    if (!start_line(&parser, index, start, end)) {
        return parser.at == end;
    }
    const size_t length = projection->text.length;
    const size_t count = projection->count;
    parser.paths = *paths_of(layout);
    parser.projection = projection;
    if (json_parse(&parser) && parser.at == end) {
        return true;
    }
    projection->text.length = length;
    projection->count = count;
    return parser.is_too_deep; /* which has a message of its own */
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

static size_t find_escape(const struct layout *layout, const struct record_index *index,
                          const bool wanted[256], size_t at)
{
    (void)layout;
    const size_t end = index->body_end;
    while ((at = bitmap_next(index->marks, at, end)) < end) {
        const struct json_escape escape = json_read_escape(index->segment.text + at, end - at);
        for (size_t i = 0; i < escape.length; i++) {
            if (wanted[escape.bytes[i]]) {
                return at;
            }
        }
        at += escape.raw_length;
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

/* A number or a word becomes a string, unless its new value is one too. */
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
        *layout = (struct json_layout){{&json_format, .kernels = detector->kernels},
                                       {settings->fields, count, (atomic_bool *)(layout + 1)}};
        for (size_t i = 0; i < count; i++) {
            atomic_init(&layout->paths.is_seen[i], false);
        }
    }
    return detector_accept(detector, (struct layout *)layout);
}
