/* What the fuzz targets share: taking an input apart. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "oracle.h"
#include "require.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each takes from the front of `input`, and makes do with less when that runs out. */
uint8_t take_byte(kmp_bytes *input);
kmp_bytes take_bytes(kmp_bytes *input, size_t count);
/* Up to the next `separator`, which is dropped. */
kmp_bytes take_until(kmp_bytes *input, uint8_t separator);
kmp_simd take_simd(kmp_bytes *input);

/* A copy on the heap, with a NUL after it. */
char *string_of(kmp_bytes bytes);

/* Patterns, and a text that is built from parts of them, since chance would seldom match one. */
enum { MOST_PATTERNS = 48, MOST_TEXT = 10000 };

struct scene {
    kmp_bytes patterns[MOST_PATTERNS + 1];
    size_t count;
    uint8_t text[MOST_TEXT];
    size_t length;
};

/* Takes up to `count` patterns, and all the rest as the recipe for the text. */
void take_scene(kmp_bytes *input, size_t count, struct scene *scene);

#endif
