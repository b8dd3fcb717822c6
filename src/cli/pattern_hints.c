#include "cli/pattern_hints.h"

#include <ctype.h>

#include "base/bits.h"

static bool holds_any(const char *text, const char *const *parts, size_t count)
{
    while (count > 0 && strstr(text, parts[count - 1]) == NULL) {
        count--;
    }
    return count > 0;
}

static bool looks_like_regex(const char *text)
{
    static const char *const PARTS[] = {"|",   ".*",  ".+",  "\\.",  "\\d",  "\\w",
                                        "\\s", "\\b", "\\<", "\\(",  "]*",   "]+",
                                        "]{",  "[^",  "[[:", "0-9]", "a-z]", "A-Z]"};
    return text[0] == '^' || (text[0] != '\0' && text[strlen(text) - 1] == '$') ||
           holds_any(text, PARTS, LENGTH_OF(PARTS));
}

static bool holds_escape(const char *text)
{
    for (; (text = strchr(text, '\\')) != NULL; text++) {
        if ((text[1] == 'x' && isxdigit((unsigned char)text[2])) || text[1] == 't' ||
            text[1] == 'n') {
            return true;
        }
    }
    return false;
}

static void hint_at_text(const struct invocation *invocation, const char *text)
{
    if (holds_escape(text) && !given(invocation->arguments, OPT_ESCAPES)) {
        console_hint(invocation->console, CAUSE_ESCAPE, NULL);
    } else if (looks_like_regex(text)) {
        console_hint(invocation->console, CAUSE_REGEX, NULL);
    }
}

void hint_at_patterns(const struct invocation *invocation, bool all_ascii)
{
    const struct arguments *arguments = invocation->arguments;
    const bool needs_letters = prevails(arguments, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE) ||
                               prevails(arguments, OPT_SMART_CASE, OPT_NO_IGNORE_CASE) ||
                               given(arguments, OPT_WORD);
    if (needs_letters && !all_ascii && invocation->environment->lacks_locale) {
        console_hint(invocation->console, CAUSE_NO_LOCALE, NULL);
    }
    if (given(arguments, OPT_FIXED)) {
        return;
    }
    if (invocation->patterns->file_count < arguments->operand_count) {
        hint_at_text(invocation, arguments->operands[0]);
    }
    for (size_t i = 0; i < arguments->use_count; i++) {
        if (arguments->uses[i].id == OPT_REGEXP) {
            hint_at_text(invocation, arguments->uses[i].text);
        }
    }
}
