#include "walk/git/wildmatch.h"

#include <string.h>

#include "base/bits.h"

/* Each class as pairs of a first and a last byte. Git's `space` lacks \v and \f. */
static const struct {
    const char *name;
    const char *ranges;
} CLASSES[] = {
    {"alnum", "09AZaz"},   {"alpha", "AZaz"},       {"blank", "\t\t  "}, {"cntrl", "\1\37\177\177"},
    {"digit", "09"},       {"graph", "!~"},         {"lower", "az"},     {"print", " ~"},
    {"punct", "!/:@[`{~"}, {"space", "\t\n\r\r  "}, {"upper", "AZ"},     {"xdigit", "09AFaf"},
};

/* What is left of a pattern or a path. */
struct cursor {
    const uint8_t *at;
    const uint8_t *end;
};

/* A byte of the path. If case is ignored, a letter is in lower case, and `other` is its capital.
 * Otherwise `other` is the same byte. */
struct path_byte {
    uint8_t byte;
    uint8_t other;
};

static bool is_between(struct path_byte at, int first, int last)
{
    return (at.byte >= first && at.byte <= last) || (at.other >= first && at.other <= last);
}

static bool is_done(const struct cursor *cursor)
{
    return cursor->at == cursor->end;
}

static bool take(struct cursor *cursor, uint8_t byte)
{
    if (is_done(cursor) || *cursor->at != byte) {
        return false;
    }
    cursor->at++;
    return true;
}

/* Takes a byte, which may be escaped. Returns -1 if the pattern ends first. */
static int take_literal(struct cursor *pattern)
{
    take(pattern, '\\');
    return is_done(pattern) ? -1 : *pattern->at++;
}

/* Sets `found` if the class holds `byte`. Returns false if there is no such class. */
static bool test_class(const uint8_t *name, size_t length, struct path_byte byte, bool *found)
{
    for (size_t i = 0; i < LENGTH_OF(CLASSES); i++) {
        if (strlen(CLASSES[i].name) == length && memcmp(CLASSES[i].name, name, length) == 0) {
            for (const char *range = CLASSES[i].ranges; *range != '\0'; range += 2) {
                *found |= is_between(byte, range[0], range[1]);
            }
            return true;
        }
    }
    return false;
}

/* Takes a byte or a range, and sets `found` if it holds `byte`.
 * As in git, a backward range holds its first byte. */
static void take_range(struct cursor *pattern, struct path_byte byte, bool *found)
{
    const int first = take_literal(pattern);
    *found |= byte.byte == first;
    if (pattern->end - pattern->at >= 2 && pattern->at[0] == '-' && pattern->at[1] != ']') {
        pattern->at++;
        const int last = take_literal(pattern);
        *found |= is_between(byte, first, last);
    }
}

/* Takes a bracket expression, from after its `[`. Returns whether it is well formed and holds
 * `byte`. */
static bool take_set(struct cursor *pattern, struct path_byte byte)
{
    const bool negated = take(pattern, '!') || take(pattern, '^');
    const uint8_t *bracket = NULL; /* the next `]` */
    bool found = false;
    do {
        const uint8_t *at = pattern->at;
        if (bracket == NULL || bracket < at) {
            bracket = memchr(at, ']', (size_t)(pattern->end - at));
        }
        if (bracket == NULL) {
            return false;
        }
        if (bracket - at >= 3 && at[0] == '[' && at[1] == ':' && bracket[-1] == ':') {
            if (!test_class(at + 2, (size_t)(bracket - at - 3), byte, &found)) {
                return false;
            }
            pattern->at = bracket + 1;
        } else {
            take_range(pattern, byte, &found);
        }
    } while (!take(pattern, ']'));
    return found != negated;
}

/* Takes an item that stands for one byte, and returns whether it matches `byte`. */
static bool take_item(struct cursor *pattern, uint8_t byte, bool ignores_case)
{
    const bool has_capital = ignores_case && byte >= 'a' && byte <= 'z';
    const uint8_t other = has_capital ? (uint8_t)(byte - 'a' + 'A') : byte;
    if (take(pattern, '?')) {
        return byte != '/';
    }
    if (take(pattern, '[')) {
        return byte != '/' && take_set(pattern, (struct path_byte){byte, other});
    }
    return (has_capital && take(pattern, other)) || take_literal(pattern) == byte;
}

/* Where to resume if a wildcard must take more. `pattern` is NULL when there is no such place. */
struct retry {
    const uint8_t *pattern;
    const uint8_t *path;
};

/* Only the last wildcard of each kind is ever retried: whatever an earlier one could gain by taking
 * more, the later one can take itself. That is what keeps the time polynomial. */
struct wildmatch_state {
    const uint8_t *pattern_start;
    struct cursor pattern;
    struct cursor path;
    struct retry star;     /* takes bytes of one name */
    struct retry globstar; /* takes whole directories */
    bool ignores_case;
};

/* Takes a run of stars. Returns false if the match cannot go on from here. */
static bool take_stars(struct wildmatch_state *self)
{
    struct cursor *pattern = &self->pattern;
    const uint8_t *first = pattern->at;
    while (take(pattern, '*')) {
    }
    if (pattern->at - first >= 2 && (first == self->pattern_start || first[-1] == '/')) {
        if (is_done(pattern)) {
            self->path.at = self->path.end;
            return true;
        }
        struct cursor rest = *pattern;
        if (take_literal(&rest) == '/') {
            self->star.pattern = NULL;
            self->globstar = (struct retry){rest.at, self->path.at};
            /* Before an escaped slash, git wants at least one directory. */
            return take(pattern, '/');
        }
    }
    self->star = (struct retry){pattern->at, self->path.at};
    return true;
}

static bool step(struct wildmatch_state *self)
{
    if (is_done(&self->pattern)) {
        return false;
    }
    if (*self->pattern.at == '*') {
        return take_stars(self);
    }
    return !is_done(&self->path) && take_item(&self->pattern, *self->path.at++, self->ignores_case);
}

static bool backtrack(struct wildmatch_state *self)
{
    struct retry *retry = &self->star;
    if (retry->pattern == NULL || retry->path == self->path.end || *retry->path == '/') {
        retry = &self->globstar;
        if (retry->pattern == NULL) {
            return false;
        }
        retry->path = memchr(retry->path, '/', (size_t)(self->path.end - retry->path));
        if (retry->path == NULL) {
            return false;
        }
    }
    self->pattern.at = retry->pattern;
    self->path.at = ++retry->path;
    return true;
}

static bool match(const uint8_t *pattern, size_t pattern_length, const uint8_t *path,
                  size_t path_length, bool ignores_case)
{
    struct wildmatch_state matcher = {
        .pattern_start = pattern,
        .pattern = {pattern, pattern + pattern_length},
        .path = {path, path + path_length},
        .ignores_case = ignores_case,
    };
    while (!is_done(&matcher.pattern) || !is_done(&matcher.path)) {
        if (!step(&matcher) && !backtrack(&matcher)) {
            return false;
        }
    }
    return true;
}

bool wildmatch(const uint8_t *pattern, size_t pattern_length, const uint8_t *path,
               size_t path_length)
{
    return match(pattern, pattern_length, path, path_length, false);
}

bool wildmatch_caseless(const uint8_t *pattern, size_t pattern_length, const uint8_t *path,
                        size_t path_length)
{
    return match(pattern, pattern_length, path, path_length, true);
}
