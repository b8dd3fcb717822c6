#include "output/writer.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/pipe.h"

enum { NUMBER_ROOM = 24 };

void writer_init(struct writer *writer, const char *program)
{
    memset(writer, 0, offsetof(struct writer, data));
    writer->program = program;
}

/* Nothing that is found from here on could be told, and other threads may be waiting for input. A
 * reader that has gone away is no news. */
static _Noreturn void fail(const struct writer *writer, int error)
{
    if (error != EPIPE) {
        fprintf(stderr, "%s: write error: %s\n", writer->program, strerror(error));
    }
    _exit(2);
}

static void write_all(struct writer *writer, const uint8_t *data, size_t length)
{
    if (length == 0) {
        return;
    }
    if (writer->progress != NULL) {
        progress_erase(writer->progress);
    }
    writer->mid_line = data[length - 1] != '\n';
    writer->written += length;
    while (length > 0) {
        const ssize_t count = write(STDOUT_FILENO, data, length);
        if (count >= 0) {
            data += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(writer, errno);
        }
    }
}

void writer_flush(struct writer *writer)
{
    write_all(writer, writer->data, writer->length);
    writer->length = 0;
}

void writer_close(struct writer *writer)
{
    writer_flush(writer);
    if (writer->written > 0 && close(STDOUT_FILENO) != 0 && errno != EINTR) {
        fail(writer, errno);
    }
}

void writer_overflow(struct writer *writer, const void *data, size_t length)
{
    if (!writer->widened) {
        pipe_enlarge(STDOUT_FILENO);
        writer->widened = true;
    }
    const size_t room = WRITER_SIZE - writer->length;
    memcpy(writer->data + writer->length, data, room);
    writer->length = WRITER_SIZE;
    writer_flush(writer);
    /* Whole buffers go straight out, and writes stay a multiple of the page size. */
    const uint8_t *rest = (const uint8_t *)data + room;
    const size_t kept = (length - room) % WRITER_SIZE;
    write_all(writer, rest, length - room - kept);
    memcpy(writer->data, rest + length - room - kept, kept);
    writer->length = kept;
}

/* The eight digits of a number below 10^8 as values, the first in the lowest byte. Each step splits
 * all the parts at once, with multiplications in place of divisions. */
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
    if (width == 0 && WRITER_SIZE - writer->length >= NUMBER_ROOM) {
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
