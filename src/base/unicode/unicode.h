/* What the Unicode standard and HTML say of characters. The tables behind these functions are
 * written by generate.py, from Python's standard library. */
#ifndef BASE_UNICODE_UNICODE_H
#define BASE_UNICODE_UNICODE_H

#include "base/buffer.h"

enum normal_form { NORMAL_FORM_C, NORMAL_FORM_D };

/* Appends `text`, which is valid UTF-8, to `out`, composed or decomposed. Returns false if memory
 * runs out. */
bool unicode_normalize(kmp_bytes text, enum normal_form form, struct buffer *out);

/* The combining marks that count as accents. */
enum { FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36f };

/* Whether `code` is a letter of the Latin, Greek or Cyrillic script, full-width ones included. */
bool unicode_takes_accents(uint32_t code);

/* A character with an accent or a stroke, a full-width one, a ligature or a no-break space, and the
 * plain text that stands for it. That text is UTF-8 with a NUL after it, and is never longer than
 * the character. */
struct accented {
    uint32_t code;
    char plain[4];
};

/* All such characters, in rising order. */
extern const struct accented UNICODE_ACCENTED[];
extern const size_t UNICODE_ACCENTED_COUNT;

/* The entry for `code`, or NULL. */
const struct accented *unicode_find_accented(uint32_t code);

/* No name of a character in HTML 4 or XML is longer than this. */
enum { LONGEST_ENTITY_NAME = 8 };

/* The character that a name such as "uuml" stands for, or 0. */
uint32_t html_entity(const uint8_t *name, size_t length);

#endif
