/* The two ways to spell an accented letter in Unicode: as one character, or as a letter and a mark.
 * This knows the common ranges only, and is meant for hints. */
#ifndef HINT_ACCENTS_H
#define HINT_ACCENTS_H

#include <stddef.h>
#include <stdint.h>

/* Each field has a bit for each family of scripts in which that spelling occurs. */
struct accents {
    unsigned composed;
    unsigned decomposed;
};

/* Adds the spellings that UTF-8 `text` has. */
void accents_add(struct accents *accents, const uint8_t *text, size_t length);

#endif
