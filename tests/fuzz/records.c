#include "records.h"

#include "select/records/sequence/sequence.h"

bool view_record(const struct layout *layout, kmp_bytes record, struct view *view)
{
    struct outline outline = {0};
    REQUIRE(outline_make(&outline, layout,
                         (struct passage){record.data, record.length, .is_whole = true}));
    REQUIRE(outline_start_view(&outline, view));
    layout->format->project(layout, &outline, 0, record.length, view);
    const bool is_sound = outline.error == NULL && outline_end_of(&outline, 0) == record.length;
    outline_free(&outline);
    return is_sound;
}

/* The end of the record that starts at `start`, by the format's other way of reading. */
static size_t read_by_lines(const struct layout *layout, struct passage all, size_t start)
{
    struct progress_in_record progress = {0};
    size_t end = start;
    for (bool is_complete = false; !is_complete && end < all.length;) {
        const size_t from = end;
        end = past_newline(all.text, all.length, end);
        const struct passage record = {all.text + start, .length = end - start};
        is_complete = layout->format == &fasta_format
                          ? end < all.length && all.text[end] == '>'
                          : layout->format->add_line(layout, &progress, record, from - start);
    }
    return end;
}

void check_records(const struct record_settings *settings, kmp_simd simd, kmp_bytes text,
                   void (*check)(const struct layout *layout, kmp_bytes record,
                                 const struct view *view))
{
    struct opening opening = {settings, .layout.kernels = VEC_PICK(text_kernels, simd)};
    const struct layout *layout = &opening.layout;
    const uint8_t *bytes = text.data;
    const enum verdict verdict =
        opening_decide(&opening, (struct passage){bytes, text.length, true, .is_whole = true});
    REQUIRE(verdict == VERDICT_READY || (verdict == VERDICT_FAILED && opening.error[0] != '\0'));
    struct outline outline = {0};
    struct view view = {0};
    if (verdict == VERDICT_READY) {
        REQUIRE(opening.header_start <= opening.header_end && opening.header_end <= text.length);
        const struct passage all = {bytes + opening.header_end, text.length - opening.header_end,
                                    .is_whole = true};
        REQUIRE(outline_make(&outline, layout, all));
        REQUIRE((outline.error == NULL) == (outline.body_end == all.length));
        REQUIRE(layout->format->guess_start(layout, all.text, all.length) <= all.length);
        for (size_t at = 0, end = 0;
             (at = outline_skip_gap(&outline, layout, at)) < outline.body_end; at = end) {
            end = outline_end_of(&outline, at);
            REQUIRE(end == read_by_lines(layout, all, at));
            const kmp_bytes record = {all.text + at, end - at};
            REQUIRE(view_record(layout, record, &view));
            check(layout, record, &view);
        }
    }
    view_free(&view);
    outline_free(&outline);
    opening_free(&opening);
}
