#include "walk/globs.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "walk/git/ignore_rules.h"

bool globs_add(struct globs *globs, const char *pattern, size_t length, bool includes)
{
    if (!ARRAY_RESERVE(globs->items, globs->count, globs->capacity)) {
        return false;
    }
    char *copy = strndup(pattern, length);
    if (copy == NULL) {
        return false;
    }
    const bool is_literal = strpbrk(copy, "*?[\\") == NULL;
    globs->items[globs->count] = (struct glob){
        .pattern = copy, .order = globs->count, .includes = includes, .is_literal = is_literal};
    if (is_literal) {
        globs->literal_count++;
    }
    globs->first_includes = globs->items[0].includes;
    globs->count++;
    return true;
}

void globs_free(struct globs *globs)
{
    for (size_t i = 0; i < globs->count; i++) {
        free(globs->items[i].pattern);
    }
    free(globs->items);
}

/* Literal globs come first, in byte order. Equal literals, and all the globs with wildcards, are in
 * the reverse of the order given, so that a search meets the deciding one first. */
static int compare_globs(const void *first, const void *second)
{
    const struct glob *a = first;
    const struct glob *b = second;
    if (a->is_literal != b->is_literal) {
        return a->is_literal ? -1 : 1;
    }
    const int by_name = a->is_literal ? strcmp(a->pattern, b->pattern) : 0;
    return by_name != 0 ? by_name : (a->order < b->order) - (a->order > b->order);
}

void globs_prepare(struct globs *globs)
{
    if (globs->count > 0) {
        qsort(globs->items, globs->count, sizeof *globs->items, compare_globs);
    }
}

/* Whichever glob was given later. Either may be NULL. */
static const struct glob *later(const struct glob *a, const struct glob *b)
{
    return a == NULL || (b != NULL && b->order > a->order) ? b : a;
}

static const struct glob *find_literal(const struct globs *globs, const char *name)
{
    size_t low = 0;
    for (size_t high = globs->literal_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(globs->items[middle].pattern, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < globs->literal_count && strcmp(globs->items[low].pattern, name) == 0
               ? &globs->items[low]
               : NULL;
}

/* The last glob that matches all of `name`, or NULL. */
static const struct glob *last_match(const struct globs *globs, const char *name)
{
    size_t i = globs->literal_count;
    while (i < globs->count && fnmatch(globs->items[i].pattern, name, 0) != 0) {
        i++;
    }
    return later(find_literal(globs, name), i < globs->count ? &globs->items[i] : NULL);
}

enum glob_verdict globs_decide(const struct globs *globs, const char *name)
{
    if (globs->count == 0) {
        return GLOB_INCLUDED;
    }
    const struct glob *last = last_match(globs, name);
    for (const char *slash = strchr(name, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        if (slash[1] != '/') {
            last = later(last, last_match(globs, slash + 1));
        }
    }
    if (last == NULL) {
        return globs->first_includes ? GLOB_UNMATCHED : GLOB_INCLUDED;
    }
    return last->includes ? GLOB_INCLUDED : GLOB_EXCLUDED;
}

/* Braces multiply, so the text that they stand for has a limit. */
enum { MAX_EXPANSION = 1 << 20 };

/* The offset after the character, escape or bracket expression at `at`; past the end if that is
 * unfinished. */
static size_t skip_item(const uint8_t *glob, size_t length, size_t at)
{
    if (glob[at] != '[') {
        return at + (glob[at] == '\\' ? 2 : 1);
    }
    at++;
    if (at < length && (glob[at] == '!' || glob[at] == '^')) {
        at++;
    }
    if (at < length && glob[at] == ']') { /* a leading ] is a member, as in []a] */
        at++;
    }
    bool in_class = false; /* such as [:alpha:], whose ] does not end the expression */
    for (; at < length && (in_class || glob[at] != ']'); at++) {
        if (in_class) {
            in_class = glob[at] != ']';
        } else {
            in_class = at + 1 < length && memcmp(glob + at, "[:", 2) == 0;
        }
        if (glob[at] == '\\') {
            at++;
        }
    }
    return at + 1;
}

/* The first , or } from `at` on outside nested braces; `length` or more if there is none. */
static size_t end_of_alternative(const uint8_t *glob, size_t length, size_t at)
{
    for (size_t depth = 0; at < length && (depth > 0 || (glob[at] != ',' && glob[at] != '}'));
         at = skip_item(glob, length, at)) {
        if (glob[at] == '{') {
            depth++;
        } else if (glob[at] == '}') {
            depth--;
        }
    }
    return at;
}

/* The first outermost pair of braces. */
struct brace_span {
    size_t open; /* the length of the glob if it has none */
    size_t close;
};

/* Fills in `braces`. Returns NULL, or what is wrong with the glob. */
static const char *find_braces(const uint8_t *glob, size_t length, struct brace_span *braces)
{
    size_t at = 0;
    while (at < length && glob[at] != '{') {
        at = skip_item(glob, length, at);
    }
    braces->open = at;
    while (at < length && glob[at] != '}') {
        at = end_of_alternative(glob, length, at + 1);
    }
    braces->close = at;
    if (at > length) {
        return "a [ is not closed, or a \\ ends it";
    }
    return at == length && braces->open < length ? "a { is not closed" : NULL;
}

/* Appends to `queue` a copy of its line [start, end) for each alternative between the braces. */
static bool expand(struct buffer *queue, size_t start, size_t end, struct brace_span braces)
{
    const size_t length = end - start;
    for (size_t from = braces.open + 1; from <= braces.close && queue->length <= MAX_EXPANSION;) {
        if (!buffer_reserve(queue, length)) {
            return false;
        }
        const uint8_t *glob = queue->data + start;
        const size_t to = end_of_alternative(glob, length, from);
        buffer_append(queue, glob, braces.open); /* into the room reserved above */
        buffer_append(queue, glob + from, to - from);
        buffer_append(queue, glob + braces.close + 1, length - braces.close - 1);
        buffer_append(queue, "\n", 1);
        from = to + 1;
    }
    return true;
}

/* Adds a line with no braces as a rule. `is_anchored` anchors it, even if it has no slash. */
static bool add_rule(struct buffer *lines, const uint8_t *line, size_t length, bool excludes,
                     bool is_anchored)
{
    /* In an ignore file, ! makes a rule include, and \ makes a leading # or ! literal. */
    const char *negation = excludes ? "" : "!";
    const char *anchor = is_anchored && *line != '/' ? "/" : "";
    const char *escape = *line == '#' || *line == '!' ? "\\" : "";
    return buffer_printf(lines, "%s%s%s", negation, anchor, escape) &&
           buffer_append(lines, line, length);
}

/* Expands all braces and adds the results as rules. `queue` starts with the glob as its one line.
 */
static const char *add_expansions(struct buffer *lines, struct buffer *queue, bool excludes)
{
    /* A slash in any alternative anchors them all. One just before the newline does not count. */
    const bool is_anchored = memchr(queue->data, '/', queue->length - 2) != NULL;
    for (size_t start = 0, end = 0; start < queue->length; start = end + 1) {
        const uint8_t *glob = queue->data + start;
        end = (size_t)((const uint8_t *)memchr(glob, '\n', queue->length - start) - queue->data);
        struct brace_span braces;
        const char *error = find_braces(glob, end - start, &braces);
        if (error != NULL) {
            return error;
        }
        if (queue->length > MAX_EXPANSION) {
            return "its braces stand for more than the limit of 1 MiB";
        }
        const bool added = braces.open < end - start
                               ? expand(queue, start, end, braces)
                               : add_rule(lines, glob, end + 1 - start, excludes, is_anchored);
        if (!added) {
            return strerror(ENOMEM);
        }
    }
    return NULL;
}

const char *path_globs_add(struct path_globs *globs, const char *text, size_t length, bool excludes)
{
    const bool is_negated = length > 0 && text[0] == '!';
    if (is_negated) {
        text++;
        length--;
    }
    if (length == 0 || memchr(text, '\n', length) != NULL) {
        return "it is empty, or holds a newline";
    }
    const bool is_exclusion = excludes || is_negated;
    if (!is_exclusion) {
        globs->has_inclusions = true;
    }
    struct buffer queue = {0};
    const char *error = buffer_printf(&queue, "%.*s\n", (int)length, text)
                            ? add_expansions(&globs->lines, &queue, is_exclusion)
                            : strerror(ENOMEM);
    buffer_free(&queue);
    return error;
}

const char *path_globs_prepare(struct path_globs *globs)
{
    if (globs->lines.length == 0) {
        return NULL;
    }
    globs->rules = ignore_rules_parse(globs->lines.data, globs->lines.length);
    return globs->rules != NULL ? NULL : strerror(ENOMEM);
}

void path_globs_free(struct path_globs *globs)
{
    buffer_free(&globs->lines);
    ignore_rules_free(globs->rules);
}

enum glob_verdict path_globs_decide(const struct path_globs *globs, const char *path,
                                    bool is_directory, bool *is_explicit)
{
    const enum ignore_verdict verdict =
        globs->rules != NULL
            ? ignore_rules_match(globs->rules, (const uint8_t *)path, strlen(path), is_directory)
            : IGNORE_UNDECIDED;
    *is_explicit = verdict != IGNORE_UNDECIDED;
    if (verdict == IGNORE_UNDECIDED) {
        return globs->has_inclusions && !is_directory ? GLOB_UNMATCHED : GLOB_INCLUDED;
    }
    return verdict == IGNORE_INCLUDE ? GLOB_INCLUDED : GLOB_EXCLUDED;
}
