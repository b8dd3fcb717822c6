/* How the bytes of a file become the text that is searched. */
#ifndef INPUT_SETTINGS_H
#define INPUT_SETTINGS_H

#include "input/decode/encoding.h"
#include "input/reader/libraries.h"

enum { MOST_ENCODINGS = 8 };

/* How to read a regular file. */
enum access { ACCESS_AUTO, ACCESS_MAP, ACCESS_READ };

struct input_settings {
    enum access access;
    bool raw; /* take no notice of byte-order marks */
    bool decompress;
    bool archives;      /* look into them */
    bool requires_text; /* fail on content that is still packed or encoded after all that */
    struct libraries *libraries;
    struct encoding encodings[MOST_ENCODINGS]; /* to choose from for text with no byte-order mark */
    size_t encoding_count;
    bool urgent; /* judge a pipe by what has arrived, and do not wait for a whole head */
};

#endif
