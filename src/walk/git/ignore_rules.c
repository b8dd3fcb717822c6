#include "walk/git/ignore_rules.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/platform.h"
#include "base/utf8.h"
#include "walk/git/wildmatch.h"

enum rule_kind {
    RULE_LITERAL,
    RULE_SUFFIX, /* a star, which is not stored, and then a literal */
    RULE_WILDCARD,
};

/* One line of an ignore file, without the syntax that the flags stand for. */
struct rule {
    const uint8_t *pattern;
    size_t length;
    size_t previous; /* the number of the rule before this one in its chain */
    enum rule_kind kind;
    bool negated;
    bool directories_only;
    bool anchored; /* it is matched against the whole path, and not the last name */
};

enum { ANY_BYTE = 256 };

/* Rules are numbered from 1, and 0 is none. They are chained by the byte that a match must end in,
 * so that a name meets few of them. */
struct ignore_rules {
    struct rule *items;
    size_t count;
    size_t capacity;
    size_t last_in_chain[ANY_BYTE + 1];
    bool ignores_case;
    uint8_t text[]; /* a copy of the file, which the patterns point into */
};

static bool is_special(uint8_t byte)
{
    return byte == '*' || byte == '?' || byte == '[' || byte == ']' || byte == '\\';
}

static bool is_literal(const uint8_t *pattern, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (is_special(pattern[i])) {
            return false;
        }
    }
    return true;
}

/* The length of a line without its CR, what follows a NUL, and unescaped trailing spaces. */
static size_t trimmed_length(const uint8_t *line, size_t length)
{
    if (length > 0 && line[length - 1] == '\r') {
        length--;
    }
    size_t kept = 0;
    bool escaped = false;
    for (size_t i = 0; i < length && line[i] != '\0'; i++) {
        if (escaped || line[i] != ' ') {
            kept = i + 1;
        }
        escaped = !escaped && line[i] == '\\';
    }
    return kept;
}

static bool skip_prefix(struct rule *rule, uint8_t byte)
{
    if (rule->length == 0 || rule->pattern[0] != byte) {
        return false;
    }
    rule->pattern++;
    rule->length--;
    return true;
}

/* Returns false if the line holds no rule. */
static bool parse_rule(const uint8_t *line, size_t length, struct rule *rule)
{
    *rule = (struct rule){.pattern = line, .length = trimmed_length(line, length)};
    if (skip_prefix(rule, '#')) {
        return false;
    }
    rule->negated = skip_prefix(rule, '!');
    rule->directories_only = rule->length > 0 && rule->pattern[rule->length - 1] == '/';
    if (rule->directories_only) {
        rule->length--;
    }
    rule->anchored = skip_prefix(rule, '/') || memchr(rule->pattern, '/', rule->length) != NULL;
    if (is_literal(rule->pattern, rule->length)) {
        rule->kind = RULE_LITERAL;
    } else if (!rule->anchored && rule->length > 1 &&
               is_literal(rule->pattern + 1, rule->length - 1) && skip_prefix(rule, '*')) {
        rule->kind = RULE_SUFFIX;
    } else {
        rule->kind = RULE_WILDCARD;
    }
    return rule->length > 0;
}

static bool add_rule(struct ignore_rules *rules, struct rule rule)
{
    uint8_t last = rule.pattern[rule.length - 1];
    if (rules->ignores_case) {
        ascii_to_lower(&last, 1);
    }
    if (rules->ignores_case && rule.kind != RULE_WILDCARD) {
        /* Such a pattern is compared by memcmp. It is const, so it is changed through `text`. */
        ascii_to_lower(rules->text + (rule.pattern - rules->text), rule.length);
    }
    size_t *chain = &rules->last_in_chain[is_special(last) ? ANY_BYTE : last];
    rule.previous = *chain;
    *chain = rules->count + 1;
    return ARRAY_APPEND(rules->items, rules->count, rules->capacity, rule);
}

static struct ignore_rules *parse_rules(const uint8_t *text, size_t length, bool ignores_case)
{
    struct ignore_rules *rules = calloc(1, sizeof *rules + length);
    if (rules == NULL || length == 0) {
        return rules;
    }
    rules->ignores_case = ignores_case;
    memcpy(rules->text, text, length);
    size_t at = utf8_bom_length(text, length);
    while (at < length) {
        const uint8_t *line = rules->text + at;
        const uint8_t *newline = memchr(line, '\n', length - at);
        const size_t line_length = newline != NULL ? (size_t)(newline - line) : length - at;
        struct rule rule;
        if (parse_rule(line, line_length, &rule) && !add_rule(rules, rule)) {
            ignore_rules_free(rules);
            return NULL;
        }
        at += line_length + 1;
    }
    return rules;
}

struct ignore_rules *ignore_rules_parse(const uint8_t *text, size_t length)
{
    return parse_rules(text, length, false);
}

struct ignore_rules *ignore_rules_parse_caseless(const uint8_t *text, size_t length)
{
    return parse_rules(text, length, true);
}

void ignore_rules_free(struct ignore_rules *rules)
{
    if (rules != NULL) {
        free(rules->items);
        free(rules);
    }
}

/* A path to match. `name` is its last component, and both stop at `end`. */
struct candidate {
    const uint8_t *path;
    const uint8_t *name;
    const uint8_t *end;
    bool is_directory;
    bool ignores_case;
};

static bool rule_matches(const struct rule *rule, const struct candidate *candidate)
{
    if (rule->directories_only && !candidate->is_directory) {
        return false;
    }
    const uint8_t *text = rule->anchored ? candidate->path : candidate->name;
    const size_t length = (size_t)(candidate->end - text);
    if (rule->kind == RULE_WILDCARD) {
        return candidate->ignores_case
                   ? wildmatch_caseless(rule->pattern, rule->length, text, length)
                   : wildmatch(rule->pattern, rule->length, text, length);
    }
    const bool fits = rule->kind == RULE_SUFFIX ? length >= rule->length : length == rule->length;
    return fits && memcmp(candidate->end - rule->length, rule->pattern, rule->length) == 0;
}

/* The number of the last rule of a chain that matches, if that is above `best`; else `best`. */
static size_t search_chain(const struct ignore_rules *rules, size_t chain, size_t best,
                           const struct candidate *candidate)
{
    size_t number = rules->last_in_chain[chain];
    while (number > best && !rule_matches(&rules->items[number - 1], candidate)) {
        number = rules->items[number - 1].previous;
    }
    return max_size(number, best);
}

enum ignore_verdict ignore_rules_match(const struct ignore_rules *rules, const uint8_t *path,
                                       size_t length, bool is_directory)
{
    if (length == 0) {
        return IGNORE_UNDECIDED;
    }
    const uint8_t *slash = find_last_byte(path, '/', length);
    const struct candidate candidate = {.path = path,
                                        .name = slash != NULL ? slash + 1 : path,
                                        .end = path + length,
                                        .is_directory = is_directory,
                                        .ignores_case = rules->ignores_case};
    size_t number = search_chain(rules, path[length - 1], 0, &candidate);
    number = search_chain(rules, ANY_BYTE, number, &candidate);
    if (number == 0) {
        return IGNORE_UNDECIDED;
    }
    return rules->items[number - 1].negated ? IGNORE_INCLUDE : IGNORE_EXCLUDE;
}
