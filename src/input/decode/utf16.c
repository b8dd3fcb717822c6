#include "input/decode/utf16.h"

#include "base/utf8.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_COUNT = 0x400 };

/* Text that is not all ASCII seldom has long runs of it, so the kernel is tried only after this
 * many. */
enum { ASCII_STREAK = 8 };

static ALWAYS_INLINE uint32_t unit_at(const uint8_t *in, bool big_endian)
{
    return (uint32_t)in[!big_endian] << 8 | in[big_endian];
}

/* There is room for three bytes of each of `units`. */
static ALWAYS_INLINE void convert_units(const struct text_kernels *kernels, bool big_endian,
                                        struct transfer *transfer, size_t units)
{
    const uint8_t *in = transfer->in;
    const uint8_t *end = in + 2 * units;
    uint8_t *out = transfer->out;
    for (size_t streak = 0; in < end; in += 2) {
        const uint32_t unit = unit_at(in, big_endian);
        streak = unit < 0x80 ? streak + 1 : 0;
        if (unit < 0x80) {
            *out++ = (uint8_t)unit;
            if (streak == ASCII_STREAK) {
                const size_t count =
                    kernels->narrow_ascii(in + 2, (size_t)(end - in) / 2 - 1, big_endian, out);
                in += 2 * count;
                out += count;
            }
        } else if (unit < 0x800) {
            *out++ = (uint8_t)(0xc0 | unit >> 6);
            *out++ = (uint8_t)(0x80 | (unit & 0x3f));
        } else if (unit - HIGH_SURROGATE >= 2 * SURROGATE_COUNT) {
            *out++ = (uint8_t)(0xe0 | unit >> 12);
            *out++ = (uint8_t)(0x80 | (unit >> 6 & 0x3f));
            *out++ = (uint8_t)(0x80 | (unit & 0x3f));
        } else if (unit < LOW_SURROGATE && end - in >= 4 &&
                   unit_at(in + 2, big_endian) - LOW_SURROGATE < SURROGATE_COUNT) {
            in += 2;
            out += utf8_encode(0x10000 + (unit - HIGH_SURROGATE) * SURROGATE_COUNT +
                                   unit_at(in, big_endian) - LOW_SURROGATE,
                               out);
        } else {
            break;
        }
    }
    transfer->in = in;
    transfer->out = out;
}

void utf16_convert(const struct text_kernels *kernels, bool big_endian, struct transfer *transfer)
{
    const size_t units = min_size((size_t)(transfer->in_end - transfer->in) / 2,
                                  (size_t)(transfer->out_end - transfer->out) / 3);
    if (big_endian) {
        convert_units(kernels, true, transfer, units);
    } else {
        convert_units(kernels, false, transfer, units);
    }
}
