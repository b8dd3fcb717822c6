#include "base/utf8.h"

#include <string.h>

size_t utf8_encode(uint32_t code, uint8_t out[UTF8_MAX])
{
    static const uint8_t lead_bits[] = {0, 0x00, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (code & 0x3f));
        code >>= 6;
    }
    out[0] = (uint8_t)(lead_bits[length] | code);
    return length;
}

size_t utf8_step(const uint8_t *text, size_t length)
{
    uint32_t code = 0;
    const size_t size = utf8_decode(text, length, &code);
    return size > 0 ? size : 1;
}

size_t utf8_start(const uint8_t *text, size_t length, size_t at)
{
    size_t lead = at;
    while (lead > 0 && at - lead < UTF8_MAX - 1 && utf8_is_continuation(text[lead])) {
        lead--;
    }
    return lead + utf8_step(text + lead, length - lead) > at ? lead : at;
}

/* The length of the ASCII run at the start of `text`, rounded down to eight bytes. */
static size_t ascii_words(const uint8_t *text, size_t length)
{
    size_t at = 0;
    for (uint64_t word = 0; length - at >= sizeof word; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        if (word & UINT64_C(0x8080808080808080)) {
            break;
        }
    }
    return at;
}

void ascii_to_lower(uint8_t *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        text[i] |= text[i] >= 'A' && text[i] <= 'Z' ? 0x20 : 0;
    }
}

size_t ascii_prefix(const uint8_t *text, size_t length)
{
    size_t at = ascii_words(text, length);
    while (at < length && text[at] < 0x80) {
        at++;
    }
    return at;
}

size_t utf8_valid_prefix(const uint8_t *text, size_t length)
{
    size_t at = 0;
    while (at < length) {
        if (text[at] < 0x80) {
            at += 1 + ascii_words(text + at + 1, length - at - 1);
            continue;
        }
        uint32_t code = 0;
        const size_t size = utf8_decode(text + at, length - at, &code);
        if (size == 0) {
            break;
        }
        at += size;
    }
    return at;
}

/* The length of the character that `byte` would begin; 1 if it can begin no longer one. */
static size_t announced_length(uint8_t byte)
{
    if (byte < 0xc2 || byte > 0xf4) {
        return 1;
    }
    if (byte < 0xe0) {
        return 2;
    }
    return byte < 0xf0 ? 3 : 4;
}

size_t utf8_complete_prefix(const uint8_t *text, size_t length)
{
    for (size_t back = 1; back < UTF8_MAX && back <= length; back++) {
        const uint8_t byte = text[length - back];
        if (!utf8_is_continuation(byte)) {
            return announced_length(byte) > back ? length - back : length;
        }
    }
    return length;
}

size_t utf8_count(const uint8_t *text, size_t length)
{
    size_t count = 0;
    for (size_t at = 0; at < length; count++) {
        if (text[at] < 0x80) {
            const size_t run = ascii_words(text + at + 1, length - at - 1);
            count += run;
            at += 1 + run;
        } else {
            at += utf8_step(text + at, length - at);
        }
    }
    return count;
}
