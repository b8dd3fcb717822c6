/* FASTA: a title line that begins with >, and then a sequence on any number of lines. */
#include "select/records/sequence/sequence.h"

/* A chunk whose first line is longer than this probably starts in a sequence that is not wrapped.
 */
enum { LONGEST_USUAL_TITLE = 4096 };

static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    (void)layout;
    const size_t end = past_newline(text, length, 0);
    return end > LONGEST_USUAL_TITLE && text[0] != '>' ? 0 : end;
}

/* Only a title has to be whole. */
static bool add_line(const struct layout *layout, struct progress_in_record *progress,
                     struct passage record, size_t from)
{
    (void)layout, (void)progress, (void)record, (void)from;
    return true;
}

/* A record ends at a newline that a > follows. */
static void mark_ends(const struct layout *layout, struct outline *outline)
{
    const struct passage passage = outline->passage;
    const size_t count = masks_for(passage.length);
    uint64_t *signs = outline->marks;
    layout->kernels->mark_bytes(passage.text, passage.length, '>', '>', signs);
    signs[count] = 0;
    for (size_t i = 0; i < count; i++) {
        outline->ends[i] = outline->newlines[i] & (signs[i] >> 1 | signs[i + 1] << (MASK_BITS - 1));
    }
}

static void make_outline(const struct layout *layout, struct outline *outline)
{
    const struct passage passage = outline->passage;
    const size_t length = passage.length;
    mark_ends(layout, outline);
    if (length > 0 && (passage.text[0] != '>' || passage.starts_mid_line)) {
        outline->lead_end = min_size(bitmap_next(outline->ends, 0, length) + 1, length);
    }
    if (passage.is_whole && length > 0) {
        bitmap_set(outline->ends, length - 1);
    }
    outline->body_end = bitmap_past_last(outline->ends, outline->lead_end, length);
    const bool has_title = bitmap_next(outline->newlines, outline->body_end, length) < length;
    outline->tail_end = has_title ? length : outline->body_end;
}

static void project(const struct layout *layout, const struct outline *outline, size_t start,
                    size_t end, struct view *view)
{
    const uint8_t *text = outline->passage.text;
    size_t at = start;
    if (start >= outline->lead_end) {
        at = min_size(bitmap_next(outline->newlines, start, end) + 1, end);
        fastx_project_title(layout, text, start, at, view);
    }
    if (layout->fastx_fields & FASTX_SEQ) {
        const size_t length =
            layout->kernels->remove_whitespace(text + at, end - at, view_next(view));
        view_commit(view, start, at, length, CODING_WRAPPED);
    }
}

const struct record_format fasta_format = {
    .guess_start = guess_start,
    .add_line = add_line,
    .outline = make_outline,
    .project = project,
};
