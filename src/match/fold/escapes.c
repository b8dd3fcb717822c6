#include "match/fold/escapes.h"

#include "base/ascii.h"

enum {
    /* How backslashes and quotes pair up depends on where their run begins. A longer run than this
     * is plain text, so that a chunk reads each escape as the whole input would. */
    LONGEST_RUN = 128,
    /* A line end is a wrap in base64 if WRAPPED_DIGITS digits come before it; encoders write 60 to
     * 76 on a line. WRAPPED_LINE_DIGITS will do if they are the whole line, in groups of four. */
    WRAPPED_DIGITS = 40,
    WRAPPED_LINE_DIGITS = 16,
    /* The limit on `least_run`. Ordinary text seldom has a longer run without a space or a sign, so
     * testing more bytes would rule out few more escapes. */
    MOST_RUN_TESTED = 16,
};

enum bucket {
    BUCKET_BACKSLASH,
    BUCKET_BACKSLASH_LETTER,
    BUCKET_PERCENT,
    BUCKET_REFERENCE,
    BUCKET_DOUBLE_QUOTES,
    BUCKET_SINGLE_QUOTES,
    BUCKET_COLOUR,
    BUCKET_WRAP,
};

/* Each of the three strings lists the bytes that may stand at one offset. NULL allows any. */
static void allow(struct triple_filter *filter, enum bucket bucket, const char *first,
                  const char *second, const char *third)
{
    const char *const choices[] = {first, second, third};
    for (size_t offset = 0; offset < LENGTH_OF(choices); offset++) {
        if (choices[offset] == NULL) {
            triple_filter_allow(filter, bucket, offset, 0, UINT8_MAX);
            continue;
        }
        for (const char *byte = choices[offset]; *byte != '\0'; byte++) {
            triple_filter_allow(filter, bucket, offset, (uint8_t)*byte, (uint8_t)*byte);
        }
    }
}

/* Whether an escape that stands for this byte is worth decoding. A line end may be a wrap. */
static inline bool is_decoded(const struct escape_fold *fold, uint8_t byte)
{
    return fold->is_wanted[byte] || (fold->kinds.wraps && (byte == '\n' || byte == '\r'));
}

/* The commonest escapes, such as \n, seldom stand for a wanted byte, so a backslash before a small
 * letter is marked only if it may. One before a byte from the space to _ is always marked. That
 * includes \\, whose second backslash must not be taken for the start of an escape. */
static void allow_backslashes(struct escape_fold *fold)
{
    allow(&fold->filter, BUCKET_BACKSLASH, "\\", "", NULL);
    triple_filter_allow(&fold->filter, BUCKET_BACKSLASH, 1, ' ', '_');
    triple_filter_allow(&fold->filter, BUCKET_BACKSLASH, 1, 0x80, UINT8_MAX);
    allow(&fold->filter, BUCKET_BACKSLASH_LETTER, "\\", is_decoded(fold, '\t') ? "ux\t" : "ux",
          NULL);
    for (int letter = '`'; letter <= '~'; letter++) {
        const uint8_t next = (uint8_t)letter;
        const uint8_t bytes[] = {'\\', next};
        const struct escape escape = escape_read(&(struct escape_text){bytes, 2, false}, 0);
        if (escape.length > 0 && is_decoded(fold, escape.bytes[0])) {
            triple_filter_allow(&fold->filter, BUCKET_BACKSLASH_LETTER, 1, next, next);
        }
    }
}

static void build_filter(struct escape_fold *fold)
{
#define HEX     "0123456789abcdefABCDEF"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
    struct triple_filter *filter = &fold->filter;
    *filter = (struct triple_filter){0};
    if (fold->kinds.escapes) {
        allow_backslashes(fold);
        allow(filter, BUCKET_PERCENT, "%", HEX "u", HEX);
        allow(filter, BUCKET_REFERENCE, "&", LETTERS "#", LETTERS HEX);
    }
    if (fold->kinds.escapes && fold->is_wanted['"']) {
        allow(filter, BUCKET_DOUBLE_QUOTES, "\"", "\"", NULL);
        allow(filter, BUCKET_SINGLE_QUOTES, "'", "'\\\"", NULL);
    }
    if (fold->kinds.colours) {
        allow(filter, BUCKET_COLOUR, "\x1b", "[(", NULL);
    }
    if (fold->kinds.wraps) {
        allow(filter, BUCKET_WRAP, "\n", NULL, NULL);
    }
#undef HEX
#undef LETTERS
}

void escape_fold_init(struct escape_fold *fold, struct escape_kinds kinds,
                      const struct text_kernels *kernels)
{
    *fold = (struct escape_fold){.kernels = kernels, .kinds = kinds};
    for (int byte = 0; byte < 256; byte++) {
        fold->is_wanted[byte] = true;
        fold->is_base64[byte] = base64_digit_value(byte) >= 0;
    }
    build_filter(fold);
}

/* Whether a byte can be part of something that a later pass would decode or leave out. */
static bool may_be_in_escape(const struct escape_fold *fold, int byte)
{
    if (fold->kinds.wraps && fold->is_base64[byte]) {
        return true;
    }
    return ascii_is_alnum(byte) || (byte != '\0' && strchr("\\%&#;{}\x1b[(:?", byte) != NULL);
}

void escape_fold_narrow(struct escape_fold *fold, const bool can_match[256], size_t shortest)
{
    fold->least_run = min_size(shortest, MOST_RUN_TESTED);
    for (int byte = 0; byte < 256; byte++) {
        fold->is_wanted[byte] = can_match[byte] || may_be_in_escape(fold, byte);
    }
    /* A shell writes one kind of quote with the help of the other, and git writes ! as '\!'. */
    const bool wants_quotes = can_match['"'] || can_match['\''] || can_match['!'];
    fold->is_wanted['"'] = wants_quotes;
    fold->is_wanted['\''] = wants_quotes;
    build_filter(fold);
}

/* One pass over a text. */
struct pass {
    const struct escape_fold *fold;
    struct escape_text text;
    size_t run_end; /* of the latest run of backslashes and quotes */
};

static inline bool is_run_byte(int byte)
{
    return byte == '\\' || byte == '"' || byte == '\'';
}

/* Whether `at` is in a run that is too long to decode. Only the first call in a run measures it. */
static inline bool starts_long_run(struct pass *pass, size_t at)
{
    const uint8_t *bytes = pass->text.bytes;
    if (at < pass->run_end || !is_run_byte(bytes[at])) {
        return false;
    }
    size_t start = at;
    while (start > 0 && is_run_byte(bytes[start - 1])) {
        start--;
    }
    size_t end = at + 1;
    while (end < pass->text.length && is_run_byte(bytes[end])) {
        end++;
    }
    pass->run_end = end;
    return end - start > LONGEST_RUN;
}

/* Whether the line that ends at `end` looks like one of wrapped base64. */
static inline bool is_wrapped_line(const struct escape_fold *fold, const uint8_t *text, size_t end)
{
    const bool *is_digit = fold->is_base64;
    /* Most lines fail this first test, which takes only one branch. */
    if (end < WRAPPED_LINE_DIGITS || !(is_digit[text[end - 1]] & is_digit[text[end - 4]] &
                                       is_digit[text[end - 8]] & is_digit[text[end - 12]])) {
        return false;
    }
    size_t count = 0;
    while (count < min_size(end, WRAPPED_DIGITS) && is_digit[text[end - 1 - count]]) {
        count++;
    }
    const bool is_whole_line = count == end || text[end - 1 - count] == '\n';
    return count == WRAPPED_DIGITS ||
           (is_whole_line && count >= WRAPPED_LINE_DIGITS && count % 4 == 0);
}

static ALWAYS_INLINE void omit(struct fold_writer *writer, size_t from, size_t to)
{
    fold_replace(writer, from, to, (const uint8_t[4]){0}, 0, true);
}

/* Whether replacing [start, end) with `count` bytes could give part of a match. It cannot if the
 * run of wanted bytes around it is too short, since decoding only makes a run shorter. A run that
 * goes on to a colour code, or reaches the last change or the end, counts as long enough. */
static inline bool has_room_for_match(const struct escape_fold *fold,
                                      const struct fold_writer *writer, size_t start, size_t end,
                                      size_t count)
{
    const uint8_t *text = writer->text;
    for (; count < fold->least_run && end < writer->length && fold->is_wanted[text[end]]; end++) {
        count = text[end] == ESC ? fold->least_run : count + 1;
    }
    for (; count < fold->least_run && start > writer->at && fold->is_wanted[text[start - 1]];
         start--) {
        count++;
    }
    const bool follows_change = start == writer->at;
    return count >= fold->least_run || follows_change || end == writer->length;
}

/* A colour code matters only between two bytes of a match, and most stand at the edge of a word. */
static ALWAYS_INLINE size_t omit_colour(struct pass *pass, struct fold_writer *writer, size_t at)
{
    const struct escape_fold *fold = pass->fold;
    if (at > writer->at && !fold->is_wanted[writer->text[at - 1]]) {
        return at + 1;
    }
    const size_t end = at + control_sequence_length(&pass->text, at);
    if (end > at && has_room_for_match(fold, writer, at, end, 0)) {
        omit(writer, at, end);
    }
    return end;
}

static size_t decode_escape(struct pass *pass, struct fold_writer *writer, size_t at)
{
    if (starts_long_run(pass, at)) {
        return pass->run_end;
    }
    const struct escape escape = escape_read(&pass->text, at);
    if (escape.length > 0 && is_decoded(pass->fold, escape.bytes[0]) &&
        has_room_for_match(pass->fold, writer, at, at + escape.length, escape.count)) {
        fold_replace(writer, at, at + escape.length, escape.bytes, escape.count, false);
    }
    return at + escape.length;
}

static ALWAYS_INLINE size_t fold_place(void *context, struct fold_writer *writer, size_t at)
{
    struct pass *pass = context;
    const uint8_t *text = writer->text;
    if (text[at] == ESC) {
        return omit_colour(pass, writer, at);
    }
    if (text[at] == '\n') {
        const size_t start = at > writer->at && text[at - 1] == '\r' ? at - 1 : at;
        if (is_wrapped_line(pass->fold, text, start)) {
            omit(writer, start, at + 1);
        }
        return at + 1;
    }
    return decode_escape(pass, writer, at);
}

bool escape_fold_text(const struct escape_fold *fold, const uint8_t *text, size_t length,
                      size_t reach, struct folded *out)
{
    struct fold_writer writer = fold_begin(out, text, length, reach);
    struct pass pass = {.fold = fold, .text = {.bytes = text, .length = length}};
    return fold_marked(&writer, fold->kernels, &fold->filter, fold_place, &pass);
}

/* Reads whatever starts at `at`, only to learn whether the end of the text cuts it short. Returns
 * its length, which may be 0. */
static size_t measure_place(struct pass *pass, size_t at)
{
    const struct escape_fold *fold = pass->fold;
    const uint8_t byte = pass->text.bytes[at];
    if (byte == ESC) {
        return fold->kinds.colours ? control_sequence_length(&pass->text, at) : 0;
    }
    if (byte == '\r' && fold->kinds.wraps && is_wrapped_line(fold, pass->text.bytes, at)) {
        /* An LF would make this CR part of a wrap. The peek notes whether that is still unknown. */
        escape_text_peek(&pass->text, at + 1);
    }
    if (!fold->kinds.escapes || ((byte == '"' || byte == '\'') && !fold->is_wanted[byte])) {
        return 0;
    }
    return starts_long_run(pass, at) ? pass->run_end - at : escape_read(&pass->text, at).length;
}

size_t escape_fold_complete_length(const struct escape_fold *fold, const uint8_t *text,
                                   size_t length)
{
    /* Reading may start inside an escape or a run. From this far back, it is in step with a reading
     * of the whole text by the time that it comes to the last escape. */
    enum { LOOKBACK = 2 * (LONGEST_RUN + LONGEST_ESCAPE) };
    struct pass pass = {.fold = fold, .text = {.bytes = text, .length = length}};
    for (size_t at = length - min_size(length, LOOKBACK); at < length;) {
        const size_t size = measure_place(&pass, at);
        if (pass.text.is_cut) {
            return at;
        }
        at += max_size(size, 1);
    }
    return length;
}
