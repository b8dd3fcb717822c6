/* A pattern or a text as a row of symbols: its bytes, or its UTF-8 characters. */
#ifndef EXPLAIN_SYMBOLS_H
#define EXPLAIN_SYMBOLS_H

#include "base/buffer.h"

/* The library's tables take bytes, so each character of a pattern is given one as its code. One
 * more stands for all that the pattern lacks. */
enum { MAX_ALPHABET_SIZE = UINT8_MAX };

/* A string split into symbols. The items point into the string. */
struct symbols {
    kmp_bytes *items;
    uint8_t *codes; /* equal where a symbol equals one of the pattern */
    size_t count;
    bool are_bytes;
};

/* The distinct characters of a pattern. A character's code is its index here. */
struct alphabet {
    kmp_bytes characters[MAX_ALPHABET_SIZE];
    size_t count;
};

/* With no alphabet, the symbols are bytes. A pattern adds its characters to an alphabet, which must
 * be zeroed, and fails with KMP_ERROR_TOO_LARGE if they do not fit. The symbols must be freed
 * either way. */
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
