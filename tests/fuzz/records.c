#include "records.h"

#include <stdlib.h>

#include "select/records/sequence/sequence.h"

bool project_record(const struct layout *layout, kmp_bytes record, struct projection *projection)
{
    struct record_index index = {0};
    REQUIRE(record_index_make(&index, layout,
                              (struct segment){record.data, record.length, .is_whole = true}));
    REQUIRE(projection_start(projection, &index));
    layout->format->project(layout, &index, 0, record.length, projection);
    const bool is_sound = index.error == NULL && record_index_end_of(&index, 0) == record.length;
    record_index_free(&index);
    return is_sound;
}

/* The end of the record that starts at `start`, by the format's other way of reading. */
static size_t read_by_lines(const struct layout *layout, struct segment all, size_t start)
{
    struct record_parser parser = {0};
    size_t end = start;
    for (bool is_complete = false; !is_complete && end < all.length;) {
        const size_t from = end;
        end = past_newline(all.text, all.length, end);
        const struct segment record = {all.text + start, .length = end - start};
        is_complete = layout->format == &fasta_format
                          ? end < all.length && all.text[end] == '>'
                          : layout->format->add_line(layout, &parser, record, from - start);
    }
    return end;
}

void check_records(const struct record_settings *settings, kmp_simd simd, kmp_bytes text,
                   void (*check)(const struct layout *layout, kmp_bytes record,
                                 const struct projection *projection))
{
    struct layout_detector detector = {settings, .kernels = VEC_PICK(text_kernels, simd)};
    const uint8_t *bytes = text.data;
    const enum detection verdict = settings->kind->detect(
        &detector, (struct segment){bytes, text.length, true, .is_whole = true});
    REQUIRE(verdict == DETECTION_READY ||
            (verdict == DETECTION_FAILED && detector.error[0] != '\0'));
    const struct layout *layout = detector.layout;
    struct record_index index = {0};
    struct projection projection = {0};
    if (verdict == DETECTION_READY) {
        REQUIRE(detector.header_start <= detector.header_end && detector.header_end <= text.length);
        const struct segment all = {bytes + detector.header_end, text.length - detector.header_end,
                                    .is_whole = true};
        REQUIRE(record_index_make(&index, layout, all));
        REQUIRE((index.error == NULL) == (index.body_end == all.length));
        REQUIRE(layout->format->guess_start(layout, all.text, all.length) <= all.length);
        for (size_t at = 0, end = 0;
             (at = record_index_skip_gap(&index, layout, at)) < index.body_end; at = end) {
            end = record_index_end_of(&index, at);
            REQUIRE(end == read_by_lines(layout, all, at));
            const kmp_bytes record = {all.text + at, end - at};
            REQUIRE(project_record(layout, record, &projection));
            check(layout, record, &projection);
        }
    }
    projection_free(&projection);
    record_index_free(&index);
    free(detector.layout);
}
