#include "input/head.h"

#include "base/bits.h"
#include "base/utf8.h"
#include "input/compression.h"
#include "input/encoding.h"

bool head_has_nul(const uint8_t *text, size_t length)
{
    return length > 0 && memchr(text, 0, min_size(length, HEAD_SIZE)) != NULL;
}

const char *head_encoding(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    if (settings->raw || utf8_bom_length(text, length) > 0) {
        return NULL;
    }
    const char *marked = encoding_from_bom(text, length);
    return marked != NULL ? marked : settings->encoding;
}

bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length)
{
    return head_encoding(settings, text, length) == NULL &&
           !(settings->decompress && compression_detect(text, length) != NULL);
}

bool head_is_gibberish(const uint8_t *text, size_t length)
{
    size_t at = 0;
    while (at < length && text[at] >= 0x80) {
        at++;
    }
    return length > 0 && (at == length || head_has_nul(text, length));
}

static bool has_only_cr_line_ends(const uint8_t *text, size_t length)
{
    return memchr(text, '\n', length) == NULL && memchr(text, '\r', length - 1) != NULL &&
           !head_has_nul(text, length);
}

enum suspicion head_suspicion(const uint8_t *text, size_t length, bool wants_utf8)
{
    if (length == 0) {
        return SUSPECT_NOTHING;
    }
    /* A full head may end inside a character. */
    const size_t whole = length >= HEAD_SIZE ? HEAD_SIZE - UTF8_MAX : length;
    length = min_size(length, HEAD_SIZE);
    if (compression_detect(text, length) != NULL) {
        return SUSPECT_COMPRESSED;
    }
    if (looks_like_utf16(text, length)) {
        return SUSPECT_UTF16;
    }
    if (wants_utf8 && utf8_valid_prefix(text, length) < whole) {
        return SUSPECT_NOT_UTF8;
    }
    return has_only_cr_line_ends(text, length) ? SUSPECT_CR_LINES : SUSPECT_NOTHING;
}
