/* Telling which encoding a text is in. */
#ifndef INPUT_ENCODING_H
#define INPUT_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether the name leaves the byte order to a mark. Without one, C libraries guess differently. */
bool encoding_lacks_order(const char *name);

/* "UTF-16LE", "UTF-16BE", "UTF-32LE" or "UTF-32BE" if `head` starts with its mark; else NULL. */
const char *encoding_from_bom(const uint8_t *head, size_t length);

/* Whether more bytes could change what encoding_from_bom says, or complete a UTF-8 mark. */
bool bom_is_undecided(const uint8_t *head, size_t length);

/* Whether `head`, which has no mark, is probably UTF-16. A guess, good only for a hint. */
bool looks_like_utf16(const uint8_t *head, size_t length);

#endif
