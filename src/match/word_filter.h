/* A filter for -w with many short patterns, which occur inside words far more often than as words.
 *
 * A token is a longest run of ASCII letters, digits and underscores. Where a pattern that begins
 * with a token matches as a word, the text has that very token; so each token of the text is hashed
 * once, and few are worth looking up in the dictionary. */
#ifndef MATCH_WORD_FILTER_H
#define MATCH_WORD_FILTER_H

#include <kmpgrep/dict.h>

#include "base/simd/text.h"
#include "input/chunk.h"

/* The hashes of the tokens that the patterns begin with. */
struct word_filter {
    const struct text_kernels *kernels;
    struct token_table table;
};

/* How far a walk through the candidates of one chunk has come. Zeroed, it is at the start. */
struct word_cursor {
    size_t end;          /* of the offsets that have been filtered */
    uint64_t candidates; /* a bit for each of the TOKEN_STARTS offsets before `end` */
};

/* The length of the token that `text` starts with, which may be 0. */
size_t token_length(const uint8_t *text, size_t length);

/* Whether the filter is correct and linear for these terms, and better than the dictionary's. */
bool word_filter_suits(const kmp_bytes *terms, size_t count);

/* Returns false if memory runs out. */
bool word_filter_init(struct word_filter *filter, const kmp_bytes *terms, size_t count,
                      bool ignores_case, const struct text_kernels *kernels);
void word_filter_free(struct word_filter *filter);

/* The first candidate at or after `from`, or an offset at or past `chunk->end` if there is none.
 * From one call to the next, `from` must not decrease. */
size_t word_filter_next(const struct word_filter *filter, struct word_cursor *cursor,
                        const struct chunk *chunk, size_t from);

#endif
