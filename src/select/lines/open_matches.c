#include "select/lines/open_matches.h"

#include "select/binary.h"
#include "select/line_matches.h"

static const uint8_t BOM[] = {0xef, 0xbb, 0xbf};

/* Numbers are kept in 7 bits to a byte, with the high bit set in all but the last. */
enum { VARINT_BITS = 7, VARINT_MORE = 0x80, VARINT_SIZE = 10 };

void open_matches_start(struct open_matches *open, uint64_t offset)
{
    open->window.length = 0;
    open->found.length = 0;
    open->excerpts.length = 0;
    open->excerpts_end = 0;
    open->bom_length = 0;
    open->line_offset = open->window_offset = open->next = open->may_end_by = offset;
    open->first_offset = open->last_offset = offset;
    open->is_closed = false;
}

void open_matches_free(struct open_matches *open)
{
    buffer_free(&open->window);
    buffer_free(&open->found);
    buffer_free(&open->excerpts);
}

/* Into room that has been reserved. */
static void put_varint(struct buffer *buffer, uint64_t number)
{
    for (; number >= VARINT_MORE; number >>= VARINT_BITS) {
        buffer->data[buffer->length++] = (uint8_t)(number | VARINT_MORE);
    }
    buffer->data[buffer->length++] = (uint8_t)number;
}

static uint64_t take_varint(const struct buffer *buffer, size_t *at)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += VARINT_BITS) {
        const uint8_t byte = buffer->data[(*at)++];
        number |= (uint64_t)(byte % VARINT_MORE) << shift;
        if (byte < VARINT_MORE) {
            return number;
        }
    }
}

static uint64_t window_end(const struct open_matches *open)
{
    return open->window_offset + open->window.length;
}

/* The bytes of the input in [start, end). */
struct stretch {
    uint64_t start;
    uint64_t end;
};

/* All that the excerpt of a match can take. A match is kept only once the window holds that much,
 * so the result is the same when it is listed. */
static struct stretch excerpt_of(const struct open_matches *open, const struct plan *plan,
                                 uint64_t start, uint64_t end)
{
    const size_t reach = plan->selection.lines.excerpt_reach;
    return (struct stretch){start - min_u64(start - open->line_offset, reach),
                            min_u64(end + reach, window_end(open))};
}

static bool keep(struct open_matches *open, const struct plan *plan, struct line_match match)
{
    const uint64_t start = open->window_offset + match.start;
    const uint64_t end = open->window_offset + match.end;
    const struct stretch excerpt = excerpt_of(open, plan, start, end);
    const uint64_t fresh = max_u64(excerpt.start, open->excerpts_end);
    if (!buffer_reserve(&open->found, 3 * (size_t)VARINT_SIZE) ||
        !buffer_append(&open->excerpts, open->window.data + (fresh - open->window_offset),
                       (size_t)(excerpt.end - fresh))) {
        return false;
    }
    put_varint(&open->found, start - open->last_offset);
    put_varint(&open->found, end - start);
    put_varint(&open->found, match.pattern);
    open->excerpts_end = excerpt.end;
    open->last_offset = start;
    open->next = end;
    open->is_closed =
        binary_checks_matches(plan) && binary_withholds(match.text.data, match.text.length);
    return true;
}

/* Keeps the matches that start in the window from `next` up to `limit`. */
static bool search(struct open_matches *open, struct events *events, size_t limit)
{
    const struct chunk window = {.text = open->window.data,
                                 .length = open->window.length,
                                 .begin = (size_t)(open->next - open->window_offset),
                                 .end = limit,
                                 .offset = open->window_offset};
    if (window.begin >= limit || open->may_end_by <= open->next) {
        return true;
    }
    struct line_matches matches =
        line_matches_start(events->plan, events->scratch->line_finder, &window);
    for (struct line_match match;
         !open->is_closed && line_matches_next(&matches, SIZE_MAX, &match);) {
        if (!keep(open, events->plan, match)) {
            return false;
        }
    }
    return true;
}

/* Drops the text before `offset`, all but the margin that a later match may need. */
static void move_on(struct open_matches *open, uint64_t offset, size_t margin)
{
    open->next = max_u64(offset, open->next);
    const size_t passed = (size_t)(offset - open->window_offset);
    buffer_drop(&open->window, passed - min_size(passed, margin));
    open->window_offset += passed - min_size(passed, margin);
}

/* How far from its start a match can need the text, on either side. */
static size_t margin_of(const struct plan *plan)
{
    return plan->max_span + plan->selection.lines.excerpt_reach;
}

/* Counts the bytes of a byte-order mark at the start of the input, which may come in parts. */
static void note_bom(struct open_matches *open, struct text_slice part)
{
    for (size_t i = 0; i < part.length && part.offset + i == open->bom_length; i++) {
        if (open->bom_length < sizeof BOM && part.text[i] == BOM[open->bom_length]) {
            open->bom_length++;
        }
    }
}

bool open_matches_add(struct open_matches *open, struct events *events, struct text_slice part,
                      bool has_match, bool last)
{
    const struct plan *plan = events->plan;
    const size_t margin = margin_of(plan);
    part.length -= last && part.length > 0 && is_line_end(plan->ends, part.text[part.length - 1]);
    note_bom(open, part);
    if (has_match) {
        open->may_end_by = part.offset + part.length + plan->max_span;
    } else if (open->may_end_by <= open->next && part.length > 2 * margin) {
        part = subslice(part, part.length - 2 * margin, part.length); /* only its end can matter */
        open->window.length = 0;
        open->window_offset = part.offset;
        open->next = part.offset + margin;
    }
    if (!buffer_append(&open->window, part.text, part.length)) {
        return false;
    }
    /* The last margin is searched again, so this waits until there is twice as much. */
    const size_t length = open->window.length;
    if (last) {
        return search(open, events, length);
    }
    if (window_end(open) - open->next < 2 * (uint64_t)margin) {
        return true;
    }
    const bool searched = search(open, events, length - margin);
    move_on(open, window_end(open) - margin, margin);
    return searched;
}

/* The window holds less than four margins. So after that many NULs it holds nothing else, and can
 * be moved over the rest. */
bool open_matches_add_nuls(struct open_matches *open, struct events *events, uint64_t count)
{
    static const uint8_t NULS[4096];
    const uint64_t added = min_u64(count, 4 * (uint64_t)margin_of(events->plan));
    for (const uint64_t end = window_end(open) + added; window_end(open) < end;) {
        const struct text_slice part = {NULS, size_up_to(end - window_end(open), sizeof NULS),
                                        window_end(open), false};
        if (!open_matches_add(open, events, part, false, false)) {
            return false;
        }
    }
    open->window_offset += count - added;
    open->next += count - added;
    return true;
}

static uint64_t column_of(const struct open_matches *open, const struct plan *plan, uint64_t start)
{
    const bool follows_bom =
        plan->selection.lines.skips_bom && open->bom_length == sizeof BOM && start >= sizeof BOM;
    return 1 + start - open->line_offset - (follows_bom ? sizeof BOM : 0);
}

void open_matches_list(struct open_matches *open, struct events *events, uint64_t line_number)
{
    size_t used = 0; /* of `excerpts`, up to the end of the latest */
    uint64_t last_end = 0;
    for (size_t at = 0; at < open->found.length;) {
        const uint64_t start = open->first_offset + take_varint(&open->found, &at);
        const uint64_t end = start + take_varint(&open->found, &at);
        const size_t pattern = (size_t)take_varint(&open->found, &at);
        const struct stretch excerpt = excerpt_of(open, events->plan, start, end);
        const size_t length = (size_t)(excerpt.end - excerpt.start);
        used += (size_t)(excerpt.end - max_u64(excerpt.start, last_end));
        const struct text_slice around = {open->excerpts.data + used - length, length,
                                          excerpt.start, false};
        const struct lone_match match = {(size_t)(start - excerpt.start),
                                         (size_t)(end - excerpt.start), pattern,
                                         column_of(open, events->plan, start)};
        events_add_match(events, &match, around, line_number);
        open->first_offset = start;
        last_end = excerpt.end;
    }
    open->found.length = 0;
    open->excerpts.length = 0;
    open->excerpts_end = 0;
}
