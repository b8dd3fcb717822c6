#include "select/records/carry.h"

static bool is_short(const struct carry *carry, kmp_bytes part)
{
    return carry_edge(part.length, carry->max_span) == part.length;
}

/* Keeps the back edge of a long part that starts at `position`, and a margin before that. */
static bool keep_edge(struct carry *carry, kmp_bytes part, uint64_t position)
{
    const size_t skipped = part.length - 2 * carry->max_span;
    carry->text.length = 0;
    carry->next = carry->max_span;
    carry->position = position + skipped;
    return buffer_append(&carry->text, (const uint8_t *)part.data + skipped, 2 * carry->max_span);
}

bool carry_start(struct carry *carry, kmp_bytes part)
{
    carry->text.length = carry->next = 0;
    carry->position = 0;
    return is_short(carry, part) ? buffer_append(&carry->text, part.data, part.length)
                                 : keep_edge(carry, part, 0);
}

bool carry_extend(struct carry *carry, kmp_bytes part, bool last, struct chunk *due)
{
    struct buffer *text = &carry->text;
    /* A short last part is searched here up to the NUL that ends the value. The scan has searched
     * the end of a long one. */
    const bool closes = last && is_short(carry, part);
    if (!buffer_append(text, part.data, min_size(part.length, 2 * carry->max_span)) ||
        (closes && !buffer_append(text, "", 1))) {
        return false;
    }
    *due = chunk_whole(text->data, text->length, carry->position);
    due->begin = carry->next;
    /* Short parts are gathered until they outweigh the margins, which keeps the work linear. */
    if (!closes) {
        const bool waits =
            is_short(carry, part) && text->length - carry->next < 3 * carry->max_span;
        due->end = waits ? due->begin : text->length - carry->max_span;
    }
    carry->next = due->end;
    return true;
}

bool carry_advance(struct carry *carry, kmp_bytes part)
{
    if (!is_short(carry, part)) {
        return keep_edge(carry, part, carry_end(carry) - 2 * carry->max_span);
    }
    const size_t spent = carry->next - min_size(carry->next, carry->max_span);
    buffer_drop(&carry->text, spent);
    carry->next -= spent;
    carry->position += spent;
    return true;
}
