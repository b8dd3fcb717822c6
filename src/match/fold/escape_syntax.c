#include "match/fold/escape_syntax.h"

#include <string.h>

#include "base/ascii.h"
#include "base/unicode/unicode.h"
#include "kmp/ascii_case.h"

enum {
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_COUNT = 0x400, /* of each kind */
    FIRST_PAIRED = 0x10000,
    LAST_CODE = 0x10ffff,
    MOST_DIGITS = 8,
};

/* The number that some text spells. */
struct value {
    size_t length; /* of that text; 0 if there is none */
    uint32_t number;
    bool is_byte; /* and not a code point */
};

static const struct value NO_VALUE = {0};

/* Reads from `least` to `most` digits, which follow `prefix` bytes at `at`. */
static inline struct value read_digits(struct escape_text *text, size_t at, size_t prefix,
                                       unsigned base, size_t least, size_t most)
{
    struct value value = {.length = prefix};
    for (; value.length < prefix + most; value.length++) {
        const int digit = hex_digit_value(escape_text_peek(text, at + value.length));
        if (digit < 0 || (unsigned)digit >= base) {
            break;
        }
        value.number = value.number * base + (unsigned)digit;
    }
    return value.length >= prefix + least ? value : NO_VALUE;
}

/* As read_digits, for up to MOST_DIGITS digits that `closer` must follow. */
static struct value read_closed_digits(struct escape_text *text, size_t at, size_t prefix,
                                       unsigned base, int closer)
{
    struct value value = read_digits(text, at, prefix, base, 1, MOST_DIGITS);
    if (value.length == 0 || escape_text_peek(text, at + value.length) != closer) {
        return NO_VALUE;
    }
    value.length++;
    return value;
}

static inline struct value as_byte(struct value value)
{
    value.is_byte = true;
    return value.number <= UINT8_MAX ? value : NO_VALUE;
}

static inline struct value read_percent(struct escape_text *text, size_t at)
{
    return escape_text_peek(text, at + 1) == 'u' ? read_digits(text, at, 2, 16, 4, 4)
                                                 : as_byte(read_digits(text, at, 1, 16, 2, 2));
}

/* Most ampersands are operators, or join the parts of a query. This rules those out in one step, by
 * seeking the semicolon of a name in eight bytes at once. Near the end of the text it says true. */
static inline bool may_have_name(const struct escape_text *text, size_t at)
{
    return text->length - at < 2 + LONGEST_ENTITY_NAME ||
           bytes_in_range(load_u64(text->bytes + at + 2), ';', ';') != 0;
}

static inline struct value read_reference(struct escape_text *text, size_t at)
{
    if (escape_text_peek(text, at + 1) == '#') {
        return (escape_text_peek(text, at + 2) | 0x20) == 'x'
                   ? read_closed_digits(text, at, 3, 16, ';')
                   : read_closed_digits(text, at, 2, 10, ';');
    }
    if (!may_have_name(text, at)) {
        return NO_VALUE;
    }
    size_t length = 0;
    while (length < LONGEST_ENTITY_NAME &&
           ascii_is_alnum(escape_text_peek(text, at + 1 + length))) {
        length++;
    }
    const uint32_t code = escape_text_peek(text, at + 1 + length) == ';'
                              ? html_entity(text->bytes + at + 1, length)
                              : 0;
    return code != 0 ? (struct value){length + 2, code, false} : NO_VALUE;
}

/* Ruby puts a backslash before a character beyond ASCII, and Perl before each of its bytes. */
static struct value read_escaped_character(struct escape_text *text, size_t at)
{
    uint8_t bytes[UTF8_MAX];
    for (size_t count = 0; count < UTF8_MAX; count++) {
        const int byte = escape_text_peek(text, at + 1 + count);
        if (count > 0 && (byte < 0 || !utf8_is_continuation((uint8_t)byte))) {
            break;
        }
        bytes[count] = (uint8_t)byte;
        uint32_t code = 0;
        if (utf8_decode(bytes, count + 1, &code) > 0) {
            return (struct value){count + 2, code, false};
        }
    }
    return (struct value){2, bytes[0], true};
}

static inline struct value read_backslash(struct escape_text *text, size_t at)
{
    static const uint8_t CONTROLS[128] = {
        ['a'] = '\a', ['b'] = '\b', ['e'] = ESC,  ['E'] = ESC, ['f'] = '\f',
        ['n'] = '\n', ['r'] = '\r', ['t'] = '\t', ['v'] = '\v'};
    const int next = escape_text_peek(text, at + 1);
    if (next >= 0x80) {
        return read_escaped_character(text, at);
    }
    if (next != '\t' && (next < ' ' || next > '~')) {
        return NO_VALUE;
    }
    /* In \&quot; the backslash is text, from an encoder that leaves backslashes alone. */
    if (next == '&' && read_reference(text, at + 1).length > 0) {
        return NO_VALUE;
    }
    if (CONTROLS[next] != 0 || !ascii_is_alnum(next)) {
        return (struct value){2, CONTROLS[next] != 0 ? CONTROLS[next] : (uint32_t)next, false};
    }
    if ((next == 'x' || next == 'u') && escape_text_peek(text, at + 2) == '{') {
        return read_closed_digits(text, at, 3, 16, '}');
    }
    switch (next) {
    case 'x':
        return as_byte(read_digits(text, at, 2, 16, 2, 2));
    case 'u':
        return read_digits(text, at, 2, 16, 4, 4);
    case 'U':
        return read_digits(text, at, 2, 16, 8, 8);
    default:
        return as_byte(read_digits(text, at, 1, 8, 1, 3));
    }
}

/* A shell's word leaves its single quotes for a quote, as in '\'' or '"'"'. Git does the same for
 * the ! that csh would expand. The character is the third byte in each. */
static struct value read_outside_quotes(struct escape_text *text, size_t at)
{
    static const char WAYS[][6] = {"'\\''", "'\"'\"'", "'\\!'"};
    for (size_t i = 0; i < LENGTH_OF(WAYS); i++) {
        const char *way = WAYS[i];
        size_t length = 0;
        while (way[length] != '\0' && escape_text_peek(text, at + length) == way[length]) {
            length++;
        }
        if (way[length] == '\0') {
            return (struct value){length, (uint32_t)way[2], false};
        }
    }
    return NO_VALUE;
}

/* Whether the quote at `at` opens a value that begins with a doubled quote, as in ,"""a"" b". */
static bool opens_value(struct escape_text *text, size_t at)
{
    const int quote = text->bytes[at];
    if (at > 0 && (text->bytes[at - 1] == quote || ascii_is_alnum(text->bytes[at - 1]))) {
        return false;
    }
    size_t count = 1;
    while (count < LONGEST_ESCAPE && escape_text_peek(text, at + count) == quote) {
        count++;
    }
    const int after = escape_text_peek(text, at + count);
    return count % 2 == 1 && after > 0 && strchr(",;)\t\r\n", after) == NULL;
}

static struct value read_quote(struct escape_text *text, size_t at)
{
    const uint8_t quote = text->bytes[at];
    const struct value unquoted = read_outside_quotes(text, at);
    if (unquoted.length > 0) {
        return unquoted;
    }
    const bool is_doubled = escape_text_peek(text, at + 1) == quote &&
                            read_outside_quotes(text, at + 1).length == 0 && !opens_value(text, at);
    return is_doubled ? (struct value){2, quote, false} : NO_VALUE;
}

static ALWAYS_INLINE struct value read_value(struct escape_text *text, size_t at)
{
    switch (escape_text_peek(text, at)) {
    case '\\':
        return read_backslash(text, at);
    case '%':
        return read_percent(text, at);
    case '&':
        return read_reference(text, at);
    case '"':
    case '\'':
        return read_quote(text, at);
    default:
        return NO_VALUE;
    }
}

/* Joins an escaped byte and those after it into a character, if they are one in UTF-8. */
static struct value join_bytes(struct escape_text *text, size_t at, struct value first)
{
    uint8_t bytes[UTF8_MAX] = {(uint8_t)first.number};
    struct value joined = {.length = first.length};
    for (size_t count = 1; count < UTF8_MAX; count++) {
        const struct value next = read_value(text, at + joined.length);
        bytes[count] = (uint8_t)next.number;
        if (next.length == 0 || !next.is_byte || !utf8_is_continuation(bytes[count])) {
            break;
        }
        joined.length += next.length;
        if (utf8_decode(bytes, count + 1, &joined.number) > 0) {
            return joined;
        }
    }
    return first;
}

static struct value join_surrogates(struct escape_text *text, size_t at, struct value high)
{
    const struct value low =
        high.number < LOW_SURROGATE ? read_value(text, at + high.length) : NO_VALUE;
    if (low.length == 0 || low.number - LOW_SURROGATE >= SURROGATE_COUNT) {
        return NO_VALUE;
    }
    const uint32_t above =
        (high.number - HIGH_SURROGATE) * SURROGATE_COUNT + (low.number - LOW_SURROGATE);
    return (struct value){high.length + low.length, FIRST_PAIRED + above, false};
}

struct escape escape_read(struct escape_text *text, size_t at)
{
    struct value value = read_value(text, at);
    if (value.number < 0x80) {
        return (struct escape){value.length, 1, {(uint8_t)value.number}};
    }
    if (value.is_byte) {
        value = join_bytes(text, at, value);
    } else if (value.number - HIGH_SURROGATE < 2 * SURROGATE_COUNT) {
        value = join_surrogates(text, at, value);
    } else if (value.number > LAST_CODE) {
        value = NO_VALUE;
    }
    struct escape escape = {.length = value.length};
    escape.count = utf8_encode(value.number, escape.bytes);
    return escape;
}
