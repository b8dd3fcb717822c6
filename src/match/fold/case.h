/* Ignoring case. The library does that for ASCII letters. For other characters, the patterns are
 * folded, and so is each window of text that has any.
 *
 * A class is all the characters to which the locale gives the same upper case. Each character is
 * folded to one member of its class, never a longer one. Only the classes in the patterns need be
 * folded, unless a pattern has a stray byte, which can match inside any character. */
#ifndef MATCH_FOLD_CASE_H
#define MATCH_FOLD_CASE_H

#include "match/fold/fold.h"

/* The tables by which text is folded. */
struct case_fold {
    const struct text_kernels *kernels;
    uint8_t bytes[256];    /* for characters of one byte */
    uint32_t *replacement; /* for the others, by code point, 0 for none; NULL unless in UTF-8 */
    bool has_ascii_case;   /* `bytes` folds A to Z and no more, as the library and `rules` do */
    struct fold_rules rules;
    size_t shrinkage; /* no text is more than this many times as long as its folded form */
};

/* Returns false if memory runs out. The fold must be freed either way. */
bool case_fold_init(struct case_fold *fold, const kmp_bytes *patterns, size_t count, bool utf8,
                    const struct text_kernels *kernels);
void case_fold_free(struct case_fold *fold);

/* Whether the text must be folded before the library can find the folded patterns in it. */
bool case_fold_is_needed(const struct case_fold *fold, const uint8_t *text, size_t length);

/* Writes the folded text to `out`, which has room for `length` bytes, and returns its length. `map`
 * is NULL, or has been cleared. */
size_t case_fold_text(const struct case_fold *fold, const uint8_t *text, size_t length,
                      uint8_t *out, struct fold_map *map);

#endif
