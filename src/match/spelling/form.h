/* The ways in which a text may hold a pattern. */
#ifndef MATCH_SPELLING_FORM_H
#define MATCH_SPELLING_FORM_H

#include <stdbool.h>
#include <stddef.h>

enum form {
    FORM_PLAIN,
    /* The forms that users name. */
    FORM_ESCAPED,
    FORM_COLOR,
    FORM_BASE64,
    FORM_HEX,
    FORM_UTF16,
    FORM_UNICODE,
    /* The other strand of a sequence of bases. */
    FORM_REVERSE,
    /* Forms that only secrets are sought in. */
    FORM_LINE_ENDS,
    FORM_WINDOWS_1252,
    FORM_MISREAD, /* decoded from another encoding than the one that it was written in */
    FORM_WRAPPED, /* over several lines of base64 */
};

/* A set of forms has this bit for each. The plain form is always sought, and needs none. */
#define FORM_BIT(form) (1U << (form))

enum {
    FIRST_NAMED_FORM = FORM_ESCAPED,
    LAST_NAMED_FORM = FORM_UNICODE,
    NAMED_FORMS = FORM_BIT(LAST_NAMED_FORM + 1) - FORM_BIT(FIRST_NAMED_FORM),
};

static inline bool forms_have(unsigned forms, enum form form)
{
    return (forms & FORM_BIT(form)) != 0;
}

/* What users call a form; NULL for one that they do not name. */
static inline const char *form_name(enum form form)
{
    static const char NAMES[][8] = {"escaped", "color", "base64", "hex", "utf16", "unicode"};
    return forms_have(NAMED_FORMS, form) ? NAMES[form - FIRST_NAMED_FORM] : NULL;
}

/* A pattern's spellings take 15 times its size. So a pattern that is longer than this gets none,
 * except for its other strand. */
enum { LONGEST_RESPELLED = 64 * 1024 };

#endif
