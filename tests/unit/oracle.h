/* The naive search, and checks that hold each function of the library against it. */
#ifndef TESTS_ORACLE_H
#define TESTS_ORACLE_H

#include <kmpgrep/kmp.h>

#include "fence.h"
#include "random.h"

/* Patterns, a text and the right answer. It borrows the first two. */
struct oracle {
    const kmp_bytes *patterns;
    size_t pattern_count;
    size_t max_length; /* of a pattern */
    unsigned flags;    /* 0 or KMP_DICT_IGNORE_CASE */
    const uint8_t *text;
    size_t length;
    kmp_match *matches; /* all of them, by end and then by start */
    size_t count;
    kmp_match *longest; /* the longest at each start; its end is 0 if there is none */
    struct fence fence; /* the library only ever sees copies in here */
};

struct oracle oracle_new(const kmp_bytes *patterns, size_t count, const void *text, size_t length);
struct oracle oracle_with_flags(const kmp_bytes *patterns, size_t count, const void *text,
                                size_t length, unsigned flags);
void oracle_free(struct oracle *oracle);

/* How a text is fed to a stream. */
struct feeding {
    size_t first; /* the length of the first piece */
    size_t most;  /* the others have from 0 to this many bytes */
    int place;
    bool wanders; /* also pass over some matches, by each means that there is */
    struct random random;
};

/* Each checks the functions for a buffer, with the text at `place`. */
void check_pattern_buffer(const struct oracle *oracle, const kmp_pattern *pattern, int place);
void check_dict_buffer(const struct oracle *oracle, const kmp_dict *dict, int place);

/* `stream` has just been started. `longest` is reset. */
void check_stream(const struct oracle *oracle, kmp_stream *stream, struct feeding feeding);
void check_longest(const struct oracle *oracle, kmp_longest *longest, struct feeding feeding);

/* Each compiles the patterns, and makes all those checks with seeded places and feedings. */
void check_pattern(const struct oracle *oracle, kmp_simd simd, struct random *random);
void check_dict(const struct oracle *oracle, kmp_simd simd, struct random *random);

#define NO_SIMD KMP_SIMD_AUTO

/* The next instruction set of this processor, or NO_SIMD after the last. */
kmp_simd next_simd(kmp_simd simd);

#endif
