/* Turning text in other encodings into UTF-8. */
#ifndef INPUT_DECODE_H
#define INPUT_DECODE_H

#include <stdbool.h>

#include "input/reader.h"

/* Returns a reader of the text of `from` in UTF-8, less a leading U+FEFF. What cannot be decoded
 * becomes U+FFFD, and decoding goes on after it. Returns NULL and sets errno on failure: EINVAL if
 * the encoding is unknown. */
struct reader *decoder_open(struct reader *from, const char *encoding);

bool encoding_is_known(const char *name);

#endif
