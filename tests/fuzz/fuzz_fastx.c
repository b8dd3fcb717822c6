/* FASTA and FASTQ: both ways of reading agree, and each letter is found where it was written. */
#include "records.h"

/* The first byte from `at` on that is neither white space nor in a comment. */
static size_t next_letter(kmp_bytes record, size_t at)
{
    const uint8_t *text = record.data;
    while (at < record.length && (text[at] <= ' ' || (text[at] == ';' && text[at - 1] == '\n'))) {
        at = text[at] == ';' ? past_newline(text, record.length, at) : at + 1;
    }
    return at;
}

static void check_sequence(const struct layout *layout, kmp_bytes record,
                           const struct projection *projection)
{
    const uint8_t *text = record.data;
    REQUIRE(projection->count == 2);
    const struct field_value *sequence = &projection->values[1];
    struct value_cursor cursor = value_cursor_start(layout, projection, record);
    size_t next = sequence->raw;
    for (size_t at = sequence->at; at + 1 < projection->text.length; at++) {
        const struct raw_span raw = value_cursor_locate(&cursor, at, at + 1);
        REQUIRE(raw.end == raw.start + 1 && text[raw.start] == projection->text.data[at]);
        REQUIRE(raw.start == (sequence->coding == CODING_PLAIN ? next : next_letter(record, next)));
        next = raw.end;
    }
    next = next_letter(record, next);
    REQUIRE(text[0] == '>' ? next == record.length : text[next] == '+');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    struct field fields[] = {
        {.text = take_byte(&input) & 1 ? STRING_BYTES("id") : STRING_BYTES("name")},
        {.text = STRING_BYTES("seq")}};
    const struct record_settings settings = {&sequence_records, fields,
                                             .field_count = LENGTH_OF(fields)};
    check_records(&settings, simd, input, check_sequence);
    return 0;
}
