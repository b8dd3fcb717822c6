#include "cli/configure/rewrite_settings.h"

#include "cli/configure/output_settings.h"

static kmp_bytes choose_replacement(const struct arguments *a)
{
    const char *text = text_of(a, given(a, OPT_REDACT) ? OPT_REDACT : OPT_REPLACE, NULL);
    text = text == NULL && given(a, OPT_REDACT) ? "[REDACTED]" : text;
    return (kmp_bytes){text, text != NULL ? strlen(text) : 0};
}

static bool needs_lines(const struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    return may_print_prefixes(facts) || reads_records(a) || given(a, OPT_HEADER) ||
           given(a, OPT_INVERT) || given(a, OPT_MAX_COUNT) || given(a, OPT_ALL);
}

bool choose_rewriting(struct facts *facts)
{
    const struct arguments *a = facts->arguments;
    const struct patterns *patterns = facts->patterns;
    struct rewriting *rewriting = &facts->rewriting;
    if (!asks_for_summary(a)) {
        *rewriting =
            (struct rewriting){passes_through(a), passes_through(a) && !needs_lines(facts),
                               given(a, OPT_REDACT), choose_replacement(a), patterns->replacements};
    }
    if (rewriting->passes_through && number_of(a, OPT_MAX_COUNT, 1) == 0) {
        return console_error(facts->console, "-m 0 reads nothing, so nothing could pass through");
    }
    if (rewriting->passes_through && requested_binary_rule(a) == BINARY_SKIP) {
        return console_error(
            facts->console,
            "-I cannot be used where all of the text is printed: it would stop at a NUL");
    }
    if (passes_through(a) && !rewriting->streams && !reads_records(a) &&
        patterns_hold(patterns, facts->terminator)) {
        return console_error(facts->console,
                             "a pattern spans lines, so the text can pass through only as it is: "
                             "with no prefixes (-h leaves out names), and no -c, -l, -m, -v, --all "
                             "or --header");
    }
    return true;
}

bool check_map(const struct patterns *patterns, const struct matcher *matcher,
               struct console *console)
{
    const size_t count = patterns->replacements != NULL ? matcher_info(matcher)->term_count : 0;
    for (size_t term = 0; term < count; term++) {
        const size_t pattern = matcher_pattern(matcher, term);
        const size_t first = matcher_pattern(matcher, matcher_first_equal(matcher, term));
        if (!bytes_equal(patterns->replacements[pattern], patterns->replacements[first])) {
            const kmp_bytes text = patterns->items[pattern];
            return console_error(
                console, "--map: '%.*s' is given two replacements%s",
                (int)min_size(text.length, QUOTED_LENGTH), (const char *)text.data,
                bytes_equal(text, patterns->items[first]) ? "" : ", as case is ignored");
        }
    }
    return true;
}

void describe_replacements(const struct facts *facts, struct record_settings *records)
{
    const struct rewriting *rewriting = &facts->rewriting;
    const size_t count = rewriting->replacements != NULL ? facts->patterns->count : 1;
    records->is_secret = given(facts->arguments, OPT_REDACT);
    records->is_rewritten = !given(facts->arguments, OPT_ONLY_MATCHING);
    for (size_t i = 0; i < count && records->is_rewritten; i++) {
        const kmp_bytes text = replacement_for(rewriting, i);
        records->writes_spaces |= bytes_hold(text, ' ');
        records->writes_tabs_or_newlines |=
            bytes_hold(text, '\t') || bytes_hold(text, '\n') || bytes_hold(text, '\r');
    }
}
