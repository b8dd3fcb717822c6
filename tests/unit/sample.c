#include "sample.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/bits.h"
#include "require.h"

/* Even a small alphabet has NUL and a byte with its top bit set. */
static uint8_t random_letter(struct random *random, size_t letters)
{
    return (uint8_t)(random_below(random, letters) * 227);
}

static kmp_bytes any_pattern(const struct sample *sample, struct random *random)
{
    return sample->patterns[random_below(random, sample->count)];
}

static void add_pattern(struct sample *sample, struct shape shape, uint8_t *bytes, size_t length,
                        struct random *random)
{
    for (size_t i = 0; i < length; i++) {
        bytes[i] = random_letter(random, shape.letters);
    }
    if (sample->count > 0 && shape.related && random_below(random, 2) == 0) {
        const kmp_bytes other = any_pattern(sample, random);
        const size_t from = random_below(random, 2) * random_below(random, other.length);
        memcpy(bytes, (const uint8_t *)other.data + from, min_size(other.length - from, length));
    } else if (shape.related && random_below(random, 2) == 0) {
        const size_t period = 1 + random_below(random, 5);
        for (size_t i = period; i + 1 < length; i++) {
            bytes[i] = bytes[i - period];
        }
    }
    memmove(bytes, sample->storage, shape.shared);
    sample->patterns[sample->count++] = (kmp_bytes){bytes, length};
}

struct sample sample_new(struct shape shape, struct random *random)
{
    const struct family *f = shape.families;
    struct sample sample = {.patterns = calloc(f[0].count + f[1].count + 1, sizeof(kmp_bytes)),
                            .letters = shape.letters,
                            .storage =
                                malloc(f[0].count * f[0].longest + f[1].count * f[1].longest + 1)};
    REQUIRE(sample.patterns != NULL && sample.storage != NULL);
    uint8_t *bytes = sample.storage;
    for (; f < shape.families + 2; f++) {
        for (size_t i = 0; i < f->count; i++) {
            const size_t spread = i > 0 ? f->longest - f->shortest : 0;
            const size_t length = f->shortest + random_below(random, spread + 1);
            add_pattern(&sample, shape, bytes, length, random);
            bytes += length;
        }
    }
    return sample;
}

void sample_free(struct sample *sample)
{
    free(sample->patterns);
    free(sample->storage);
    buffer_free(&sample->text);
}

/* A pattern: whole, cut short, with one byte changed, or on top of what came before. */
static void add_echo(struct sample *sample, struct random *random)
{
    struct buffer *text = &sample->text;
    const kmp_bytes pattern = any_pattern(sample, random);
    const size_t kind = random_below(random, 5);
    const size_t part = random_below(random, pattern.length);
    text->length -= kind == 0 ? min_size(part, text->length) : 0;
    REQUIRE(buffer_append(text, pattern.data, pattern.length));
    if (kind == 1) {
        text->length -= part;
    } else if (kind == 2) {
        text->data[text->length - 1 - part] = random_letter(random, sample->letters);
    }
}

void sample_add_text(struct sample *sample, size_t length, size_t gap, struct random *random)
{
    struct buffer *text = &sample->text;
    const size_t end = text->length + length;
    while (text->length < end) {
        const bool foreign = random_below(random, 2) == 0;
        REQUIRE(buffer_reserve(text, gap + 1));
        for (size_t i = random_below(random, gap + 1); i > 0; i--) {
            text->data[text->length++] = foreign ? '.' : random_letter(random, sample->letters);
        }
        add_echo(sample, random);
    }
    text->length = end;
}

static void mix_case(uint8_t *bytes, size_t length, struct random *random)
{
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)('X' + bytes[i] * 203); /* which undoes random_letter */
        const bool flips = random_below(random, byte < 0x80 && isalpha(byte) ? 2 : 200) == 0;
        bytes[i] = flips ? byte ^ ('a' - 'A') : byte;
    }
}

void sample_mix_case(struct sample *sample, struct random *random)
{
    for (size_t i = 0; i < sample->count; i++) {
        mix_case((uint8_t *)sample->patterns[i].data, sample->patterns[i].length, random);
    }
    mix_case(sample->text.data, sample->text.length, random);
}

void append_repeated(struct buffer *text, const char *string, size_t times)
{
    for (size_t i = 0; i < times; i++) {
        REQUIRE(buffer_append(text, string, strlen(string)));
    }
}
