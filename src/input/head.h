/* What the first bytes of an input say about it. */
#ifndef INPUT_HEAD_H
#define INPUT_HEAD_H

#include <stddef.h>
#include <stdint.h>

#include "input/settings.h"

/* The size of GNU grep's first read, so that both call the same files binary. */
enum { HEAD_SIZE = 96 * 1024 };

/* A likely reason why a search finds nothing. */
enum suspicion {
    SUSPECT_NOTHING,
    SUSPECT_COMPRESSED,
    SUSPECT_UTF16,
    SUSPECT_NOT_UTF8,
    SUSPECT_CR_LINES,
    SUSPECT_DECODED, /* and the result, or a pattern, is not the text that it should be */
};

bool head_has_nul(const uint8_t *text, size_t length);

/* The encoding to decode from, or NULL. A byte-order mark overrules the settings. */
const char *head_encoding(const struct input_settings *settings, const uint8_t *text,
                          size_t length);

/* Whether the bytes are searched as they are, with no decompressing or decoding. */
bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length);

/* Whether decoded text looks as if it had been no text at all: it has a NUL, or no ASCII. */
bool head_is_gibberish(const uint8_t *text, size_t length);

/* `wants_utf8` says that text in another encoding could not match. */
enum suspicion head_suspicion(const uint8_t *text, size_t length, bool wants_utf8);

#endif
