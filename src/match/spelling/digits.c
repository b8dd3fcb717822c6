#include "match/spelling/digits.h"

/* The six bits of `bytes` from bit number `first` on, with zeros for those outside them. Only the
 * first digit of a spelling starts before the bytes, and by less than a byte. */
static uint8_t six_bits(kmp_bytes bytes, ptrdiff_t first)
{
    const uint8_t *data = bytes.data;
    const size_t second = (size_t)(first + 8) / 8;
    const unsigned high = second > 0 ? data[second - 1] : 0;
    const unsigned low = second < bytes.length ? data[second] : 0;
    return (uint8_t)((high << 8 | low) >> (10 - (first + 8) % 8) & 63);
}

struct spelling spell_base64(kmp_bytes pattern, size_t shared, const char *digits, uint8_t *out)
{
    const size_t skipped = shared > 0 ? 6 - shared : 0;      /* bits in the partial digit before */
    const size_t count = (8 * pattern.length - skipped) / 6; /* whole digits */
    const size_t left = (8 * pattern.length - skipped) % 6;  /* bits in the partial digit after */
    struct spelling spelling = {{out, count}, .form = FORM_BASE64};
    if (skipped > 0) {
        spelling.base64.before = (struct partial_digit){(uint8_t)low_bits(skipped),
                                                        six_bits(pattern, -(ptrdiff_t)shared)};
    }
    if (left > 0) {
        spelling.base64.after =
            (struct partial_digit){(uint8_t)(low_bits(left) << (6 - left)),
                                   six_bits(pattern, (ptrdiff_t)(skipped + 6 * count))};
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = (uint8_t)digits[six_bits(pattern, (ptrdiff_t)(skipped + 6 * i))];
    }
    return spelling;
}

struct spelling spell_hex(kmp_bytes pattern, const char *digits, uint8_t *out)
{
    const uint8_t *bytes = pattern.data;
    for (size_t i = 0; i < pattern.length; i++) {
        out[2 * i] = (uint8_t)digits[bytes[i] / 16];
        out[2 * i + 1] = (uint8_t)digits[bytes[i] % 16];
    }
    return (struct spelling){{out, 2 * pattern.length}, .form = FORM_HEX};
}
