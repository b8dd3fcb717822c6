#include "select/lines/open_line.h"

#include <errno.h>

#include "select/binary.h"
#include "select/line_matches.h"

void open_line_start(struct open_line *line, uint64_t offset)
{
    line->offset = offset;
    line->length = 0;
    line->matches = line->is_excluded = false;
    line->text.length = 0;
}

const char *open_line_extend(struct open_line *line, const struct source *source,
                             struct text_slice part, bool keep)
{
    const bool can_fetch = line->length > 0 && source != NULL && source_size(source) > 0;
    line->length += part.length;
    return !keep || can_fetch || buffer_append(&line->text, part.text, part.length)
               ? NULL
               : strerror(ENOMEM);
}

const char *open_line_join(struct open_line *line, const struct source *source,
                           struct text_slice *text)
{
    if (line->length == 0) {
        return NULL;
    }
    struct buffer *kept = &line->text;
    const size_t missing = (size_t)line->length - kept->length;
    if (line->length > SIZE_MAX / 2 || !buffer_reserve(kept, missing + text->length)) {
        return strerror(ENOMEM);
    }
    const char *error = missing == 0 ? NULL
                                     : source_fetch(source, kept->data + kept->length, missing,
                                                    line->offset + kept->length);
    kept->length += missing;
    buffer_append(kept, text->text, text->length); /* into the room reserved above */
    *text = (struct text_slice){kept->data, kept->length, line->offset, false};
    return error;
}

enum { VARINT_BITS = 7, VARINT_MORE = 0x80, VARINT_SIZE = 10 };

void open_matches_start(struct open_matches *open, uint64_t offset)
{
    open->window.length = 0;
    open->found.length = 0;
    open->window_offset = open->next = open->may_end_by = open->first_offset = open->last_offset =
        offset;
    open->is_closed = false;
}

void open_matches_free(struct open_matches *open)
{
    buffer_free(&open->window);
    buffer_free(&open->found);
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

static bool keep(struct open_matches *open, const struct plan *plan, struct line_match match)
{
    const uint8_t *text = match.text.data;
    const size_t length = match.text.length;
    if (!buffer_reserve(&open->found, 2 * (size_t)VARINT_SIZE + length)) {
        return false;
    }
    put_varint(&open->found, open->window_offset + match.start - open->last_offset);
    put_varint(&open->found, length);
    buffer_append(&open->found, text, length);
    open->last_offset = open->window_offset + match.start;
    open->next = open->window_offset + match.end;
    open->is_closed = binary_checks_matches(plan) && binary_withholds(text, length);
    return true;
}

/* Keeps the matches that start in the window from `next` up to `limit`. */
static bool search(struct open_matches *open, struct events *events, size_t limit)
{
    const struct chunk window = {open->window.data,
                                 open->window.length,
                                 (size_t)(open->next - open->window_offset),
                                 limit,
                                 open->window_offset,
                                 false};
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

/* Drops the text before `offset`, all but the margin that a match from there on can look back at.
 */
static void move_on(struct open_matches *open, uint64_t offset, size_t margin)
{
    open->next = max_u64(offset, open->next);
    const size_t passed = (size_t)(offset - open->window_offset);
    buffer_drop(&open->window, passed - min_size(passed, margin));
    open->window_offset += passed - min_size(passed, margin);
}

bool open_matches_add(struct open_matches *open, struct events *events, struct text_slice part,
                      bool has_match, bool last)
{
    const struct plan *plan = events->plan;
    const size_t max_span = plan->info.max_span;
    part.length -=
        last && part.length > 0 && is_line_end(plan->info.ends, part.text[part.length - 1]);
    if (has_match) {
        open->may_end_by = part.offset + part.length + max_span;
    } else if (open->may_end_by <= open->next &&
               part.length > 2 * max_span) { /* only its end can matter */
        part = subslice(part, part.length - 2 * max_span, part.length);
        open->window.length = 0;
        open->window_offset = part.offset;
        open->next = part.offset + max_span;
    }
    if (!buffer_append(&open->window, part.text, part.length)) {
        return false;
    }
    /* The last `max_span` bytes are searched again, so this waits until there are more than that.
     */
    const size_t length = open->window.length;
    if (last || open->window_offset + length - open->next < 2 * (uint64_t)max_span) {
        return !last || search(open, events, length);
    }
    const bool searched = search(open, events, length - max_span);
    move_on(open, open->window_offset + length - max_span, max_span);
    return searched;
}

void open_matches_skip(struct open_matches *open, uint64_t count)
{
    open->window_offset += count;
    open->next += count;
}

void open_matches_list(struct open_matches *open, struct events *events, uint64_t line_number)
{
    for (size_t at = 0; at < open->found.length;) {
        open->first_offset += take_varint(&open->found, &at);
        const size_t length = (size_t)take_varint(&open->found, &at);
        events_add_copy(
            events, EVENT_MATCH,
            (struct text_slice){open->found.data + at, length, open->first_offset, false},
            line_number);
        at += length;
    }
    open->found.length = 0;
}
