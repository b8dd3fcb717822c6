#include "hint/form_probe.h"

#include "base/memory.h"
#include "base/utf8.h"

/* A hint must not make a search wait, so only the start of a long list is compiled. */
enum { MOST_PATTERN_BYTES = 64 * 1024, WINDOW_SIZE = 32 * 1024 };

/* clang-format off */
#define FORM_HINT(how, name) \
    {"a pattern is there, but " how, "try --forms=" name, IF_NO_MATCH_AND_TERMINAL, true}
/* clang-format on */

static const struct hint HINTS[] = {
    [FORM_ESCAPED] = FORM_HINT("with escapes", "escaped"),
    [FORM_COLOR] = FORM_HINT("with colour codes in it", "color"),
    [FORM_BASE64] = FORM_HINT("in base64", "base64"),
    [FORM_HEX] = FORM_HINT("in hex", "hex"),
    [FORM_UTF16] = FORM_HINT("in UTF-16", "utf16"),
    [FORM_UNICODE] = {"a pattern is there, but one of the two has composed accents (NFC) and the "
                      "other decomposed ones (NFD)",
                      "try --forms=unicode or --ignore-accents", IF_NO_MATCH, true},
};

static bool seeks_only_accents(const struct probe_settings *settings)
{
    return settings->forms == FORM_BIT(FORM_UNICODE);
}

/* Stores the patterns that may have one of the forms, and returns how many. */
static size_t choose_patterns(const struct probe_settings *settings, kmp_bytes *chosen)
{
    const bool needs_accents = seeks_only_accents(settings);
    size_t count = 0;
    for (size_t i = 0, bytes = 0; i < settings->pattern_count && bytes < MOST_PATTERN_BYTES; i++) {
        const kmp_bytes pattern = settings->patterns[i];
        const size_t plain = needs_accents ? ascii_prefix(pattern.data, pattern.length) : 0;
        if (plain < pattern.length && pattern.length <= MOST_PATTERN_BYTES) {
            chosen[count++] = pattern;
            bytes += pattern.length;
        }
    }
    return count;
}

static void compile(struct form_probe *probe, const struct probe_settings *settings)
{
    struct matcher_settings matcher = *settings->matcher;
    matcher.forms = settings->forms;
    matcher.by_start = false;
    /* a NUL must not end a line, as UTF-16 has many */
    matcher.ends.other = matcher.ends.terminator;
    probe->is_compiled = true;
    probe->patterns = calloc_array(min_size(settings->pattern_count, MOST_PATTERN_BYTES),
                                   sizeof *probe->patterns);
    const size_t count = probe->patterns != NULL ? choose_patterns(settings, probe->patterns) : 0;
    if (count == 0 || matcher_new(probe->patterns, count, &matcher, &probe->matcher) != KMP_OK) {
        return;
    }
    const bool has_other_spellings = matcher_info(probe->matcher)->term_count > count;
    if (has_other_spellings || !seeks_only_accents(settings)) {
        probe->finder = finder_new(probe->matcher, BY_END, WINDOW_SIZE);
    }
}

/* Text that is all ASCII cannot hold an accent, whether composed or decomposed. */
static bool may_hold_form(const struct probe_settings *settings, kmp_bytes text)
{
    return !seeks_only_accents(settings) || ascii_prefix(text.data, text.length) < text.length;
}

const struct hint *form_probe_search(struct form_probe *probe,
                                     const struct probe_settings *settings, kmp_bytes text)
{
    if (settings->forms != 0 && !probe->is_compiled && may_hold_form(settings, text)) {
        compile(probe, settings);
    }
    if (probe->finder == NULL) {
        return NULL;
    }
    const struct chunk all = chunk_whole(text.data, text.length, 0);
    probe->searched += text.length;
    finder_start(probe->finder, &all);
    for (struct span span; finder_next(probe->finder, &span);) {
        if (forms_have(settings->forms, span.form)) {
            return &HINTS[span.form];
        }
    }
    return NULL;
}

void form_probe_free(struct form_probe *probe)
{
    finder_free(probe->finder);
    matcher_free(probe->matcher);
    free(probe->patterns);
}
