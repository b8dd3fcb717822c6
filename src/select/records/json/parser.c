#include "select/records/json/parser.h"

#include "select/records/json/leaf.h"

/* How far the keys that lead to a value have come along the paths. Joined by dots, those keys are
 * the first `length` bytes of path number `path`, and of no earlier path. If no path goes on from
 * them, `path` is NO_PATH. So user.id chooses the 1 in both {"user":{"id":1}} and {"user.id":1}. */
struct path_state {
    uint32_t path;
    uint32_t length; /* with the dot that follows */
    bool is_chosen;  /* a path ends at the value, or at one that holds it */
};

enum { NO_PATH = INT32_MAX, END_OF_TEXT = -1 };

/* Moves past any blanks, and returns the byte that comes next. */
static ALWAYS_INLINE int peek(struct json_parser *parser)
{
    if (parser->at < parser->end && parser->text[parser->at] > ' ') {
        return parser->text[parser->at];
    }
    parser->at = json_skip_blanks(parser->text, parser->at, parser->end);
    return parser->at < parser->end ? parser->text[parser->at] : END_OF_TEXT;
}

/* Moves past `byte`, if that comes next. */
static ALWAYS_INLINE bool take(struct json_parser *parser, int byte)
{
    const bool is_next = parser->at < parser->end && parser->text[parser->at] == byte;
    if (!is_next && peek(parser) != byte) {
        return false;
    }
    parser->at++;
    return true;
}

/* Whether path number `path` begins with the keys of `state` and then `key`, and after that ends or
 * has a dot. */
static ALWAYS_INLINE bool continues(const struct json_paths *paths, struct path_state state,
                                    size_t path, kmp_bytes key)
{
    const kmp_bytes name = paths->fields[path].text;
    const uint8_t *text = name.data;
    const size_t end = state.length + key.length;
    return (end == name.length || (end < name.length && text[end] == '.')) &&
           memcmp(text + state.length, key.data, key.length) == 0 &&
           (path == state.path ||
            memcmp(text, paths->fields[state.path].text.data, state.length) == 0);
}

/* The state of the value that has this key, in an object with the state `outer`. */
static ALWAYS_INLINE struct path_state follow_key(const struct json_parser *parser,
                                                  struct path_state outer, struct string string)
{
    const struct json_paths *paths = &parser->paths;
    kmp_bytes key = {parser->text + string.raw.start, string.raw.end - string.raw.start};
    if (string.has_escapes) {
        key = (kmp_bytes){projection_next(parser->projection), decode(parser, string)};
    }
    const size_t end = outer.length + key.length;
    struct path_state inner = {NO_PATH, (uint32_t)end + 1, outer.is_chosen};
    for (uint32_t path = outer.path; path < paths->count; path++) {
        if (!continues(paths, outer, path, key)) {
            continue;
        }
        if (end == paths->fields[path].text.length) {
            inner.is_chosen = true;
            /* Storing every time would have the threads fight for the flag's cache line. */
            if (!paths->is_seen[path]) {
                paths->is_seen[path] = true;
            }
        } else if (inner.path == NO_PATH) {
            inner.path = path;
        }
    }
    return inner;
}

bool json_is_scalar(kmp_bytes text)
{
    const uint8_t *bytes = text.data;
    if (text.length == 0 || skip_number(bytes, 0, text.length) < text.length) {
        return is_literal(text);
    }
    /* The text is a number, but JSON allows a leading 0 only as the whole integer part. */
    const size_t first = bytes[0] == '-' ? 1 : 0;
    return bytes[first] != '0' || skip_digits(bytes, first, text.length) == first + 1;
}

/* An object or an array that the parser is in. */
struct level {
    struct path_state state;
    uint8_t closer;
};

/* Reads the key and colon of an object's next member, and stores the state of its value. An array
 * has no keys, and a path goes through it, so each item has the array's own state. Returns false if
 * the text is not valid. */
static ALWAYS_INLINE bool begin_member(struct json_parser *parser, const struct level *level,
                                       struct path_state *state)
{
    *state = level->state;
    if (level->closer == ']') {
        return true;
    }
    struct string key;
    if (!take(parser, '"') || !read_string(parser, &key) || !take(parser, ':')) {
        return false;
    }
    if (state->path != NO_PATH && parser->paths.may_start_key[parser->text[key.raw.start]]) {
        *state = follow_key(parser, *state, key);
    } else {
        state->path = NO_PATH;
    }
    return true;
}

/* Each round reads one leaf or opening bracket, and then any brackets that close after it. This
 * is a loop, and not a recursion, so that the parser stays in registers. */
static ALWAYS_INLINE bool read_value(struct json_parser *parser)
{
    struct level levels[JSON_MAX_DEPTH];
    size_t depth = 0;
    struct path_state state = {.path = parser->paths.count > 0 ? 0 : NO_PATH};
    do {
        const int first = peek(parser);
        const bool opens = first == '{' || first == '[';
        if (opens && depth == JSON_MAX_DEPTH) {
            parser->is_too_deep = true;
            return false;
        }
        if (opens) {
            parser->at++;
            levels[depth++] = (struct level){state, first == '{' ? '}' : ']'};
            if (peek(parser) != levels[depth - 1].closer) {
                continue; /* to begin_member, for the first member */
            }
        } else if (!read_leaf(parser, state.is_chosen)) {
            return false;
        }
        while (depth > 0 && !take(parser, ',')) {
            if (!take(parser, levels[--depth].closer)) {
                return false;
            }
        }
    } while (depth > 0 && begin_member(parser, &levels[depth - 1], &state));
    return depth == 0;
}

bool json_parse(struct json_parser *parser)
{
    struct json_parser copy = *parser; /* a local, which can live in registers */
    const bool is_valid = read_value(&copy);
    parser->at = json_skip_blanks(copy.text, copy.at, copy.end);
    parser->is_too_deep = copy.is_too_deep;
    return is_valid;
}
