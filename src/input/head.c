#include "input/head.h"

#include "base/bits.h"
#include "base/utf8.h"
#include "input/transform/compression.h"
#include "input/transform/encoding.h"

bool head_has_nul(const uint8_t *text, size_t length)
{
    return length > 0 && memchr(text, 0, min_size(length, HEAD_SIZE)) != NULL;
}

static bool may_decode(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    return !settings->raw && utf8_bom_length(text, length) == 0 &&
           (settings->encoding_count > 0 || encoding_from_bom(text, length) != NULL);
}

const struct encoding *head_encoding(const struct input_settings *settings, const uint8_t *text,
                                     size_t length)
{
    if (!may_decode(settings, text, length)) {
        return NULL;
    }
    const struct encoding *marked = encoding_from_bom(text, length);
    return marked != NULL
               ? marked
               : encoding_choose(settings->encodings, settings->encoding_count, text, length);
}

bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    return !may_decode(settings, text, length) &&
           !(settings->decompress && compression_detect(text, length) != NULL);
}
