/* Reads a *leaf*: a value of JSON that holds no others, so a string, a number or a word such as
 * true. The parser and the shapes share these functions, which are inline so that the state of a
 * reading stays in registers. */
#ifndef SELECT_RECORDS_JSON_LEAF_H
#define SELECT_RECORDS_JSON_LEAF_H

#include "base/ascii.h"
#include "select/records/json/escape.h"
#include "select/records/json/parser_state.h"

/* What stands between the quotes of a string. */
struct string {
    struct raw_span raw;
    bool has_escapes;
};

/* The parser is just past the opening quote. Returns false if there is no closing one. */
static ALWAYS_INLINE bool read_string(struct json_parser *parser, struct string *string)
{
    *string = (struct string){.raw.start = parser->at};
    for (size_t at = parser->at; at < parser->end;) {
        const uint64_t quotes = bitmap_short_window(parser->quotes, at);
        if (quotes == 0) {
            at += SHORT_WINDOW_BITS;
            continue;
        }
        at += lowest_bit(quotes);
        if (at < parser->end && parser->text[at] == '"') {
            string->raw.end = at;
            parser->at = at + 1;
            return true;
        }
        string->has_escapes = true;
        at += 2;
    }
    parser->at = parser->end;
    return false;
}

/* Decodes a string into the free room of the projection, and returns its length. */
static ALWAYS_INLINE size_t decode(const struct json_parser *parser, struct string string)
{
    const uint8_t *text = parser->text + string.raw.start;
    const size_t length = string.raw.end - string.raw.start;
    if (string.has_escapes) {
        return json_unescape(text, length, projection_next(parser->projection));
    }
    memcpy(projection_next(parser->projection), text, length);
    return length;
}

static ALWAYS_INLINE bool read_string_value(struct json_parser *parser, bool is_chosen)
{
    struct string string;
    parser->at++;
    if (!read_string(parser, &string)) {
        return false;
    }
    if (is_chosen) {
        const unsigned coding = CODING_SPLICEABLE | (string.has_escapes ? CODING_ESCAPED : 0);
        projection_commit(parser->projection, parser->record, string.raw.start,
                          decode(parser, string), coding);
    }
    return true;
}

static inline bool is_literal(kmp_bytes word)
{
    return bytes_equal(word, STRING_BYTES("true")) || bytes_equal(word, STRING_BYTES("false")) ||
           bytes_equal(word, STRING_BYTES("null"));
}

static inline bool is_nonfinite(kmp_bytes word)
{
    return bytes_equal(word, STRING_BYTES("NaN")) || bytes_equal(word, STRING_BYTES("Infinity")) ||
           bytes_equal(word, STRING_BYTES("-Infinity"));
}

static inline size_t skip_digits(const uint8_t *text, size_t at, size_t end)
{
    while (at < end && ascii_is_digit(text[at])) {
        at++;
    }
    return at;
}

/* The end of the number at `start`, which may have zeros in front; or `start` if there is none. */
static ALWAYS_INLINE size_t skip_number(const uint8_t *text, size_t start, size_t end)
{
    const size_t digits = start + (start < end && text[start] == '-');
    size_t at = skip_digits(text, digits, end);
    if (at == digits) {
        return start;
    }
    if (end - at > 1 && text[at] == '.' && ascii_is_digit(text[at + 1])) {
        at = skip_digits(text, at + 1, end);
    }
    if (end - at > 1 && (text[at] == 'e' || text[at] == 'E')) {
        const size_t exponent = at + 1 + (text[at + 1] == '+' || text[at + 1] == '-');
        const size_t past = skip_digits(text, exponent, end);
        at = past > exponent ? past : at;
    }
    return at;
}

/* The end of the word at `start`, if it is a value; or else `start`. */
static inline size_t skip_word(const uint8_t *text, size_t start, size_t end)
{
    size_t at = start;
    while (at < end && (ascii_is_letter(text[at]) || text[at] == '-')) {
        at++;
    }
    const kmp_bytes word = {text + start, at - start};
    return is_literal(word) || is_nonfinite(word) ? at : start;
}

static ALWAYS_INLINE bool read_scalar(struct json_parser *parser, bool is_chosen)
{
    const size_t start = parser->at;
    parser->at = skip_number(parser->text, start, parser->end);
    if (parser->at == start) {
        parser->at = skip_word(parser->text, start, parser->end);
    }
    if (is_chosen && parser->at > start) {
        const size_t length = decode(parser, (struct string){{start, parser->at}, false});
        projection_commit(parser->projection, parser->record, start, length, CODING_PLAIN);
    }
    return parser->at > start;
}

/* Moves past the leaf that comes next, and projects it if it `is_chosen`. Returns false, with
 * nothing projected, if there is no leaf. */
static ALWAYS_INLINE bool read_leaf(struct json_parser *parser, bool is_chosen)
{
    const bool is_string = parser->at < parser->end && parser->text[parser->at] == '"';
    return is_string ? read_string_value(parser, is_chosen) : read_scalar(parser, is_chosen);
}

#endif
