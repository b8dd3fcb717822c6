/* What the first bytes of an input say about how to read it. */
#ifndef INPUT_HEAD_H
#define INPUT_HEAD_H

#include "input/settings.h"

/* The size of GNU grep's first read, so that both call the same files binary. */
enum { HEAD_SIZE = 96 * 1024 };

bool head_has_nul(const uint8_t *text, size_t length);

/* The encoding to decode from, or NULL. A byte-order mark overrules the settings. */
const struct encoding *head_encoding(const struct input_settings *settings, const uint8_t *text,
                                     size_t length);

/* Whether the bytes are searched as they are, with no decompressing or decoding. */
bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length);

#endif
