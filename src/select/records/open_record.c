#include "select/records/open_record.h"

static bool is_short(const struct seam *seam, kmp_bytes part)
{
    return seam_share(part.length, seam->max_span) == part.length;
}

/* Keeps the back edge of a long part that starts at `position`, and a margin before that. */
static bool keep_edge(struct seam *seam, kmp_bytes part, uint64_t position)
{
    const size_t skipped = part.length - 2 * seam->max_span;
    seam->text.length = 0;
    seam->next = seam->max_span;
    seam->position = position + skipped;
    return buffer_append(&seam->text, (const uint8_t *)part.data + skipped, 2 * seam->max_span);
}

bool seam_start(struct seam *seam, kmp_bytes part)
{
    seam->text.length = seam->next = 0;
    seam->position = 0;
    return is_short(seam, part) ? buffer_append(&seam->text, part.data, part.length)
                                : keep_edge(seam, part, 0);
}

bool seam_sew(struct seam *seam, kmp_bytes part, bool last, struct chunk *due)
{
    struct buffer *text = &seam->text;
    const bool closes = last && is_short(seam, part);
    if (!buffer_append(text, part.data, min_size(part.length, 2 * seam->max_span)) ||
        (closes && !buffer_append(text, "", 1))) {
        return false;
    }
    *due = chunk_whole(text->data, text->length, seam->position);
    due->begin = seam->next;
    /* Short parts are gathered until they outweigh the margins, which keeps the work linear. */
    if (!closes) {
        const bool waits = is_short(seam, part) && text->length - seam->next < 3 * seam->max_span;
        due->end = waits ? due->begin : text->length - seam->max_span;
    }
    seam->next = due->end;
    return true;
}

bool seam_pass(struct seam *seam, kmp_bytes part)
{
    if (!is_short(seam, part)) {
        return keep_edge(seam, part, seam_end(seam) - 2 * seam->max_span);
    }
    const size_t spent = seam->next - min_size(seam->next, seam->max_span);
    if (spent > 0) {
        buffer_drop(&seam->text, spent);
        seam->next -= spent;
        seam->position += spent;
    }
    return true;
}
