/* Text in other encodings: telling which one it is, and turning it into UTF-8. */
#ifndef INPUT_DECODE_H
#define INPUT_DECODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "input/reader.h"

/* The length of the longest byte-order mark. */
enum { BOM_MAX = 4 };

/* Returns a reader of the text of `from` in UTF-8, less a leading U+FEFF. What cannot be decoded
 * becomes U+FFFD, and decoding goes on after it. Returns NULL and sets errno on failure: EINVAL if
 * the encoding is unknown. */
struct reader *decoder_open(struct reader *from, const char *encoding);

bool encoding_is_known(const char *name);

/* Whether the name leaves the byte order to a mark. Without one, C libraries guess differently. */
bool encoding_lacks_order(const char *name);

/* "UTF-16LE", "UTF-16BE", "UTF-32LE" or "UTF-32BE" if `head` starts with its mark; else NULL. */
const char *encoding_from_bom(const uint8_t *head, size_t length);

/* Whether more bytes could change what encoding_from_bom says, or complete a UTF-8 mark. */
bool bom_is_undecided(const uint8_t *head, size_t length);

/* Whether `head`, which has no mark, is probably UTF-16. A guess, good only for a hint. */
bool looks_like_utf16(const uint8_t *head, size_t length);

#endif
