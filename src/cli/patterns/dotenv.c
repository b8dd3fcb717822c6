#include "cli/patterns/dotenv.h"

#include "base/ascii.h"

/* A place in the text, and the value that has been read up to it. */
struct cursor {
    const uint8_t *text;
    size_t at;
    size_t limit;
    uint8_t *out;
    size_t length;
};

static int peek(const struct cursor *cursor)
{
    return cursor->at < cursor->limit ? cursor->text[cursor->at] : -1;
}

static bool is_blank(int byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

static bool is_quote(int byte)
{
    return byte == '"' || byte == '\'' || byte == '`';
}

static bool is_line_end_or_eof(int byte)
{
    return byte == '\n' || byte < 0;
}

static void skip_blanks(struct cursor *cursor)
{
    while (is_blank(peek(cursor))) {
        cursor->at++;
    }
}

static size_t end_of_line(const struct cursor *cursor)
{
    const uint8_t *newline = memchr(cursor->text + cursor->at, '\n', cursor->limit - cursor->at);
    return newline != NULL ? (size_t)(newline - cursor->text) : cursor->limit;
}

/* Moves past a word of the bytes that names have, and the blanks after it. Returns the word. */
static kmp_bytes take_name(struct cursor *cursor)
{
    const size_t start = cursor->at;
    while (ascii_is_alnum(peek(cursor)) || peek(cursor) == '_' || peek(cursor) == '.' ||
           peek(cursor) == '-') {
        cursor->at++;
    }
    const kmp_bytes name = {cursor->text + start, cursor->at - start};
    skip_blanks(cursor);
    return name;
}

static bool is_option(kmp_bytes word)
{
    return word.length > 0 && *(const char *)word.data == '-';
}

/* Whether a word may stand before an assignment, in a shell's script or a Dockerfile. */
static bool is_keyword(kmp_bytes word)
{
    return list_holds("export declare typeset readonly local set SET env ENV ARG", ' ', word.data,
                      word.length);
}

/* Moves past `NAME =`, and any start such as `export` or `declare -rx`; or returns false. */
static bool skip_name(struct cursor *cursor)
{
    skip_blanks(cursor);
    kmp_bytes name = take_name(cursor);
    if (is_keyword(name) && peek(cursor) != '=') {
        do {
            name = take_name(cursor);
        } while (is_option(name));
    }
    if (name.length == 0 || is_option(name) || peek(cursor) != '=') {
        return false;
    }
    cursor->at++;
    return true;
}

/* The cursor is just past a backslash. If one of `letters` follows, this reads it and writes its
 * meaning. Otherwise it writes the backslash. */
static void read_escape(struct cursor *cursor, const char *letters, const char *meanings)
{
    const int letter = peek(cursor);
    const char *known = letter > 0 ? strchr(letters, letter) : NULL;
    if (known == NULL) {
        cursor->out[cursor->length++] = '\\';
        return;
    }
    cursor->out[cursor->length++] = (uint8_t)meanings[known - letters];
    cursor->at++;
}

/* Reads from an opening quote to its closing one, or returns false if there is none. */
static bool read_quoted(struct cursor *cursor, bool escapes_single_quotes)
{
    const int quote = cursor->text[cursor->at++];
    for (int byte = 0; (byte = peek(cursor)) >= 0;) {
        cursor->at++;
        if (byte == quote) {
            return true;
        }
        if (byte == '\\' && quote == '"') {
            read_escape(cursor, "nrt\"'\\$`", "\n\r\t\"'\\$`");
        } else if (byte == '\\' && escapes_single_quotes) {
            read_escape(cursor, "'\\", "'\\");
        } else {
            cursor->out[cursor->length++] = (uint8_t)byte;
        }
    }
    return false;
}

/* Reads one word as a shell does. Returns false unless only a comment follows it on its line. */
static bool read_word(struct cursor *cursor, bool escapes_single_quotes)
{
    while (!is_blank(peek(cursor)) && !is_line_end_or_eof(peek(cursor))) {
        if (is_quote(peek(cursor))) {
            if (!read_quoted(cursor, escapes_single_quotes)) {
                return false;
            }
            if (peek(cursor) == '#' || peek(cursor) == ';') {
                return true;
            }
            continue;
        }
        const bool is_escape = peek(cursor) == '\\' && cursor->at + 1 < cursor->limit &&
                               cursor->text[cursor->at + 1] != '\n';
        if (is_escape) {
            cursor->at++;
        }
        cursor->out[cursor->length++] = cursor->text[cursor->at++];
    }
    struct cursor rest = *cursor;
    skip_blanks(&rest);
    return is_line_end_or_eof(peek(&rest)) || peek(&rest) == '#';
}

/* The rest of the line, up to any comment. */
static kmp_bytes unquoted_value(struct cursor cursor)
{
    const size_t start = cursor.at;
    size_t end = start;
    for (; !is_line_end_or_eof(peek(&cursor)); cursor.at++) {
        if (peek(&cursor) == '#' && is_blank(cursor.text[cursor.at - 1])) {
            break;
        }
        end = is_blank(peek(&cursor)) ? end : cursor.at + 1;
    }
    return (kmp_bytes){cursor.text + start, end - start};
}

/* Tries a shell's reading of single quotes, and then that of libraries, which allow \' in them. */
static bool read_value(struct dotenv_reader *reader, struct cursor *cursor)
{
    struct cursor start = *cursor;
    if (!is_quote(peek(cursor)) || cursor->at < reader->unclosed_until) {
        start.limit = end_of_line(cursor);
    }
    for (int attempt = 0; attempt < 2; attempt++) {
        struct cursor tried = start;
        const bool is_read = read_word(&tried, attempt > 0);
        /* A shell would take the \' of 'it\'s' for the end, and the last quote for a start. */
        const bool is_doubtful =
            attempt == 0 && peek(&start) == '\'' && tried.at > end_of_line(&start) &&
            memchr(start.text + start.at + 1, '\'', end_of_line(&start) - start.at - 1) != NULL;
        if (is_read && !is_doubtful) {
            cursor->at = tried.at;
            cursor->length = tried.length;
            return true;
        }
        reader->unclosed_until = max_size(reader->unclosed_until, tried.at);
    }
    return false;
}

static kmp_bytes lenient_value(kmp_bytes written)
{
    const uint8_t *text = written.data;
    const size_t start = written.length > 0 && is_quote(text[0]);
    size_t end = start;
    while (end < written.length && text[end] != '#') {
        end++;
    }
    if (end > start && text[end - 1] == ';') {
        end--;
    }
    return (kmp_bytes){text + start, end - start};
}

bool dotenv_read(struct dotenv_reader *reader, size_t at, uint8_t *out,
                 struct assignment *assignment)
{
    struct cursor cursor = {.text = reader->text.data, .at = at, .limit = reader->text.length};
    cursor.out = out;
    if (!skip_name(&cursor)) {
        return false;
    }
    skip_blanks(&cursor);
    const size_t start = cursor.at;
    const int first = peek(&cursor);
    kmp_bytes written = unquoted_value(cursor);
    kmp_bytes lenient = lenient_value(written);
    const bool is_read = written.length > 0 && read_value(reader, &cursor);
    if (is_read && is_quote(first) && cursor.text[cursor.at - 1] == first) {
        written = (kmp_bytes){cursor.text + start + 1, cursor.at - start - 2};
        lenient = written;
    }
    *assignment = (struct assignment){.end = min_size(end_of_line(&cursor) + 1, cursor.limit),
                                      .written = written,
                                      .read_length = cursor.length,
                                      .lenient = lenient};
    return true;
}

bool dotenv_is_plain_comment(kmp_bytes line)
{
    const uint8_t *text = line.data;
    return line.length > 0 && text[0] == '#' && (line.length == 1 || is_blank(text[1]));
}
