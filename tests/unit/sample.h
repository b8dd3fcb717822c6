/* Seeded patterns, and texts that are hard for them. */
#ifndef TESTS_SAMPLE_H
#define TESTS_SAMPLE_H

#include <kmpgrep/dict.h>

#include "base/buffer.h"
#include "random.h"

/* So many patterns with lengths in this range. */
struct family {
    size_t count;
    size_t shortest;
    size_t longest;
};

struct shape {
    struct family families[2];
    size_t letters; /* the size of the alphabet, up to 256 */
    size_t shared;  /* the length of a prefix that all patterns have */
    bool related;   /* patterns are often parts of earlier ones, or overlap them */
};

struct sample {
    kmp_bytes *patterns;
    size_t count;
    size_t letters;
    uint8_t *storage;
    struct buffer text;
};

struct sample sample_new(struct shape shape, struct random *random);
void sample_free(struct sample *sample);

/* Lengthens the text by matches, near misses and overlaps, with gaps of up to `gap` bytes. */
void sample_add_text(struct sample *sample, size_t length, size_t gap, struct random *random);

/* Moves the alphabet to the end of the capitals, and gives each letter of the patterns and the text
 * a case at random. A few other bytes change in the same bit, and so no longer match. */
void sample_mix_case(struct sample *sample, struct random *random);

void append_repeated(struct buffer *text, const char *string, size_t times);

#endif
