/* FASTA: a title line that begins with >, and then a sequence on any number of lines. The sequence
 * is a streamed field. */
#include "select/records/sequence/sequence.h"

/* A chunk whose first line is longer than this probably starts in a sequence that is not wrapped. A
 * segment can start anywhere in a sequence, so the guess is then the start of the chunk. */
enum { LONGEST_USUAL_TITLE = 4096 };

static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    (void)layout;
    const size_t end = past_newline(text, length, 0);
    return end > LONGEST_USUAL_TITLE && text[0] != '>' && text[0] != FASTX_COMMENT ? 0 : end;
}

/* The only line that is ever held is a title, after which the streamed field begins. */
static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    (void)layout, (void)parser, (void)record, (void)from;
    return true;
}

/* A record ends at a newline that a > follows. Comments are found in the same pass. */
static void mark_ends(const struct layout *layout, struct record_index *index)
{
    const struct segment segment = index->segment;
    const size_t count = masks_for(segment.length);
    uint64_t *signs = index->marks;
    layout->kernels->mark_bytes(segment.text, segment.length, '>', FASTX_COMMENT, signs);
    signs[count] = 0;
    for (size_t i = 0; i < count; i++) {
        /* Keep each newline whose next byte is a sign. That byte may be in the next mask. */
        index->ends[i] = index->newlines[i] & (signs[i] >> 1 | signs[i + 1] << (MASK_BITS - 1));
        for (uint64_t left = index->ends[i]; left != 0; left &= left - 1) {
            const size_t at = i * MASK_BITS + lowest_bit(left);
            if (segment.text[at + 1] == FASTX_COMMENT) {
                bitmap_unset(index->ends, at);
                index->has_comments = true;
            }
        }
    }
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    const struct segment segment = index->segment;
    const size_t length = segment.length;
    const size_t last_line = bitmap_past_last(index->newlines, 0, length);
    index->has_wraps = true;
    index->has_comments = length > 0 && fastx_starts_comment(segment, 0);
    index->ends_in_comment = last_line < length && fastx_starts_comment(segment, last_line);
    mark_ends(layout, index);
    if (length > 0 && (segment.text[0] != '>' || segment.starts_mid_line)) {
        index->lead_end = min_size(bitmap_next(index->ends, 0, length) + 1, length);
    }
    if (segment.is_whole && length > 0) {
        bitmap_set(index->ends, length - 1);
    }
    index->body_end = bitmap_past_last(index->ends, index->lead_end, length);
    /* The last record is a tail only if its title line is complete. */
    const bool has_title = bitmap_next(index->newlines, index->body_end, length) < length;
    index->tail_end = has_title ? length : index->body_end;
}

static bool project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    const uint8_t *text = index->segment.text;
    size_t at = start;
    if (start >= index->lead_end) { /* a lead has no title */
        at = min_size(bitmap_next(index->newlines, start, end) + 1, end);
    }
    if (fastx_project_title(layout, text, start, at, projection)) {
        fastx_project_lines(layout, index, start, (struct raw_span){at, end}, projection);
    }
    return true;
}

const struct record_format fasta_format = {
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .find_escape = fastx_find_escape,
    .read_piece = fastx_read_piece,
    .id = fastx_id,
};
