/* Ignoring accents. Each letter loses its accents, composed or not, and each full-width character,
 * ligature and no-break space becomes the plain text that it stands for. The text is taken for
 * UTF-8 in any locale.
 *
 * A new fold changes all such characters, and is used on the patterns. After accent_fold_narrow, it
 * leaves alone the characters that could not be part of a match. */
#ifndef MATCH_FOLD_ACCENTS_H
#define MATCH_FOLD_ACCENTS_H

#include "match/fold/fold.h"

/* Zeroed, it may be freed. */
struct accent_fold {
    const struct text_kernels *kernels;
    struct triple_filter filter;
    uint16_t *entries; /* by code point: one more than an index in UNICODE_ACCENTED, or 0 */
};

/* Returns false if memory runs out. */
bool accent_fold_init(struct accent_fold *fold, const struct text_kernels *kernels);
void accent_fold_free(struct accent_fold *fold);

/* Keeps only the changes that give some character of `patterns`, which have been folded. */
void accent_fold_narrow(struct accent_fold *fold, const kmp_bytes *patterns, size_t count,
                        bool ignores_case);

/* Returns false if the text has nothing to change. */
bool accent_fold_text(const struct accent_fold *fold, const uint8_t *text, size_t length,
                      struct folded *out);

#endif
