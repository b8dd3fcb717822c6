/* JSON Lines: each byte of a value is found where it was written, no escape goes unseen, and a
 * value that is written back is read as it was. */
#include "records.h"
#include "select/records/json/escape.h"
#include "select/records/json/json.h"

static void check_bytes(struct value_cursor *cursor, kmp_bytes value, size_t at)
{
    const uint8_t *text = cursor->segment.data;
    for (size_t i = 0; i < value.length; i++) {
        const uint8_t byte = ((const uint8_t *)value.data)[i];
        const struct raw_span raw = value_cursor_locate(cursor, at + i, at + i + 1);
        REQUIRE(raw.start < raw.end && raw.end <= cursor->segment.length);
        if (raw.end - raw.start == 1) {
            REQUIRE(text[raw.start] == byte);
            continue;
        }
        const struct json_escape escape = json_read_escape(text + raw.start, raw.end - raw.start);
        REQUIRE(text[raw.start] == '\\' && escape.raw_length == raw.end - raw.start);
        REQUIRE(bytes_hold((kmp_bytes){escape.bytes, escape.length}, byte));
    }
}

/* A value that its record does not hold as it is must have an escape that the format finds. */
static void check_escape_is_found(const struct layout *layout, kmp_bytes record, kmp_bytes value)
{
    bool wanted[256] = {false};
    for (size_t i = 0; i < value.length; i++) {
        wanted[((const uint8_t *)value.data)[i]] = true;
    }
    struct record_index index = {0};
    REQUIRE(record_index_make(&index, layout,
                              (struct segment){record.data, record.length, .is_whole = true}));
    REQUIRE(layout->format->find_escape(layout, &index, wanted, 0) < record.length);
    record_index_free(&index);
}

static void check_rewriting(const struct layout *layout, kmp_bytes record,
                            const struct projection *projection)
{
    const uint8_t *text = record.data;
    const kmp_bytes value = projection_value(projection, 0);
    struct value_cursor cursor = value_cursor_start(layout, projection, record);
    struct raw_span raw = value_cursor_locate(&cursor, 0, value.length);
    struct buffer written = {0};
    struct buffer line = {0};
    struct projection again = {0};
    REQUIRE(buffer_append(&written, value.data, value.length));
    REQUIRE(layout->format->encode(layout, &written, projection->values[0].coding, record, &raw));
    REQUIRE(buffer_append(&line, text, raw.start) &&
            buffer_append(&line, written.data, written.length) &&
            buffer_append(&line, text + raw.end, record.length - raw.end));
    REQUIRE(project_record(layout, buffer_bytes(&line), &again));
    REQUIRE(bytes_equal(buffer_bytes(&again.text), buffer_bytes(&projection->text)));
    projection_free(&again);
    buffer_free(&line);
    buffer_free(&written);
}

static void check_object(const struct layout *layout, kmp_bytes record,
                         const struct projection *projection)
{
    if (layout->format != &json_format || projection->count == 0) {
        return;
    }
    struct value_cursor cursor = value_cursor_start(layout, projection, record);
    for (size_t i = 0; i < projection->count; i++) {
        const struct field_value *place = &projection->values[i];
        const kmp_bytes value = projection_value(projection, i);
        check_bytes(&cursor, value, place->at);
        if (memcmp((const uint8_t *)record.data + place->raw, value.data, value.length) != 0) {
            check_escape_is_found(layout, record, value);
        }
    }
    if (!bytes_hold(record, '\0')) { /* such a NUL is written as an escape, and read as C0 80 */
        check_rewriting(layout, record, projection);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Chance alone would seldom make an object with the right keys. */
    static const char *const AROUND[][2] = {
        {"", ""},
        {"{\"a\":", "}"},
        {"{\"a\":\"", "\"}\n"},
        {"{\"b\":[{\"c\":\"", "\"}]}"},
        {"{\"a\":1,\"b\":[{\"c\":\"\"}]}\n{\"a\":", ",\"b\":[{\"c\":2}]}\n{\"a\":null}\n"}};
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    const char *const *around = AROUND[take_byte(&input) % LENGTH_OF(AROUND)];
    struct buffer text = {0};
    REQUIRE(buffer_append_string(&text, around[0]) &&
            buffer_append(&text, input.data, input.length) &&
            buffer_append_string(&text, around[1]));
    struct field fields[] = {{STRING_BYTES("a"), .is_name = true},
                             {STRING_BYTES("b.c"), .is_name = true}};
    const struct record_settings settings = {&field_records, fields, LENGTH_OF(fields),
                                             .has_names = true, .has_header = true};
    check_records(&settings, simd, buffer_bytes(&text), check_object);
    buffer_free(&text);
    return 0;
}
