#include "output/writer.h"

#include <assert.h>

#include "base/bits.h"

enum { NUMBER_ROOM = 24 };

void writer_overflow(struct writer *writer, const void *data, size_t length)
{
    for (const uint8_t *rest = data;;) {
        const size_t count = min_size(length, writer->capacity - writer->length);
        memcpy(writer->data + writer->length, rest, count);
        writer->length += count;
        rest += count;
        length -= count;
        if (length == 0) {
            return;
        }
        writer->make_room(writer);
        assert(writer->length < writer->capacity);
    }
}

/* The eight digits of a number below 10^8 as values, the first in the lowest byte. Each step splits
 * all the parts at once: x * 10486 >> 20 is x / 100, and x * 103 >> 10 is x / 10. */
static uint64_t eight_digits(uint64_t number)
{
    const uint64_t fours = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = fours * 10486 >> 20 & UINT64_C(0x0000007f0000007f);
    const uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    const uint64_t tens = twos * 103 >> 10 & UINT64_C(0x000f000f000f000f);
    return tens | (twos - tens * 10) << 8;
}

/* Writes the last `count` of eight digits, and garbage after them. */
static inline uint8_t *put_digits(uint8_t *to, uint64_t digits, size_t count)
{
    store_u64(to, (digits | UINT64_C(0x3030303030303030)) >> 8 * (8 - count));
    return to + count;
}

/* Writes a number below 10^8 without its leading zeros. Bit 56 keeps the last digit of 0. */
static inline uint8_t *put_leading_digits(uint8_t *to, uint64_t number)
{
    const uint64_t digits = eight_digits(number);
    return put_digits(to, digits, 8 - lowest_bit(digits | UINT64_C(1) << 56) / 8);
}

/* Returns the end of the number, and may write up to NUMBER_ROOM bytes. */
static inline uint8_t *format_number(uint8_t *to, uint64_t number)
{
    const uint64_t group = 100000000;
    if (number < group) {
        return put_leading_digits(to, number);
    }
    const uint64_t high = number / group;
    if (high < 10) {
        *to++ = (uint8_t)('0' + high);
    } else if (high < group) {
        to = put_leading_digits(to, high);
    } else {
        to = put_digits(put_leading_digits(to, high / group), eight_digits(high % group), 8);
    }
    return put_digits(to, eight_digits(number % group), 8);
}

void writer_put_number(struct writer *writer, uint64_t number, size_t width)
{
    if (width == 0 && writer->capacity - writer->length >= NUMBER_ROOM) {
        writer->length =
            (size_t)(format_number(writer->data + writer->length, number) - writer->data);
        return;
    }
    uint8_t text[NUMBER_ROOM];
    const size_t length = (size_t)(format_number(text, number) - text);
    for (; width > length; width--) {
        writer_put_byte(writer, ' ');
    }
    writer_put(writer, text, length);
}
