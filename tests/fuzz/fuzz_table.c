/* Tables and logs: both ways of reading agree, and a value that is written back is read as it was.
 */
#include "records.h"
#include "select/records/table/table.h"

static void check_row(const struct layout *layout, kmp_bytes record,
                      const struct projection *projection)
{
    if (layout->format != &table_format || projection->count == 0) {
        return;
    }
    const uint8_t *text = record.data;
    const kmp_bytes value = projection_value(projection, 0);
    struct value_cursor cursor = value_cursor_start(layout, projection, record);
    struct raw_span raw = value_cursor_locate(&cursor, 0, value.length);
    REQUIRE(raw.start == projection->values[0].raw && raw.end <= record.length);
    if (value.length == 0 || ((const struct table *)layout)->is_log ||
        !quoting_hides_separators(((const struct table *)layout)->dialect.quoting)) {
        return;
    }
    struct buffer cell = {0};
    struct buffer row = {0};
    struct projection again = {0};
    REQUIRE(buffer_append(&cell, value.data, value.length));
    REQUIRE(layout->format->encode(layout, &cell, projection->values[0].coding, record, &raw));
    REQUIRE(buffer_append(&row, text, raw.start) && buffer_append(&row, cell.data, cell.length) &&
            buffer_append(&row, text + raw.end, record.length - raw.end));
    struct table certain = *(const struct table *)layout; /* new quotes may raise a doubt */
    certain.doubts = 0;
    REQUIRE(project_record(&certain.base, buffer_bytes(&row), &again));
    REQUIRE(bytes_equal(buffer_bytes(&again.text), buffer_bytes(&projection->text)));
    projection_free(&again);
    buffer_free(&row);
    buffer_free(&cell);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct delimiter DELIMITERS[] = {
        {",", 1}, {" ", 1}, {"\t", 1}, {"\xc2\xa6", 2}, {"", 0}};
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    const size_t delimiter = take_byte(&input) % (LENGTH_OF(DELIMITERS) + 2);
    const uint8_t choice = take_byte(&input);
    const size_t quoting = take_byte(&input) % (2 * QUOTING_COUNT);
    const size_t column = choice >> 2 & 3;
    struct field fields[] = {{{"a", 1}, choice & 1, .has_numbers = (choice & 1) == 0},
                             {NO_BYTES, false, true, {column, choice & 16 ? SIZE_MAX : column}}};
    struct record_settings settings = {.kind = &field_records,
                                       .fields = fields,
                                       .field_count = LENGTH_OF(fields),
                                       .has_names = choice & 1,
                                       .has_header = choice & 3,
                                       .has_quoting = quoting < QUOTING_COUNT,
                                       .quoting = quoting};
    if (delimiter < LENGTH_OF(DELIMITERS)) {
        settings.has_delimiter = true;
        settings.delimiter = DELIMITERS[delimiter];
    }
    check_records(&settings, simd, input, check_row);
    return 0;
}
