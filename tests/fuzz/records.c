#include "records.h"

#include <stdlib.h>

#include "select/records/sequence/sequence.h"
#include "select/records/table/table.h"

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

/* A format may learn from the earlier records of a segment, which must not change any value. */
static void check_in_place(const struct layout *layout, const struct record_index *index,
                           struct raw_span record, const struct projection *alone)
{
    struct projection projection = {0};
    REQUIRE(projection_start(&projection, index));
    layout->format->project(layout, index, record.start, record.end, &projection);
    REQUIRE(bytes_equal(buffer_bytes(&projection.text), buffer_bytes(&alone->text)));
    projection_free(&projection);
}

/* Checks the records that one layout reads, and returns where it has a doubt, or the end. */
static size_t check_layout(const struct layout *layout, struct segment all, record_check *check)
{
    struct record_index index = {0};
    struct projection projection = {0};
    REQUIRE(record_index_make(&index, layout, all));
    REQUIRE((index.error == NULL && index.doubt == 0) == (index.body_end == all.length));
    REQUIRE(layout->format->guess_start(layout, all.text, all.length) <= all.length);
    for (size_t at = 0, end = 0; (at = record_index_skip_gap(&index, layout, at)) < index.body_end;
         at = end) {
        end = record_index_end_of(&index, at);
        REQUIRE(end == read_by_lines(layout, all, at));
        const kmp_bytes record = {all.text + at, end - at};
        REQUIRE(project_record(layout, record, &projection));
        check_in_place(layout, &index, (struct raw_span){at, end}, &projection);
        check(layout, record, &projection);
    }
    const size_t end = index.doubt != 0 ? index.body_end : all.length;
    projection_free(&projection);
    record_index_free(&index);
    return end;
}

void check_records(const struct record_settings *settings, kmp_simd simd, kmp_bytes text,
                   record_check *check)
{
    enum { MOST_LAYOUTS = 6 };
    struct layout_detector detector = {settings, VEC_PICK(text_kernels, simd), .name = "input"};
    const uint8_t *bytes = text.data;
    for (size_t at = 0, layouts = 0; at < text.length; layouts++) {
        /* Only tables have doubts, and only logs any number of them. */
        REQUIRE(layouts < MOST_LAYOUTS || ((const struct table *)detector.layout)->is_log);
        detector.header_start = detector.header_end = 0;
        const enum detection verdict =
            settings->kind->detect(&detector, (struct segment){bytes + at, text.length - at,
                                                               layouts == 0, .is_whole = true});
        if (verdict != DETECTION_READY) {
            REQUIRE(verdict == DETECTION_FAILED && detector.error[0] != '\0');
            break;
        }
        at += detector.header_end;
        REQUIRE(detector.header_start <= detector.header_end && at <= text.length);
        at += check_layout(detector.layout,
                           (struct segment){bytes + at, text.length - at, .is_whole = true}, check);
    }
    detector_reset(&detector);
}
