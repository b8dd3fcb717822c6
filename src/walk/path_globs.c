#include "walk/path_globs.h"

#include <errno.h>

#include "walk/git/ignore_rules.h"

/* Braces multiply, so the text that they stand for has a limit. */
enum { MOST_EXPANDED = 1 << 20 };

#define NO_BRACE SIZE_MAX

/* The offset after the character, escape or bracket expression at `at`; past the end if that is
 * unfinished. */
static size_t skip_item(const uint8_t *glob, size_t length, size_t at)
{
    if (glob[at] != '[') {
        return at + (glob[at] == '\\' ? 2 : 1);
    }
    at += at + 1 < length && (glob[at + 1] == '!' || glob[at + 1] == '^') ? 3 : 2;
    while (at < length && glob[at] != ']') {
        at++;
    }
    return at + 1;
}

/* The first pair of braces that holds no other. */
struct braces {
    size_t open;
    size_t close;
};

static const char *find_braces(const uint8_t *glob, size_t length, struct braces *braces)
{
    *braces = (struct braces){NO_BRACE, NO_BRACE};
    size_t at = 0;
    for (; at < length && braces->close == NO_BRACE; at = skip_item(glob, length, at)) {
        braces->open = glob[at] == '{' ? at : braces->open;
        braces->close = glob[at] == '}' && braces->open != NO_BRACE ? at : NO_BRACE;
    }
    return at > length ? "a [ is not closed, or a \\ ends it"
           : braces->close == NO_BRACE && braces->open != NO_BRACE ? "a { is not closed"
                                                                   : NULL;
}

/* Appends to `queue` a copy of its line [start, end) for each alternative between the braces. */
static bool expand(struct buffer *queue, size_t start, size_t end, struct braces braces)
{
    const size_t length = end - start;
    for (size_t from = braces.open + 1, to = from; from <= braces.close; from = ++to) {
        if (!buffer_reserve(queue, length)) {
            return false;
        }
        const uint8_t *glob = queue->data + start;
        while (to < braces.close && glob[to] != ',') {
            to = skip_item(glob, length, to);
        }
        buffer_append(queue, glob, braces.open); /* into the room reserved above */
        buffer_append(queue, glob + from, to - from);
        buffer_append(queue, glob + braces.close + 1, length - braces.close - 1);
        buffer_append(queue, "\n", 1);
        if (queue->length > MOST_EXPANDED) {
            break;
        }
    }
    return true;
}

/* `prefix` goes before each line that the glob stands for. */
static const char *add_expansions(struct buffer *lines, struct buffer *queue, const char *prefix)
{
    for (size_t start = 0, end = 0; start < queue->length; start = end + 1) {
        const uint8_t *glob = queue->data + start;
        end = (size_t)((const uint8_t *)memchr(glob, '\n', queue->length - start) - queue->data);
        struct braces braces;
        const char *error = find_braces(glob, end - start, &braces);
        if (error != NULL || queue->length > MOST_EXPANDED) {
            return error != NULL ? error : "its braces stand for more than the limit of 1 MiB";
        }
        const bool is_special = *glob == '#' || *glob == '!';
        const bool added = braces.open != NO_BRACE
                               ? expand(queue, start, end, braces)
                               : buffer_append(lines, prefix, strlen(prefix)) &&
                                     buffer_append(lines, "\\", is_special) &&
                                     buffer_append(lines, glob, end + 1 - start);
        if (!added) {
            return strerror(ENOMEM);
        }
    }
    return NULL;
}

const char *path_globs_add(struct path_globs *globs, kmp_bytes glob, bool excludes)
{
    const char *text = glob.data;
    const bool is_negated = glob.length > 0 && text[0] == '!';
    const size_t length = glob.length - is_negated;
    text += is_negated;
    if (length == 0 || memchr(text, '\n', length) != NULL) {
        return "it is empty, or holds a newline";
    }
    excludes |= is_negated;
    globs->has_inclusions |= !excludes;
    /* A slash in any alternative ties them all to the top. */
    const bool needs_anchor = text[0] != '/' && memchr(text, '/', length - 1) != NULL;
    const char *prefix = excludes ? (needs_anchor ? "/" : "") : (needs_anchor ? "!/" : "!");
    struct buffer queue = {0};
    const char *error = buffer_append(&queue, text, length) && buffer_append(&queue, "\n", 1)
                            ? add_expansions(&globs->lines, &queue, prefix)
                            : strerror(ENOMEM);
    buffer_free(&queue);
    return error;
}

const char *path_globs_prepare(struct path_globs *globs)
{
    return globs->lines.length == 0 ||
                   (globs->rules = ignore_rules_parse(globs->lines.data, globs->lines.length)) !=
                       NULL
               ? NULL
               : strerror(ENOMEM);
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
        return globs->has_inclusions && !is_directory ? GLOB_OMITS : GLOB_ADMITS;
    }
    return verdict == IGNORE_INCLUDE ? GLOB_ADMITS : GLOB_EXCLUDES;
}
