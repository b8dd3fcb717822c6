/* A pattern or a text as a row of symbols: its bytes, or its UTF-8 characters. */
#ifndef EXPLAIN_SYMBOLS_H
#define EXPLAIN_SYMBOLS_H

#include "base/buffer.h"

/* The library's tables take bytes, so each distinct character of a pattern gets a code of one byte.
 * One more code stands for every character of the text that the pattern lacks. */
enum { MAX_ALPHABET_SIZE = UINT8_MAX };

/* A string split into symbols. The items point into the string, which must outlive them. */
struct symbols {
    kmp_bytes *items;
    uint8_t *codes; /* for each symbol: its byte, or its code in the pattern's alphabet */
    size_t count;
    bool are_bytes;
};

/* The distinct characters of a pattern. A character's code is its index here. */
struct alphabet {
    kmp_bytes characters[MAX_ALPHABET_SIZE];
    size_t count;
};

/* If `alphabet` is NULL, the symbols are bytes. Otherwise the first function fills in the zeroed
 * alphabet, or fails with KMP_ERROR_TOO_LARGE if the characters do not fit, and the second reads
 * it. The symbols must be freed even on failure. */
kmp_status symbols_from_pattern(struct symbols *symbols, kmp_bytes pattern,
                                struct alphabet *alphabet);
kmp_status symbols_from_text(struct symbols *symbols, kmp_bytes text,
                             const struct alphabet *alphabet);
void symbols_free(struct symbols *symbols);

static inline const char *symbols_unit(const struct symbols *symbols)
{
    return symbols->are_bytes ? "byte" : "character";
}

#endif
