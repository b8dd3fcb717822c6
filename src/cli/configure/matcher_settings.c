/* How the patterns are to match: in which forms, in which case, and between which boundaries. */
#include "cli/configure/configure.h"

#include <unistd.h>

#include "select/selector.h"

/* A secret is always sought with other line ends and in Windows-1252. */
enum { SECRET_FORMS = FORM_BIT(FORM_LINE_ENDS) | FORM_BIT(FORM_WINDOWS_1252) };

/* Stores the bit of a form's name, or no bit for "none". Returns false if it is no name. */
static bool find_form(struct list_item name, unsigned *bit)
{
    *bit = 0;
    for (enum form form = (enum form)FIRST_NAMED_FORM; form <= (enum form)LAST_NAMED_FORM; form++) {
        *bit |= list_holds(form_name(form), ' ', name.text, name.length) ? FORM_BIT(form) : 0;
    }
    *bit |= list_holds("colour", ' ', name.text, name.length) ? FORM_BIT(FORM_COLOR) : 0;
    return *bit != 0 || list_holds("none", ' ', name.text, name.length);
}

static bool parse_forms(const char *list, unsigned *forms, struct console *console)
{
    *forms = list == NULL ? NAMED_FORMS : 0;
    for (struct list_item name = {.rest = list}; list_next(&name, ',');) {
        unsigned bit = 0;
        if (!find_form(name, &bit)) {
            return console_error(console, "--forms: '%.*s' is not one of: %s", (int)name.length,
                                 name.text, option_specs[OPT_FORMS].choices);
        }
        *forms |= bit;
    }
    return true;
}

bool configure_forms(struct settings *s, const struct arguments *a, struct console *console)
{
    unsigned forms = s->pattern.respells ? NAMED_FORMS : 0;
    if (given(a, OPT_FORMS) && !parse_forms(text_of(a, OPT_FORMS, NULL), &forms, console)) {
        return false;
    }
    if (forms != 0 && (given(a, OPT_REPLACE) || given(a, OPT_MAP))) {
        return console_error(console,
                             "--forms cannot be used with %s: the replacement would not be in the "
                             "form of the text around it; --redact removes every form",
                             option_label(given(a, OPT_MAP) ? OPT_MAP : OPT_REPLACE).text);
    }
    if (given(a, OPT_REDACT) && (forms_have(forms, FORM_BASE64) || forms_have(forms, FORM_HEX))) {
        forms |= FORM_BIT(FORM_WRAPPED);
    }
    s->forms = forms | (s->pattern.respells ? SECRET_FORMS : 0) |
               (s->pattern.both_strands ? FORM_BIT(FORM_REVERSE) : 0);
    return true;
}

static bool may_ignore_case(const struct arguments *a)
{
    return prevails(a, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE) ||
           prevails(a, OPT_SMART_CASE, OPT_NO_IGNORE_CASE);
}

static enum extent choose_extent(const struct arguments *a)
{
    if (given(a, OPT_LINE)) {
        return EXTENT_LINE;
    }
    return given(a, OPT_WORD) ? EXTENT_WORD : EXTENT_ANY;
}

/* As in GNU grep, a NUL ends a line of a binary file; but not if a match is meant to hold one. */
static struct line_ends choose_line_ends(const struct settings *s)
{
    const struct selection *selection = &s->selection;
    if (selection->records != NULL) { /* the matcher's lines are then values, which end in NUL */
        return (struct line_ends){'\0', '\0'};
    }
    const bool seeks_nul =
        forms_have(s->forms, FORM_UTF16) ||
        (s->pattern.parse == parse_escapes &&
         (patterns_hold(&s->patterns, '\0') || patterns_hold(&s->exclusions, '\0')));
    const bool nul_ends_lines =
        selection->unit == UNIT_LINES && !seeks_nul &&
        (selection->binary == BINARY_HIDE || selection->binary == BINARY_SKIP);
    return (struct line_ends){s->terminator, nul_ends_lines ? '\0' : s->terminator};
}

struct matcher_settings choose_matcher_settings(const struct settings *s,
                                                const struct patterns *patterns,
                                                const struct arguments *a, struct console *console)
{
    const struct selection *selection = &s->selection;
    const bool utf8 = s->environment.utf8 && !s->pattern.are_bytes;
    const bool is_main = patterns == &s->patterns;
    if ((may_ignore_case(a) || given(a, OPT_WORD)) && !s->environment.utf8 &&
        patterns_go_beyond_ascii(patterns)) {
        console_hint(
            console,
            hint_for_locale(!s->environment.lacks_locale, s->pattern.list_use.is_rewriting), NULL);
    }
    return (struct matcher_settings){
        .ignore_case = may_ignore_case(a) &&
                       (prevails(a, OPT_IGNORE_CASE, OPT_SMART_CASE) ||
                        (!s->pattern.are_bytes && !patterns_have_capital(patterns, utf8))),
        .ignore_accents = given(a, OPT_IGNORE_ACCENTS),
        .indicators = s->pattern.are_indicators,
        .extent = choose_extent(a),
        .utf8 = utf8,
        .ignores_bom_and_cr = selection->records == NULL && !s->input.raw,
        .ends = choose_line_ends(s),
        .within_lines =
            selection->selector == &record_selector || selection->selector == &line_selector,
        .by_start = is_main && selection_needs_starts(selection),
        .forms = s->forms,
        .decodings = s->input.encodings,
        .decoding_count = s->pattern.respells ? s->input.encoding_count : 0,
        .keeps_characters = s->pattern.respells,
        .counts_each_pattern =
            is_main && (selection->detail == DETAIL_TALLY || selection->lines.all != ALL_OFF ||
                        selection->occurrences.each_pattern),
    };
}

struct probe_settings choose_probe_settings(const struct settings *s, const struct arguments *a)
{
    /* All forms are probed for if standard error is a terminal. For a script, only accents are. */
    const bool may_ask_for_forms =
        !given(a, OPT_REPLACE) && !has_trait(a, REWRITES_ALL | READS_SEQUENCES);
    const unsigned forms =
        may_ask_for_forms && isatty(STDERR_FILENO) ? NAMED_FORMS : FORM_BIT(FORM_UNICODE);
    const unsigned needless = patterns_go_beyond_ascii(&s->patterns) ? 0 : FORM_BIT(FORM_UNICODE);
    return (struct probe_settings){.patterns = s->patterns.items,
                                   .pattern_count = s->patterns.count,
                                   .matcher = &s->matcher,
                                   .forms = forms & ~(s->forms | needless)};
}
