#include "select/records/table/table.h"

/* How much of a chunk a guess looks at. */
enum { GUESS_SAMPLE = 8192 };

static size_t find_quote(const uint8_t *text, size_t at, size_t end)
{
    const uint8_t *quote = at < end ? memchr(text + at, '"', end - at) : NULL;
    return quote != NULL ? (size_t)(quote - text) : end;
}

static bool follows_separator(const struct delimiter *delimiter, const uint8_t *text, size_t at)
{
    return text[at - 1] == '\n' || delimiter_ends_at(delimiter, text, at);
}

static bool starts_field(const struct delimiter *delimiter, struct segment segment, size_t at)
{
    const size_t first = segment_bom_length(segment);
    for (; at > first && !follows_separator(delimiter, segment.text, at); at--) {
        if (segment.text[at - 1] != ' ') {
            return false;
        }
    }
    return true;
}

/* Returns false if the quote at `at` is only text. A doubled quote closes and then reopens. */
static bool take_quote(const struct delimiter *delimiter, struct record_parser *parser,
                       struct segment segment, size_t at)
{
    if (parser->is_quoted) {
        parser->closed_by = at + 1;
    } else if (at == 0 || at != parser->closed_by) {
        if (!starts_field(delimiter, segment, at)) {
            return false;
        }
        parser->opened_at = at;
    }
    parser->is_quoted = !parser->is_quoted;
    return true;
}

void quotes_follow(const struct delimiter *delimiter, struct record_parser *parser,
                   struct segment segment, size_t from, size_t to)
{
    for (size_t at = from; (at = find_quote(segment.text, at, to)) < to; at++) {
        take_quote(delimiter, parser, segment, at);
    }
}

size_t quotes_find_close(const uint8_t *text, size_t at, size_t end)
{
    while ((at = find_quote(text, at, end)) + 1 < end && text[at + 1] == '"') {
        at += 2;
    }
    return at;
}

/* Each bit becomes the parity of those up to it. */
static inline uint64_t prefix_xor(uint64_t mask)
{
#pragma GCC unroll 6
    for (unsigned shift = 1; shift < MASK_BITS; shift *= 2) {
        mask ^= mask << shift;
    }
    return mask;
}

/* Which bytes of one mask are inside quotes, each opening quote included. Quotes simply alternate,
 * provided that each opening quote is at the start of a field. Otherwise they are taken one by one.
 */
static inline uint64_t find_inside(const struct delimiter *delimiter,
                                   const struct record_index *index, struct record_parser *parser,
                                   size_t mask)
{
    const size_t base = mask * MASK_BITS;
    const uint64_t carried = parser->is_quoted ? UINT64_MAX : 0;
    const uint64_t quotes = index->marks[mask];
    const uint64_t inside = prefix_xor(quotes) ^ carried;
    const bool first_may_open =
        base == parser->closed_by || bitmap_has(index->separators, base - 1);
    const uint64_t may_open = (index->separators[mask] | quotes) << 1 | first_may_open;
    if ((quotes & inside & ~may_open) == 0) {
        parser->is_quoted = inside >> (MASK_BITS - 1) != 0;
        parser->closed_by = (quotes & ~inside) >> (MASK_BITS - 1) != 0 ? base + MASK_BITS : 0;
        return inside;
    }
    uint64_t taken = 0;
    for (uint64_t left = quotes; left != 0; left &= left - 1) {
        const size_t bit = lowest_bit(left);
        taken |= (uint64_t)take_quote(delimiter, parser, index->segment, base + bit) << bit;
    }
    return prefix_xor(taken) ^ carried;
}

bool quotes_apply(const struct delimiter *delimiter, struct record_index *index)
{
    struct record_parser parser = {0};
    const size_t count = masks_for(index->segment.length);
    for (size_t i = 0; i < count; i++) {
        if (index->marks[i] != 0 || parser.is_quoted) {
            const uint64_t inside = find_inside(delimiter, index, &parser, i);
            index->ends[i] &= ~inside;
            index->separators[i] &= ~inside;
        }
    }
    return parser.is_quoted;
}

/* Whether nothing but spaces stands between `at` and the separator, or the end, at `end`. */
static bool only_spaces_before(const struct delimiter *delimiter, const uint8_t *text, size_t at,
                               size_t end)
{
    while (at < end && (text[at] == ' ' || text[at] == '\r')) {
        at++;
    }
    return at >= end || (at + delimiter->length == end + 1 && text[at] == delimiter->bytes[0] &&
                         delimiter->length > 1);
}

size_t quotes_find_runaway(const struct delimiter *delimiter, const struct record_index *index)
{
    const uint8_t *text = index->segment.text;
    const size_t count = masks_for(index->body_end);
    size_t checked = 0;
    for (size_t i = 0; i < count; i++) {
        for (uint64_t quoted = index->newlines[i] & ~index->ends[i]; quoted != 0;
             quoted &= quoted - 1) {
            const size_t at = i * MASK_BITS + lowest_bit(quoted);
            if (at < checked || at >= index->body_end) {
                continue;
            }
            checked = bitmap_next(index->separators, at, index->body_end);
            if (!only_spaces_before(delimiter, text, quotes_find_close(text, at, checked) + 1,
                                    checked)) {
                return bitmap_past_last(index->separators, 0, at);
            }
        }
    }
    return index->body_end;
}

/* The end of the record in which `at` lies, outside quotes. */
static size_t finish_record(const struct delimiter *delimiter, struct segment segment, size_t at)
{
    struct record_parser parser = {0};
    do {
        const size_t end = past_newline(segment.text, segment.length, at);
        quotes_follow(delimiter, &parser, segment, at, end);
        at = end;
    } while (parser.is_quoted && at < segment.length);
    return at;
}

size_t quotes_guess_start(const struct delimiter *delimiter, const uint8_t *text, size_t length)
{
    const struct segment segment = {.text = text, .length = length};
    const size_t first_line_end = past_newline(text, length, 0);
    const size_t sample = min_size(length, GUESS_SAMPLE);
    for (size_t at = 1, end = 0; (at = find_quote(text, at, sample)) < sample; at = end) {
        for (end = at; end < length && text[end] == '"';) {
            end++;
        }
        if ((end - at) % 2 == 0 || end == length || text[at - 1] == '"') {
            continue;
        }
        const bool could_open = follows_separator(delimiter, text, at);
        const bool could_close =
            text[end] == delimiter->bytes[0] || text[end] == '\n' || text[end] == '\r';
        if (could_open && !could_close) {
            return first_line_end <= at ? first_line_end : finish_record(delimiter, segment, at);
        }
        if (could_close && !could_open) {
            return finish_record(delimiter, segment, end);
        }
    }
    return first_line_end;
}
