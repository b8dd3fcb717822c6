/* A pattern or a text as a row of symbols: its bytes, or its UTF-8 characters. */
#ifndef EXPLAIN_SPELLING_H
#define EXPLAIN_SPELLING_H

#include "base/buffer.h"

/* The library's tables take bytes, so each character of a pattern is given one as its code. One
 * more stands for all that the pattern lacks. */
enum { MOST_DIFFERENT_CHARACTERS = UINT8_MAX };

struct spelling {
    kmp_bytes *symbols;
    uint8_t *codes; /* equal where a symbol equals one of the pattern */
    size_t count;
    bool is_in_bytes;
};

/* It starts zeroed. */
struct alphabet {
    kmp_bytes characters[MOST_DIFFERENT_CHARACTERS];
    size_t count;
};

/* With no alphabet, the symbols are bytes. A pattern adds its characters to one, and fails with
 * KMP_ERROR_TOO_LARGE if they do not fit. The spelling must be freed either way. */
kmp_status spell_pattern(struct spelling *spelling, kmp_bytes pattern, struct alphabet *alphabet);
kmp_status spell_text(struct spelling *spelling, kmp_bytes text, const struct alphabet *alphabet);
void spelling_free(struct spelling *spelling);

static inline const char *spelling_unit(const struct spelling *spelling)
{
    return spelling->is_in_bytes ? "byte" : "character";
}

#endif
