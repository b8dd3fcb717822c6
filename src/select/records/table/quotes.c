#include "select/records/table/quotes.h"

#include <kmpgrep/kmp.h>

/* How many bytes of a chunk a guess looks at for a quote. Looking further would slow tables that
 * have no quotes, and a wrong guess costs only a second scan. */
enum { GUESS_SAMPLE = 8192 };

static bool follows_separator(const struct delimiter *delimiter, const uint8_t *text, size_t at)
{
    return text[at - 1] == '\n' || delimiter_ends_at(delimiter, text, at);
}

/* Whether only spaces stand between a separator, or the start, and `at`. A separator that ends at
 * `escaped_end` is escaped, and does not count. */
static bool starts_field(const struct delimiter *delimiter, struct segment segment, size_t at,
                         size_t escaped_end)
{
    const size_t first = segment_bom_length(segment);
    for (; at > first && !follows_separator(delimiter, segment.text, at); at--) {
        if (segment.text[at - 1] != ' ') {
            return false;
        }
    }
    return at != escaped_end || at == 0;
}

/* Whether only spaces stand between `at` and a separator, or the end. */
static inline bool ends_field(const struct delimiter *delimiter, struct segment segment, size_t at)
{
    const uint8_t *text = segment.text;
    for (; at < segment.length && text[at] != '\n' &&
           !delimiter_starts_at(delimiter, text, at, segment.length);
         at++) {
        if (text[at] != ' ' && text[at] != '\r') {
            return false;
        }
    }
    return true;
}

/* Judges a quote at `at` in the middle of a quoted field. If a later quote on the line ends the
 * field, as in "a "b" c", this returns its offset, and the quotes before it are text. It returns 0,
 * for a quote that closes early, if another field opens first or the line ends. With bare quotes, a
 * line end leaves the field open, and its offset is returned. */
static size_t skip_bare_quotes(const struct dialect *dialect, struct segment segment, size_t at)
{
    for (; at < segment.length && segment.text[at] != '\n'; at++) {
        if (segment.text[at] == dialect->quoting.quote) {
            if (starts_field(&dialect->delimiter, segment, at, 0)) {
                return 0;
            }
            if (ends_field(&dialect->delimiter, segment, at + 1)) {
                return at;
            }
        }
    }
    return dialect->quoting.has_bare_quotes ? at : 0;
}

/* What a quote or a backslash does. The roles from OPENS on change whether the text is quoted. */
enum role { IS_TEXT, ESCAPES, OPENS, CLOSES, CLOSES_EARLY };

static enum role take_inner_quote(const struct dialect *dialect, struct record_parser *parser,
                                  struct segment segment, size_t at)
{
    if (is_escape(dialect, CODING_QUOTED, segment.text, at, segment.length)) {
        parser->text_until = at + 2;
        return IS_TEXT;
    }
    if (ends_field(&dialect->delimiter, segment, at + 1)) {
        parser->is_quoted = false;
        return CLOSES;
    }
    parser->text_until =
        dialect->quoting.has_backslashes ? 0 : skip_bare_quotes(dialect, segment, at);
    parser->is_quoted = parser->text_until > 0;
    return parser->is_quoted ? IS_TEXT : CLOSES_EARLY;
}

/* Takes in the quote, or the backslash of a dialect that has those, at `at`. */
static enum role take_mark(const struct dialect *dialect, struct record_parser *parser,
                           struct segment segment, size_t at)
{
    const struct delimiter *delimiter = &dialect->delimiter;
    if (at < parser->text_until) {
        return IS_TEXT;
    }
    if (segment.text[at] == '\\') {
        if (!is_escape(dialect, CODING_PLAIN, segment.text, at, segment.length)) {
            return IS_TEXT;
        }
        const bool hides = delimiter_starts_at(delimiter, segment.text, at + 1, segment.length);
        parser->text_until = parser->escaped_end = at + 1 + (hides ? delimiter->length : 1);
        return ESCAPES;
    }
    if (parser->is_quoted) {
        return take_inner_quote(dialect, parser, segment, at);
    }
    parser->is_quoted = starts_field(delimiter, segment, at, parser->escaped_end);
    parser->opened_at = at;
    return parser->is_quoted ? OPENS : IS_TEXT;
}

/* The two bytes that take_mark must be given: the quote and the backslash. A quoting that has only
 * one of them names that one twice. */
static uint8_t first_mark(struct quoting quoting)
{
    return quoting.quote != 0 ? quoting.quote : '\\';
}

static uint8_t second_mark(struct quoting quoting)
{
    return quoting.has_backslashes ? '\\' : quoting.quote;
}

bool quotes_follow(const struct dialect *dialect, struct record_parser *parser,
                   struct segment record, size_t from)
{
    if (!quoting_hides_separators(dialect->quoting)) {
        return true;
    }
    for (size_t at = from; at < record.length; at++) {
        if (record.text[at] == first_mark(dialect->quoting) ||
            record.text[at] == second_mark(dialect->quoting)) {
            take_mark(dialect, parser, record, at);
        }
    }
    return !parser->is_quoted && parser->escaped_end != record.length;
}

/* Each bit becomes the parity of itself and all lower bits. For a mask of quotes, that sets the
 * bits from each opening quote up to its closing one. */
static inline uint64_t prefix_xor(uint64_t mask)
{
#pragma GCC unroll 6
    for (unsigned shift = 1; shift < MASK_BITS; shift *= 2) {
        mask ^= mask << shift;
    }
    return mask;
}

/* Whether the quotes of mask number `mask` simply alternate, so that `inside` has the bytes that
 * they enclose. Each quote must be doubled, or open at the start of a field, or close at the end of
 * one. */
static inline bool quotes_alternate(const struct dialect *dialect, const struct record_index *index,
                                    size_t mask, uint64_t inside)
{
    const size_t base = mask * MASK_BITS;
    const uint64_t quotes = index->marks[mask];
    const uint64_t edges = index->separators[mask] | quotes;
    const bool first_may_open = base == 0 || bitmap_has(index->separators, base - 1);
    /* An opening quote must follow a separator or a quote. */
    if ((quotes & inside & ~(edges << 1 | first_may_open)) != 0) {
        return false;
    }
    /* A closing quote that no separator or quote follows in this mask needs a look at the text. */
    uint64_t unsure = quotes & ~inside & ~(edges >> 1);
    while (unsure != 0 &&
           ends_field(&dialect->delimiter, index->segment, base + lowest_bit(unsure) + 1)) {
        unsure &= unsure - 1;
    }
    return unsure == 0;
}

static inline void hide_separators(struct record_index *index, size_t mask, uint64_t inside)
{
    index->ends[mask] &= ~inside;
    index->separators[mask] &= ~inside;
}

/* The slow way for a mask whose quotes do not simply alternate: takes its marks one by one. */
static void apply_each_mark(const struct dialect *dialect, struct record_index *index, size_t mask,
                            struct record_parser *parser, struct quote_faults *faults)
{
    const size_t base = mask * MASK_BITS;
    const uint64_t carried = parser->is_quoted ? UINT64_MAX : 0;
    uint64_t toggles = 0;
    uint64_t early = 0;
    for (uint64_t left = index->marks[mask]; left != 0; left &= left - 1) {
        const size_t bit = lowest_bit(left);
        const enum role role = take_mark(dialect, parser, index->segment, base + bit);
        toggles |= (uint64_t)(role >= OPENS) << bit;
        early |= (uint64_t)(role == CLOSES_EARLY) << bit;
        if (role == ESCAPES) {
            bitmap_unset(index->ends, parser->escaped_end - 1);
            bitmap_unset(index->separators, parser->escaped_end - 1);
        }
    }
    hide_separators(index, mask, prefix_xor(toggles) ^ carried);
    for (; early != 0 && faults->runaway == SIZE_MAX; early &= early - 1) {
        const size_t at = base + lowest_bit(early);
        const size_t field = bitmap_past_last(index->separators, 0, at);
        faults->closed_early = min_size(faults->closed_early, field);
        faults->runaway = bitmap_next(index->newlines, field, at) < at ? field : SIZE_MAX;
    }
}

struct quote_faults quotes_apply(const struct table *table, struct record_index *index)
{
    const struct dialect *dialect = &table->dialect;
    const struct quoting quoting = dialect->quoting;
    const size_t length = index->segment.length;
    struct quote_faults faults = {
        .unclosed = SIZE_MAX, .closed_early = SIZE_MAX, .runaway = SIZE_MAX};
    if (!quoting_hides_separators(quoting) ||
        table->base.kernels->mark_bytes(index->segment.text, length, first_mark(quoting),
                                        second_mark(quoting), index->marks) == 0) {
        return faults;
    }
    struct record_parser parser = {0};
    for (size_t i = 0; i < masks_for(length); i++) {
        if (index->marks[i] == 0 && !parser.is_quoted) {
            continue;
        }
        const uint64_t inside = prefix_xor(index->marks[i]) ^ (parser.is_quoted ? UINT64_MAX : 0);
        if (!quoting.has_backslashes && parser.text_until <= i * MASK_BITS &&
            quotes_alternate(dialect, index, i, inside)) {
            parser.is_quoted = inside >> (MASK_BITS - 1) != 0;
            hide_separators(index, i, inside);
        } else {
            apply_each_mark(dialect, index, i, &parser, &faults);
        }
    }
    faults.unclosed = parser.is_quoted ? bitmap_past_last(index->separators, 0, length) : SIZE_MAX;
    return faults;
}

/* Returns the doubt about a field that begins with the " at `at`, in a table that has no quote.
 * There is none, and this returns 0, if the next " that is not doubled ends the field. */
static unsigned doubt_about_field(const struct table *table, const struct record_index *index,
                                  size_t at)
{
    const uint8_t *text = index->segment.text;
    const size_t end = bitmap_next(index->separators, at, index->segment.length);
    do {
        at = find_byte(text, '"', at + 1, end) + 1;
    } while (at < end && text[at] == '"');
    if (at > end) {
        return DOUBT_NO_CLOSE;
    }
    return ends_field(&table->dialect.delimiter, index->segment, at) ? 0 : DOUBT_EARLY_CLOSE;
}

/* The doubt that the quote or backslash at `at` raises, or 0. */
static unsigned doubt_at(const struct table *table, const struct record_index *index, size_t at)
{
    const struct segment segment = index->segment;
    const struct delimiter *delimiter = &table->dialect.delimiter;
    if (segment.text[at] == '\\') {
        const uint8_t next = at + 1 < segment.length ? segment.text[at + 1] : 'x';
        return next == quoting_mark(table->dialect.quoting) || next == '\n' || next == '\r' ||
                       delimiter_starts_at(delimiter, segment.text, at + 1, segment.length)
                   ? DOUBT_BACKSLASH
                   : 0;
    }
    /* A quote raises a doubt only at the start of a field, after any spaces. */
    size_t start = at;
    while (start > 0 && segment.text[start - 1] == ' ' &&
           !bitmap_has(index->separators, start - 1)) {
        start--;
    }
    if (start > segment_bom_length(segment) && !bitmap_has(index->separators, start - 1)) {
        return 0;
    }
    const uint8_t quote = table->dialect.quoting.quote;
    if (segment.text[at] == '\'') {
        return quote != '\'' ? DOUBT_APOSTROPHE : 0;
    }
    return quote == 0 ? doubt_about_field(table, index, at) : DOUBT_DOUBLE;
}

/* Replaces `first` with the earliest doubt that a byte `a` or `b` raises before it, if any does. */
static void find_earlier_doubt(const struct table *table, struct record_index *index, uint8_t a,
                               uint8_t b, struct doubt *first)
{
    if (table->base.kernels->mark_bytes(index->segment.text, first->at, a, b, index->marks) == 0) {
        return;
    }
    for (size_t at = 0; (at = bitmap_next(index->marks, at, first->at)) < first->at; at++) {
        const unsigned kind = doubt_at(table, index, at) & table->doubts;
        if (kind != 0) {
            *first = (struct doubt){kind, at};
        }
    }
}

struct doubt quotes_find_doubt(const struct table *table, struct record_index *index,
                               struct quote_faults faults, size_t end)
{
    struct doubt first = {0, end};
    const size_t unclosed =
        min_size(faults.runaway, index->segment.is_whole ? faults.unclosed : SIZE_MAX);
    if (table->doubts & DOUBT_NO_CLOSE && unclosed < first.at) {
        first = (struct doubt){DOUBT_NO_CLOSE, unclosed};
    }
    if (table->doubts & DOUBT_EARLY_CLOSE && faults.closed_early < min_size(first.at, unclosed)) {
        first = (struct doubt){DOUBT_EARLY_CLOSE, faults.closed_early};
    }
    if (table->doubts != 0 && table->dialect.quoting.quote != '"') {
        find_earlier_doubt(table, index, '"', '"', &first);
    }
    if (table->doubts & (DOUBT_APOSTROPHE | DOUBT_BACKSLASH)) {
        find_earlier_doubt(table, index, '\'', '\\', &first);
    }
    return first;
}

/* Whether each backslash in [at, end) begins an escape that a database writes. That is not so in a
 * path of Windows, such as \\host\share. */
static bool has_only_escapes(const uint8_t *text, size_t at, size_t end)
{
    while ((at = find_byte(text, '\\', at, end)) < end) {
        if (at + 1 == end || !bytes_hold(STRING_BYTES("\\Nnrt"), text[at + 1])) {
            return false;
        }
        at += 2;
    }
    return true;
}

const struct hint *quotes_find_doubled_backslash(const struct record_index *index)
{
    static const struct hint DOUBLED =
        FILES_HINT("a pattern has a backslash, and the table may double each",
                   "try --quoting=backslash, or double-backslash if it has quotes too");
    const uint8_t *text = index->segment.text;
    const uint8_t *pair = NULL;
    for (size_t at = 0; (pair = kmp_memmem(text + at, index->body_end - at, "\\\\", 2)) != NULL;) {
        const size_t start = bitmap_past_last(index->ends, at, (size_t)(pair - text));
        at = record_index_end_of(index, (size_t)(pair - text));
        if (has_only_escapes(text, start, at)) {
            return &DOUBLED;
        }
    }
    return NULL;
}

/* The end of the record in which `at` lies, given that `at` is outside quotes. */
static size_t finish_record(const struct dialect *dialect, const uint8_t *text, size_t length,
                            size_t at)
{
    struct record_parser parser = {0};
    for (bool is_complete = false; !is_complete && at < length;) {
        const struct segment so_far = {text, .length = past_newline(text, length, at)};
        is_complete = quotes_follow(dialect, &parser, so_far, at);
        at = so_far.length;
    }
    return at;
}

size_t quotes_guess_start(const struct dialect *dialect, const uint8_t *text, size_t length)
{
    const struct delimiter *delimiter = &dialect->delimiter;
    const uint8_t quote = dialect->quoting.quote;
    const size_t first_line_end = past_newline(text, length, 0);
    const size_t sample = quote != 0 ? min_size(length, GUESS_SAMPLE) : 0;
    for (size_t at = 1, end = 0; (at = find_byte(text, quote, at, sample)) < sample; at = end) {
        for (end = at; end < length && text[end] == quote;) {
            end++;
        }
        /* A run of quotes shows nothing if they may all be doubled, or if the run may be escaped or
         * cut off by an end of the chunk. */
        if ((end - at) % 2 == 0 || end == length || text[at - 1] == quote || text[at - 1] == '\\') {
            continue;
        }
        const bool could_open = follows_separator(delimiter, text, at);
        const bool could_close =
            text[end] == delimiter->bytes[0] || text[end] == '\n' || text[end] == '\r';
        if (could_open && !could_close) {
            return first_line_end <= at ? first_line_end : finish_record(dialect, text, length, at);
        }
        if (could_close && !could_open) {
            return finish_record(dialect, text, length, end);
        }
    }
    return first_line_end;
}
