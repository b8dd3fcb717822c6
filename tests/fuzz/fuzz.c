#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/bits.h"

_Noreturn void requirement_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: %s\n", file, line, condition);
    abort();
}

kmp_bytes take_bytes(kmp_bytes *input, size_t count)
{
    const kmp_bytes taken = {input->data, min_size(count, input->length)};
    *input = (kmp_bytes){(const uint8_t *)taken.data + taken.length, input->length - taken.length};
    return taken;
}

uint8_t take_byte(kmp_bytes *input)
{
    const kmp_bytes taken = take_bytes(input, 1);
    return taken.length > 0 ? *(const uint8_t *)taken.data : 0;
}

kmp_bytes take_until(kmp_bytes *input, uint8_t separator)
{
    const uint8_t *start = input->data;
    const uint8_t *found = memchr(start, separator, input->length);
    const kmp_bytes taken = take_bytes(input, found ? (size_t)(found - start) : input->length);
    take_byte(input);
    return taken;
}

kmp_simd take_simd(kmp_bytes *input)
{
    const kmp_simd simd = next_simd((kmp_simd)(take_byte(input) % KMP_SIMD_NEON));
    return simd != NO_SIMD ? simd : KMP_SIMD_SCALAR;
}

char *string_of(kmp_bytes bytes)
{
    char *string = calloc(bytes.length + 1, 1);
    REQUIRE(string != NULL);
    return memcpy(string, bytes.data, bytes.length);
}

static void append(struct scene *scene, const uint8_t *from, size_t count)
{
    for (size_t i = 0; i < count && scene->length < MOST_TEXT; i++) {
        scene->text[scene->length++] = from[i];
    }
}

void take_scene(kmp_bytes *input, size_t count, struct scene *scene)
{
    scene->count = 0;
    scene->length = 0;
    while (scene->count < count && input->length > 1) {
        scene->patterns[scene->count++] = take_bytes(input, 1U + take_byte(input) % 96);
    }
    while (input->length > 0) {
        const size_t step = take_byte(input);
        const size_t number = step / 4;
        if (step % 4 == 0 || scene->count == 0) {
            const kmp_bytes literal = take_bytes(input, 1 + number % 8);
            append(scene, literal.data, literal.length);
        } else if (step % 4 < 3) { /* a pattern, or the start of one */
            const kmp_bytes pattern = scene->patterns[number % scene->count];
            append(scene, pattern.data,
                   step % 4 == 1 ? pattern.length : take_byte(input) % pattern.length);
            if (number >= 48 && scene->length > 0) { /* with a late byte in the other case */
                scene->text[scene->length - 1 - number % scene->length % 4] ^= 'a' ^ 'A';
            }
        } else if (scene->length > number) { /* the end of the text, over and over */
            const size_t times = take_byte(input);
            append(scene, scene->text + scene->length - number - 1, times * times / 16);
        }
    }
}
